"""Names that released notebooks import, each a few lines over today's design. `support/moved.py` leads here.

No notebook of today imports this package, and nothing new belongs in it.
"""

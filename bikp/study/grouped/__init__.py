"""Everything on the paper about grouped items: Castillo-Zunino and Keskinocak (2021).

`optima`, `measure` and `ties` have its experiments, and `tradeoff` our own. `results` reads the raw rows, which a
notebook turns into tables. `findings` and `theorems` judge, and the `figures` modules draw.
"""

# Released notebooks take this from here.
from bikp.study.grouped.measure import experiments  # noqa: F401

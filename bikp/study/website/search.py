"""A Sphinx extension that gives the search page every page's text, for static/excerpts.js to quote.

Sphinx's own excerpts fetch each page, which a page opened from a file may not do.
"""

import html
import json
import re
from functools import cache
from typing import Any

from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

TEXTS = "texts.js"
NO_PROSE = re.compile(r'<details class="hide.*?</details>|<a class="headerlink".*?</a>|<style.*?</style>', re.DOTALL)
INLINE_TAG = re.compile(r"</?(?:a|b|code|em|span|strong)\b[^>]*>")


class English(SearchEnglish):
    """Sphinx stems each word anew for every page, which is slow."""

    stem = cache(SearchEnglish.stem)


def sections(body: str) -> list[tuple[str, str]]:
    """The anchor and the plain text of each section, without folded code."""
    parts = re.split(r'<section [^>]*?\bid="(.*?)"[^>]*>', INLINE_TAG.sub("", NO_PROSE.sub("", body)))
    texts = [" ".join(html.unescape(re.sub(r"<[^>]*>", " ", part)).split()) for part in parts[2::2]]
    return list(zip(parts[1::2], texts, strict=True))


def setup(app: Sphinx) -> dict[str, bool]:
    texts = {}

    def collect(_app: Sphinx, page: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
        if page == "search":
            app.add_js_file(TEXTS)
            app.add_js_file("excerpts.js")
        else:
            texts[f"{page}.html"] = sections(context.get("body", ""))

    def write(_app: Sphinx, error: Exception | None) -> None:
        if not error:
            (app.outdir / "_static" / TEXTS).write_text(f"const TEXTS = {json.dumps(texts)};\n", encoding="utf-8")

    app.add_search_language(English)
    app.connect("html-page-context", collect)
    app.connect("build-finished", write)
    return {"parallel_read_safe": True, "parallel_write_safe": False}

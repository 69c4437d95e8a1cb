"""A Sphinx extension that reads the package's docstrings, which are written for `help`, as reStructuredText."""

import re
from typing import Any

from numpy.typing import ArrayLike
from sphinx.application import Sphinx
from sphinx.util.typing import stringify_annotation


def as_restructured_text(docstring: str) -> str:
    return "\n\n".join(map(_paragraph, docstring.split("\n\n")))


def _paragraph(text: str) -> str:
    if text.lstrip().startswith(">>>"):
        return text
    # Outside backticks, stars and bars are no markup. A plural's "s" may follow a backtick.
    text = re.sub(r"(`[^`]+`)(\w?)|[*|]", _escaped, text)
    if section := re.match(r"(\w+)\n-+\n", text):
        entries = re.sub(r"^(\S.*?) : ", r"- **\1**: ", text[section.end() :].replace("\n    ", " "), flags=re.M)
        return f".. rubric:: {section[1]}\n\n{entries}"
    return text


def _escaped(found: re.Match[str]) -> str:
    if not found[1]:
        return "\\" + found[0]
    return f"{found[1]}\\ {found[2]}" if found[2] else found[1]


def _convert(_app: Sphinx, _kind: str, _name: str, _member: Any, _options: Any, lines: list[str]) -> None:
    lines[:] = as_restructured_text("\n".join(lines)).split("\n")


def _name_array_like(
    _app: Sphinx, _kind: str, _name: str, _member: Any, _options: Any, signature: str | None, returns: str | None
) -> tuple[str, str | None] | None:
    """At run time numpy's alias is a long union of its private types."""
    return (signature.replace(stringify_annotation(ArrayLike, "smart"), "ArrayLike"), returns) if signature else None


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("autodoc-process-docstring", _convert)
    app.connect("autodoc-process-signature", _name_array_like)
    return {"parallel_read_safe": True}

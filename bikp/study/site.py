"""The `site` stage: the book, the manual, an API reference and the explorer, as pages that need no network."""

import contextlib
import re
import shutil
import sys
import tempfile
from functools import partial
from io import StringIO
from pathlib import Path
from typing import Any

import nbformat
from sphinx.application import Sphinx
from sphinx.util.console import strip_escape_sequences
from sphinx.util.docutils import docutils_namespace, patch_docutils

from bikp.explorer.page import write_explorer
from bikp.io import read_knapsack
from bikp.io.typed_rules import rules_in_file
from bikp.solve import solve
from bikp.study.paths import own_files, project_root, shipped
from bikp.study.website import cells, docstrings, equations, links, pages, search

FRONT_PAGE = "replication"
MANUAL, RUNS = "Manual", "The runs behind them"
OWN_EXTENSIONS = [module.__name__ for module in (docstrings, equations, links, search)]
SETTINGS = {
    "project": "bikp",
    "extensions": ["myst_nb", "sphinx.ext.autodoc", *OWN_EXTENSIONS],
    "exclude_patterns": [links.FILES],
    "nb_execution_mode": "off",
    "myst_enable_extensions": ["dollarmath"],
    "myst_dmath_double_inline": True,
    "myst_heading_anchors": 4,
    "myst_all_links_external": True,  # Sphinx cannot see an anchor in an HTML output, so `links` resolves them all.
    "smartquotes": False,  # They would turn a flag's two hyphens into a dash.
    "default_role": "code",
    "autodoc_default_options": {"members": True, "undoc-members": True},
    "autodoc_member_order": "bysource",
    "autodoc_preserve_defaults": True,
    "python_maximum_signature_line_length": 90,
    "toc_object_entries_show_parents": "hide",
    "html_theme": "sphinx_book_theme",
    "html_title": "bikp: three knapsack papers, replicated",
    "html_theme_options": {
        "use_download_button": False,
        "use_fullscreen_button": False,
        "footer_content_items": [],
        "navbar_persistent": [],
    },
    "templates_path": [str(Path(pages.__file__).with_name("templates"))],
    "html_static_path": [str(Path(pages.__file__).with_name("static"))],
    "html_css_files": ["book.css"],
    "html_js_files": ["tables.js"],
    "html_math_renderer": "mathml",
    "html_copy_source": False,
    "html_use_index": False,
    "html_show_search_summary": False,  # `search` makes them instead.
}


def page_name(notebook: str) -> str:
    return "index.html" if notebook == FRONT_PAGE else f"{notebook}.html"


def reading_order(names: list[str]) -> dict[str, dict[str, str]]:
    """The sections of notebooks/README.md, with the title of each of these pages. The others come last."""
    sections = {}
    for section in shipped("notebooks/README.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        listed = re.findall(r"^\d+\. \[(.*?)\]\((?:executed|\.\./docs)/(\w+)\.\w+\)", section, re.MULTILINE)
        sections[section.partition("\n")[0]] = {name: title for title, name in listed if name in names}
    rest = {name: name for name in names if not any(name in titles for titles in sections.values())}
    sections[RUNS] = sections.pop(RUNS, {}) | rest
    return sections


def _contents(names: list[str]) -> dict[str, dict[str, str]]:
    """The sidebar: the title of each page, by section."""
    sections = {
        caption: {Path(page_name(name)).stem: title for name, title in titles.items()}
        for caption, titles in reading_order(names).items()
    }
    sections[MANUAL] |= {"reference": "API reference", "explorer_example": "The explorer, live"}
    return sections


def _write_sources(executed: Path, folder: Path) -> None:
    root = executed.parent.parent
    notebooks, manual = own_files(executed, "*.ipynb"), own_files(root / "docs", "*.md")
    addresses = {path: page_name(path.stem) for path in notebooks + manual}
    relink = links.Links(addresses | {executed.parent / "README.md": "index.html"}, root, folder).rewrite
    book = {"index": nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# bikp")])}
    for path in notebooks:
        book[Path(addresses[path]).stem] = cells.as_page(path, folder, partial(relink, source=path))
    contents = _contents([path.stem for path in notebooks + manual])
    order = [f"{title} <{name}>" for titles in contents.values() for name, title in titles.items() if name != "index"]
    book["index"].cells.append(
        nbformat.v4.new_markdown_cell("\n".join(["```{toctree}", ":hidden:", "", *order, "```"]))
    )
    for name, notebook in book.items():
        nbformat.write(notebook, folder / f"{name}.ipynb")
    texts = {path.name: relink(path.read_text(encoding="utf-8"), path) for path in manual}
    for name, text in (texts | {"reference.rst": pages.reference(), "explorer_example.md": pages.EXPLORER}).items():
        (folder / name).write_text(text, encoding="utf-8")
    # The theme reads its options before Sphinx applies overrides, so they must be in a file.
    settings = SETTINGS | {"html_context": {"default_mode": "light", "contents": contents}}
    (folder / "conf.py").write_text(f"globals().update({settings!r})", encoding="utf-8")


def export(executed: Path, site: Path) -> list[str]:
    """Write every page but the explorer itself, without running a notebook. Returns Sphinx's warnings."""
    warnings = StringIO()
    with tempfile.TemporaryDirectory() as temporary:
        work = Path(temporary).resolve()
        sources, built = work / "sources", work / "built"
        (sources / links.FILES).mkdir(parents=True)
        _write_sources(executed.resolve(), sources)
        with patch_docutils(sources), docutils_namespace():
            Sphinx(sources, sources, built, work / "doctrees", "html", status=None, warning=warnings).build()
        shutil.copytree(sources / links.FILES, built / links.FILES)
        shutil.copytree(built, site, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".buildinfo", "*.map"))
    return strip_escape_sequences(warnings.getvalue()).replace(f"{sources}/", "").splitlines()


def write_example(path: Path) -> None:
    """The explorer of the README's portfolio."""
    columns: dict[str, Any] = {name: name for name in ("required", "needs", "excludes")}
    with contextlib.chdir(shipped("data/examples")):  # The page shows the file's path.
        problem = read_knapsack("portfolio.csv", 5_000_000, rules=rules_in_file("portfolio.rules"), **columns)
    with contextlib.chdir(path.parent):  # It shows its own path too, which must not be this machine's.
        write_explorer(solve(problem), Path(path.name))


def main() -> None:
    root = project_root()
    for warning in export(root / "notebooks" / "executed", root / "site"):
        print(warning, file=sys.stderr)
    write_example(root / "site" / "portfolio.html")
    print("Wrote site/index.html")


if __name__ == "__main__":
    main()

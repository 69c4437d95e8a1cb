"""The `site` stage: the executed notebooks as linked HTML pages that need no network."""

import contextlib
import html
import re
from pathlib import Path
from typing import Any

import nbformat
from nbconvert import HTMLExporter

from bikp.explorer.page import write_explorer
from bikp.io import read_knapsack
from bikp.io.atomic import replacing
from bikp.io.typed_rules import rules_in_file
from bikp.solve import solve
from bikp.study.paths import own_files, project_root, shipped

FRONT_PAGE = "replication"
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 66rem; margin: 1rem auto; padding: 0 1rem; color: #222 }}
h1 {{ font-size: 1.7rem; line-height: 1.2 }}
nav {{ font-size: 14px; border-bottom: 1px solid #ccc; padding-bottom: .5rem }}
nav {{ display: flex; gap: .2rem 1.2rem; flex-wrap: wrap }}
nav details {{ flex: 1 }}
nav label, nav > a {{ white-space: nowrap }}
footer {{ border-top: 1px solid #ccc; margin-top: 2rem; padding: .5rem 0 }}
a {{ color: #0072B2 }}
img {{ max-width: 100% }}
pre {{ font-size: 13px; overflow-x: auto; padding: .5rem }}
table {{ border-collapse: collapse; font-size: 14px; display: block; overflow-x: auto; margin: 1rem 0 }}
th, td {{ padding: .2rem .5rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }}
.dataframe :is(th, td) {{ white-space: nowrap }}
summary {{ cursor: pointer }}
.source {{ display: none; background: #f5f5f5 }}
body:has(#show-code:checked) .source {{ display: block }}
.anchor-link {{ display: none }}
</style></head>
<body><nav><a href="index.html">Report</a><a href="explorer.html">Explorer</a>
<details><summary>Contents</summary>{contents}</details>
<label><input type="checkbox" id="show-code"> Show code</label></nav>
{body}{footer}</body></html>
"""


def page_name(notebook: str) -> str:
    return "index.html" if notebook == FRONT_PAGE else f"{notebook}.html"


def reading_order(notebooks: list[str]) -> dict[str, dict[str, str]]:
    """The sections of notebooks/README.md, with the title of each of these notebooks. The others come last."""
    sections = {}
    for section in shipped("notebooks/README.md").read_text(encoding="utf-8").split("\n## ")[1:]:
        links = re.findall(r"\[(.*)\]\(executed/(\w+)\.ipynb\)", section)
        sections[section.partition("\n")[0]] = {name: title for title, name in links if name in notebooks}
    rest = {name: name for name in notebooks if not any(name in titles for titles in sections.values())}
    return sections | {"The runs behind them": rest}


def export(executed: Path, site: Path) -> None:
    sections = reading_order([path.stem for path in own_files(executed, "*.ipynb")])
    links = {n: f'<a href="{page_name(n)}">{title}</a>' for own in sections.values() for n, title in own.items()}
    contents = "".join(f"<p><b>{name}:</b> {' · '.join(links[n] for n in own)}</p>" for name, own in sections.items())
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    for name, following in zip(links, [*list(links.values())[1:], ""], strict=False):
        notebook = nbformat.read(executed / f"{name}.ipynb", as_version=4)
        title = html.escape(notebook.cells[0].source.partition("\n")[0].lstrip("# "))
        for cell in notebook.cells:
            if cell.cell_type == "code":  # As an output: in a raw cell nbconvert would escape the tags.
                code = f'<pre class="source">{html.escape(cell.source)}</pre>'
                cell.outputs.insert(0, nbformat.v4.new_output("display_data", {"text/html": code}))
        body = exporter.from_notebook_node(notebook)[0]
        body = re.sub(r'href="(\w+)\.ipynb"', lambda link: f'href="{page_name(link[1])}"', body)
        footer = following and f"<footer>Next: {following}</footer>"
        with replacing(site / page_name(name)) as temporary:
            temporary.write_text(PAGE.format(title=title, contents=contents, body=body, footer=footer), "utf-8")


def write_example(path: Path) -> None:
    """The explorer of the README's portfolio."""
    columns: dict[str, Any] = {name: name for name in ("required", "needs", "excludes")}
    with contextlib.chdir(shipped("data/examples")):  # The page shows the file's path.
        problem = read_knapsack("portfolio.csv", 5_000_000, rules=rules_in_file("portfolio.rules"), **columns)
    write_explorer(solve(problem), path)


if __name__ == "__main__":
    write_example(project_root() / "site" / "explorer.html")
    export(project_root() / "notebooks" / "executed", project_root() / "site")
    print("Wrote site/index.html")

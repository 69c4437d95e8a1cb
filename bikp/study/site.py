"""The `site` stage: the executed notebooks as linked HTML pages that need no network."""

import html
import re
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter

from bikp.io.atomic import replacing
from bikp.study.paths import own_files, project_root

FRONT_PAGE = "replication"
PAGE = """<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>
body {{ font: 16px/1.5 system-ui, sans-serif; max-width: 66rem; margin: 1rem auto; padding: 0 1rem; color: #222 }}
nav {{ font-size: 14px; border-bottom: 1px solid #ccc; padding-bottom: .5rem }}
a {{ color: #0072B2 }}
img {{ max-width: 100% }}
pre {{ font-size: 13px; overflow-x: auto; padding: .5rem }}
table {{ border-collapse: collapse; font-size: 14px; display: block; overflow-x: auto; margin: 1rem 0 }}
th, td {{ padding: .2rem .6rem; border-bottom: 1px solid #ddd; text-align: left; vertical-align: top }}
summary {{ color: #666; font-size: 13px; cursor: pointer }}
details pre {{ background: #f5f5f5 }}
.anchor-link {{ display: none }}
</style></head>
<body><nav><a href="index.html">Replication report</a>
<details><summary>All notebooks</summary>{links}</details></nav>
{body}</body></html>
"""


def page_name(notebook: str) -> str:
    return "index.html" if notebook == FRONT_PAGE else f"{notebook}.html"


def export(executed: Path, site: Path) -> None:
    paths = own_files(executed, "*.ipynb")
    links = " · ".join(f'<a href="{page_name(path.stem)}">{path.stem}</a>' for path in paths)
    exporter = HTMLExporter(template_name="basic", exclude_input=True, exclude_output_prompt=True)
    for path in paths:
        notebook = nbformat.read(path, as_version=4)
        title = notebook.cells[0].source.partition("\n")[0].lstrip("# ")
        for cell in notebook.cells:
            if cell.cell_type == "code":
                cell.outputs.insert(0, _folded(cell.source))
        body = exporter.from_notebook_node(notebook)[0]
        body = re.sub(r'href="(\w+)\.ipynb"', lambda link: f'href="{page_name(link[1])}"', body)
        with replacing(site / page_name(path.stem)) as temporary:
            temporary.write_text(PAGE.format(title=html.escape(title), links=links, body=body), encoding="utf-8")


def _folded(code: str) -> nbformat.NotebookNode:
    """Code behind a fold, as an output: in a raw cell nbconvert would escape the tags."""
    folded = f"<details><summary>code</summary><pre>{html.escape(code)}</pre></details>"
    return nbformat.v4.new_output("display_data", {"text/html": folded})


if __name__ == "__main__":
    export(project_root() / "notebooks" / "executed", project_root() / "site")
    print("Wrote site/index.html")

import base64
import re

import nbformat

from bikp.study.site import export, reading_order, write_example


def test_every_link_and_image_resolves(repository, tmp_path):
    executed = repository / "notebooks" / "executed"
    export(executed, tmp_path)
    pages = {path.name: path.read_text(encoding="utf-8") for path in tmp_path.iterdir()}
    assert len(pages) == len(list(executed.iterdir())) and "What held up?" in pages["index.html"]
    write_example(tmp_path / "explorer.html")
    assert (
        "North wind farm" in (example := (tmp_path / "explorer.html").read_text("utf-8"))
        and str(repository) not in example
    )
    images, pages["explorer.html"] = 0, ""
    for text in pages.values():
        for target in re.findall(r'<[^<>]* (?:href|src)="([^"]*)"', text):
            if target.startswith("data:image/png;base64,"):
                assert base64.b64decode(target.partition(",")[2]).startswith(b"\x89PNG")
                images += 1
            else:
                assert target in pages or (target.startswith("#") and f'id="{target[1:]}"' in text), target
    assert images == len(list(repository.glob("figures/*/*/*.png")))


def test_code_is_behind_one_switch_and_shown_as_typed(tmp_path):
    cells = [nbformat.v4.new_markdown_cell("# Title"), nbformat.v4.new_code_cell("a <b> c")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "page.ipynb")
    export(tmp_path, tmp_path)
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert '<pre class="source">a &lt;b&gt; c</pre>' in page and page.count("Show code") == 1


def test_the_reading_order_leaves_out_only_the_runs(repository):
    *_, rest = reading_order([path.stem for path in repository.glob("notebooks/executed/*.ipynb")]).values()
    assert [name for name in rest if not name.endswith("_run")] == ["benchmark"]

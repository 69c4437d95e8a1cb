import multiprocessing
import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
import yaml
from in_process import run_commands
from nbformat.v4 import new_code_cell, new_notebook, new_output

import bikp
from bikp.study import repro
from bikp.study.site import export, page_name, write_example
from bikp.study.website.cells import as_page
from bikp.study.website.equations import mathml

pytestmark = pytest.mark.slow
NOTEBOOKS = Path(__file__).resolve().parents[2] / "notebooks"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.ids, self.links, self.loads, self.alts = Counter(), [], [], []
        self.text = path.read_text(encoding="utf-8")
        self.feed(self.text)

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        if "id" in attributes:
            self.ids[attributes["id"]] += 1
        addresses = [attributes[name] for name in ("href", "src") if attributes.get(name)]
        (self.links if tag == "a" else self.loads).extend(addresses)
        if tag == "img":
            self.alts.append(attributes.get("alt") or "")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return tmp_path_factory.mktemp("site")


@pytest.fixture(scope="module")
def warnings(site):
    write_example(site / "portfolio.html")
    # In a process of its own: Sphinx rewrites the signatures that it documents, and other tests read those.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(export, NOTEBOOKS / "executed", site).result()


@pytest.fixture(scope="module")
def pages(site, warnings):
    return {path.name: Page(path) for path in site.glob("*.html")}


def test_the_build_has_no_warning(warnings):
    assert warnings == []


def test_the_explorer_names_no_folder_of_this_machine(tmp_path):
    write_example(tmp_path / "portfolio.html")
    assert tmp_path.name not in (tmp_path / "portfolio.html").read_text("utf-8")


def test_the_contents_list_every_notebook_once():
    listed = re.findall(r"(?m)^\d.*\(executed/(\w+)\.ipynb\)", (NOTEBOOKS / "README.md").read_text(encoding="utf-8"))
    assert sorted(listed) == sorted(path.stem for path in NOTEBOOKS.glob("executed/*.ipynb"))


def test_the_first_page_leads_to_the_book_the_manual_the_reference_and_the_explorer(pages, repository):
    sources = [*NOTEBOOKS.glob("executed/*.ipynb"), *repository.glob("docs/*.md")]
    expected = {page_name(path.stem) for path in sources} | {"reference.html", "explorer_example.html"}
    assert expected - set(pages["index.html"].links) <= {"index.html"}
    assert {f"bikp.{name}" for name in bikp.__all__} <= set(pages["reference.html"].ids)
    assert "North wind farm" in pages["portfolio.html"].text
    assert [name for name, page in pages.items() if f"{repository}{os.sep}" in page.text] == []


def test_every_link_reaches_its_anchor(pages, site):
    broken = set()
    for name, page in pages.items():
        for link in page.links + page.loads:
            address = urlsplit(link)
            target, anchor = address.path or name, unquote(address.fragment)
            if address.scheme:
                continue
            if not (site / target).is_file() or (anchor and target in pages and anchor not in pages[target].ids):
                broken.add(f"{name}: {link}")
    assert sorted(broken) == []


def test_no_table_is_lost(pages):
    for notebook in NOTEBOOKS.glob("executed/*.ipynb"):
        tables = notebook.read_text(encoding="utf-8").count("<table")
        assert pages[page_name(notebook.stem)].text.count("<table") >= tables, notebook.name


def test_nothing_is_fetched_from_outside(pages, site):
    loads = [address for page in pages.values() for address in page.loads]
    for style in site.rglob("*.css"):
        loads += re.findall(r"""(?:url\(|@import\s+["'])["']?([^"')]+)""", style.read_text(encoding="utf-8"))
    assert loads and [address for address in loads if re.match(r"(https?:)?//", address)] == []


def test_every_figure_is_shown_with_a_real_alt_text(pages, repository):
    alts = [(name, alt) for name, page in pages.items() for alt in page.alts]
    names = {path.stem.replace("_", " ") for path in repository.glob("figures/*/*/*.png")}
    assert len(alts) >= len(list(repository.glob("figures/*/*/*.png")))
    assert [(page, alt) for page, alt in alts if alt in names or len(alt.split()) < 4] == []


def test_no_two_ids_on_a_page_collide(pages):
    assert [f"{name}#{id}" for name, page in pages.items() for id, count in page.ids.items() if count > 1] == []


def test_the_manual_follows_the_first_page_in_reading_order(pages):
    sidebar = re.search(r'<nav class="bd-links.*?</nav>', pages["api.html"].text, re.DOTALL)[0]
    order = re.findall(r'href="(\w+)\.html"', sidebar)
    assert " ".join(order[:9]) == "index start files results explorer explain schedules recipes models"


def test_the_reference_shows_no_private_type(pages):
    text = re.sub(r"<[^>]*>", "", pages["reference.html"].text)
    assert "profits: ArrayLike," in text and re.findall(r"\b_[A-Z]\w+", text) == []


@pytest.fixture(scope="module")
def visit(site, warnings):
    """Opens a page from its file, in a window of this width."""
    playwright = pytest.importorskip("playwright.sync_api")
    if not shutil.which("chromium"):
        pytest.skip("needs chromium")
    with playwright.sync_playwright() as driver:
        tab = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()

        def opened(address, width=1280):
            tab.goto("about:blank")
            tab.set_viewport_size({"width": width, "height": 800})
            tab.goto(f"{site.as_uri()}/{address}")
            tab.evaluate("async () => { for (const _ of [1, 2, 3]) await new Promise(requestAnimationFrame) }")
            return tab

        yield opened


def test_the_first_screen_answers_for_each_paper_and_cites_it(visit, repository):
    tab = visit("index.html")
    for paper in yaml.safe_load((repository / "CITATION.cff").read_text("utf-8"))["references"]:
        answer = tab.locator("article p", has_text=paper["title"])
        assert "held up" in answer.inner_text() and f"{paper['start']}–{paper['end']}" in answer.inner_text()
        assert answer.evaluate("answer => answer.getBoundingClientRect().bottom") < 800


def test_search_shows_excerpts(visit):
    result = visit("search.html?q=surrogates").locator('ul.search li:has(a[href^="scatter_examples.html#"])').first
    assert "surrogate" in result.locator(".context").inner_text().lower()
    assert result.locator(".context .highlighted").count()


def test_equations_are_drawn(visit):
    assert visit("cores_examples.html").locator(".equation math").first.bounding_box()["height"] > 0


@pytest.mark.parametrize("width", [400, 1280])
def test_a_link_lands_on_its_finding(visit, width):
    finding = visit("grouped_guarantees.html#grouped-guarantees", width).locator(".finding:target")
    assert "The algorithms earn at least the optimum" in finding.inner_text()
    assert 60 < finding.bounding_box()["y"] < 200  # Just under the bar at the top.


@pytest.mark.parametrize("page", ["benchmarks.html", "benchmark_report.html"])
def test_pinned_labels_leave_room_on_a_phone(visit, page):
    share = """frame => {
        frame.scrollLeft = frame.scrollWidth;
        const labels = [...frame.querySelectorAll(".pinned .row-label")].map(label => label.getBoundingClientRect());
        return (Math.max(0, ...labels.map(box => box.right)) - frame.getBoundingClientRect().left) / frame.clientWidth;
    }"""
    covered = visit(page, 400).locator(".table-frame:visible").evaluate_all(f"frames => frames.map({share})")
    assert 0 < max(covered) < 0.6


@pytest.mark.parametrize("page", ["benchmarks.html", "readings.html", "scatter_probes_report.html"])
def test_tables_show_all_their_columns_on_a_laptop(visit, page):
    hidden = (
        visit(page).locator(".table-frame").evaluate_all("all => all.map(one => one.scrollWidth - one.clientWidth)")
    )
    assert max(hidden) <= 1


def test_generated_titles_headings_and_captions_become_markdown(tmp_path):
    outputs = [
        new_output("display_data", {"text/markdown": "# Title"}),
        new_output("display_data", {"text/html": "<h2>Part</h2><details><h3>Folded</h3></details>"}),
        new_output("display_data", {"image/png": "AAAA"}, metadata={"image/png": {"alt": "Bars: two"}}),
        new_output("display_data", {"text/markdown": "**Figure 1.** See."}),
    ]
    nbformat.write(new_notebook(cells=[new_code_cell("a", outputs=outputs)]), tmp_path / "page.ipynb")
    title, code, part, fold, figure = as_page(tmp_path / "page.ipynb", tmp_path, str).cells
    assert (title.source, code.source, part.source) == ("# Title", "a", "## Part")
    assert fold.outputs[0].data["text/html"] == "<details><h3>Folded</h3></details>"
    assert ':alt: "Bars: two"\n\n**Figure 1.** See.' in figure.source


def test_an_equation_that_would_be_drawn_wrongly_is_refused():
    assert "<mtable" in mathml(r"\begin{aligned} a &= 1 \\ b &\le 2 \end{aligned}", "block")
    with pytest.raises(ValueError, match="nonsense"):
        mathml(r"\nonsense x", "inline")


def shell_blocks(notebook):
    """Those in its prose, and those that its code wrote."""
    texts = [cell.source for cell in nbformat.read(notebook, 4).cells if cell.cell_type == "markdown"]
    for executed in NOTEBOOKS.glob(f"executed/{notebook.name}"):
        outputs = [output for cell in nbformat.read(executed, 4).cells for output in cell.get("outputs", [])]
        texts += [output.get("data", {}).get("text/markdown", "") for output in outputs]
    return [block for text in texts for block in re.findall(r"```sh\n(.*?)```", text, re.DOTALL)]


WITH_COMMANDS = [notebook for notebook in sorted(NOTEBOOKS.glob("*.ipynb")) if shell_blocks(notebook)]


@pytest.fixture(scope="module")
def copy_of_the_repository(tmp_path_factory, repository):
    copy = tmp_path_factory.mktemp("checkout")
    for folder in ("data", "notebooks"):
        shutil.copytree(repository / folder, copy / folder, ignore=shutil.ignore_patterns("executed", "external"))
    for name in ("params.yaml", "dvc.yaml"):
        shutil.copy(repository / name, copy)
    return copy


@pytest.fixture
def fresh_checkout(copy_of_the_repository, monkeypatch):
    """No notebook's commands may rely on what another's left behind."""
    before = set(copy_of_the_repository.iterdir())
    monkeypatch.chdir(copy_of_the_repository)
    yield
    for path in set(copy_of_the_repository.iterdir()) - before:
        if path.is_dir():
            shutil.rmtree(path)
        else:
            path.unlink()


@pytest.mark.parametrize("notebook", WITH_COMMANDS, ids=lambda notebook: notebook.stem)
def test_every_printed_command_runs(notebook, fresh_checkout):
    for block in shell_blocks(notebook):
        run_commands(block)


def test_a_chapter_with_commands_links_to_the_set_up():
    chapters = [path for path in WITH_COMMANDS if not path.stem.startswith("benchmark")]  # Those are frozen.
    assert [path.name for path in chapters if "docs/start.md" not in path.read_text("utf-8")] == []


@pytest.mark.parametrize("variant", ["R0", "R1", "R2", "R3", "unequal"])
def test_an_appendix_prints_the_commands_of_its_own_variant(variant):
    (block,) = shell_blocks(NOTEBOOKS / "executed" / f"grouped_{variant}_report.ipynb")
    assert re.findall(r"--stage grouped_(\w+)_run|-p variant (\w+)", block) == [(variant, ""), ("", variant)]


@pytest.fixture
def bare_environment(tmp_path):
    """That of a new terminal on a machine with Python, but with no uv and nothing of this project's."""
    programs = tmp_path / "bin"
    programs.mkdir()
    # Not a link: an environment made from one would point into this folder, and break when that is deleted.
    (programs / "python3").write_text(f'#!/bin/sh\nexec "{Path(sys.executable).resolve()}" "$@"\n')
    (programs / "python3").chmod(0o755)
    for folder in os.defpath.split(os.pathsep) + [Path(shutil.which(name)).parent for name in ("git", "make")]:
        for program in Path(folder).glob("*"):
            if not re.fullmatch("uv|bikp|dvc|python.*", program.name) and not os.path.lexists(programs / program.name):
                (programs / program.name).symlink_to(program)
    inherited = ("VIRTUAL_ENV", "PYTHONPATH", "UV", "UV_PROJECT_ENVIRONMENT", "MAKEFLAGS", "MAKELEVEL")
    return {name: value for name, value in os.environ.items() if name not in inherited} | {"PATH": str(programs)}


@pytest.mark.skipif(os.name != "posix" or not shutil.which("make"), reason="needs make and POSIX")
def test_the_printed_set_up_makes_the_printed_commands_work(repository, bare_environment):
    page = (repository / "docs" / "start.md").read_text("utf-8")
    set_up, solve, run = re.findall(r"```sh\n(.*?)```", page.partition("## Set up the whole project")[2], re.DOTALL)
    assert run in shell_blocks(NOTEBOOKS / "exact_method.ipynb")
    written = [repository / "scratch" / name for name in ("front.html", "larger/notebooks/executed/exact_method.ipynb")]
    for path in written:
        path.unlink(missing_ok=True)
    script = f"if command -v uv || command -v bikp; then exit 1; fi\n{set_up}{solve}{run}command -v dvc"
    shell = subprocess.run(
        ["bash", "-ec", script], cwd=repository, env=bare_environment, capture_output=True, text=True
    )
    assert shell.returncode == 0, shell.stderr
    assert shell.stdout.endswith(f"{repository}/.venv/bin/dvc\n") and all(path.exists() for path in written)


def test_repro_ends_with_a_summary_and_shows_errors(tmp_path, capsys):
    subprocess.run(["git", "init", "--quiet", tmp_path], check=True)
    (tmp_path / ".dvc").mkdir()
    (tmp_path / ".dvc" / "config").write_text("[core]\nanalytics = false\ncheck_update = false\n")
    stages = "stages:\n  slow: {cmd: exit 1, frozen: true}\n  verify: {cmd: %s}\n"
    (tmp_path / "dvc.yaml").write_text(stages % "mkdir scratch && echo Checked 3 > scratch/verified.txt")
    assert repro.reproduce(tmp_path) == 0
    shown = capsys.readouterr().out
    assert shown.endswith(f"Checked 3\nRead the book at {(tmp_path / 'site' / 'index.html').as_uri()}\n")
    assert not re.search("WARNING|push|git add", shown)
    (tmp_path / "dvc.yaml").write_text(stages % "exit 3")
    assert repro.reproduce(tmp_path) != 0
    shown = capsys.readouterr().out
    assert "ERROR: failed to reproduce 'verify'" in shown and "Read the book" not in shown

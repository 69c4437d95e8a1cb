"""The page, used as a reader would. The first tests share one."""

import json
import random
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from explorer.shell_models import SHELLS, by_c_runtime, by_cmd, by_sh
from playwright.sync_api import expect

import bikp
from bikp import cli
from bikp.explorer import page as explorer
from bikp.explorer.again import again as solving_again
from bikp.study.benchmarks.families import load_case

NAMES = [
    "</script><script>alert(1)</script>",
    '<img src="x" onerror="alert(1)">',
    "it's $HOME; `ls`",
    "=1+1",
    "a per b",
    "Park",
    "PARK",
    "The “Hub”",
    "St Mary’s",
    "%PATH% ^ 100%",
    "R&D or Health and Safety",
    "-x",
    "C:\\new\\",
    "Café",
]
GAIN, RISK = "$$gain$$", "<b>risk</b>"
RULES = ["count >= 2", "share of cost >= 30% where area = North", "average score >= 2.5"]

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::bikp.support.errors.InputWarning")]


@pytest.fixture(scope="module")
def table():
    rng = np.random.default_rng(3)
    table = pd.DataFrame(rng.integers(1000, 9000, (14, 3)) / [10, 1000, 1000], columns=["cost", GAIN, RISK])
    return table.assign(name=NAMES, area=["North", "South"] * 7, score=rng.integers(1, 6, 14))


@pytest.fixture(scope="module")
def front(table, tmp_path_factory):
    table.to_csv(path := tmp_path_factory.mktemp("shared") / "my plans.csv", index=False)
    front = bikp.solve(bikp.read_knapsack(path, 3000, [GAIN, RISK], minimize=RISK, rules=RULES, item="name"))
    front.to_html(path.with_name("front.html"))
    return front


@pytest.fixture
def page(visit, front):
    return visit(Path(front.problem.origin.arguments[0]).with_name("front.html"))


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def chosen(page):
    return int(page.inner_text("#title").split()[1].replace(",", "")) - 1


def in_view(page):
    return int(page.inner_text("#count").split()[0])


def cells(page, table):
    """Without the headings."""
    return page.eval_on_selector(table, "(own) => [...own.rows].map((r) => [...r.cells].map((c) => c.textContent))")[1:]


def listed(page, table):
    return [row[0] for row in cells(page, table)]


def names(front, taken):
    return [name for name, count in zip(front.problem.items, taken, strict=True) if count > 0]


def marks(page):
    script = "(all) => all.filter((own) => own.value).map((own) => [Number(own.id.slice(5)), own.value === 'true'])"
    return dict(page.eval_on_selector_all("#table select", script))


def open_items(front):
    return np.argsort(np.abs(front.item_shares() - 0.5), kind="stable").tolist()


def click_point(page, point):
    place = page.evaluate(
        """([x, y]) => {
            const view = Object.values(Bokeh.index)[0], box = view.el.getBoundingClientRect();
            return [box.left + view.frame.x_scale.compute(x), box.top + view.frame.y_scale.compute(y)];
        }""",
        point.tolist(),
    )
    page.mouse.click(*place)
    page.wait_for_timeout(400)  # A second click within this time would be a double one.


def arguments(page):
    """What bikp gets from the page's command, which must be the same in every shell."""
    found = []
    for shell, split in SHELLS.items():
        if page.is_visible("#shell"):
            page.select_option("#shell", shell)
        found.append(split(page.text_content("#command")))
    assert found[0] == found[1] == found[2]
    return found[0]


def again(page):
    """The solutions that the page's command finds."""
    cli.main([*arguments(page), "--output", "again.json"])
    return json.loads(Path("again.json").read_text("utf-8"))


def program(page, front):
    names = {"front": front, "bikp": bikp}
    exec(page.inner_text("#command"), names)
    return names["front"]


def test_click_pin_compare_and_download(page, front):
    last = len(front) - 1
    click_point(page, front.points[0])
    assert (chosen(page), listed(page, "#items")) == (0, names(front, front.solutions[0]))
    page.click("#pin")
    click_point(page, front.points[last])
    change = front.solutions[last].astype(int) - front.solutions[0]
    assert chosen(page) == last
    assert (listed(page, "#in"), listed(page, "#out")) == (names(front, change), names(front, -change))
    gain, risk = front.points[last] - front.points[0]
    now, before = front.solutions[[last, 0]] @ front.problem.weights
    totals = cells(page, "#totals")
    assert [totals[0][3], totals[1][3]] == [f"+{gain:.3f}, gained", f"+{risk:.3f}, lost"]
    assert totals[2] == ["cost", f"{now:,.2f}", f"{before:,.2f}", f"+{now - before:,.2f}"]
    with page.expect_download() as download:
        page.click("#download")
    table = pd.read_csv(download.value.path())
    assert np.allclose(table.iloc[:, 2:4].sum(), front.points[last]) and not table.item.str.startswith("=").any()


def test_items_have_their_own_numbers_and_money_has_two_decimals(page, front, table):
    own = {row["name"]: [f"{row[GAIN]:.3f}", f"{row[RISK]:.3f}", f"{row.cost:.2f}"] for _, row in table.iterrows()}
    taken = names(front, front.solutions[chosen(page)])
    assert cells(page, "#items") == [[name, *own[name]] for name in taken]
    rows = {row[0]: row[2:] for row in cells(page, "#table")}
    for name, area, score, share in zip(NAMES, table.area, table.score, front.item_shares(), strict=True):
        words = {0: "never", 1: "always"}.get(share, f"{int(100 * share + 0.5)}%")
        assert rows[name] == ["✓" if name in taken else "", words, *own[name], area, str(score)]
    page.click("#table th button:text-is('cost')")
    assert listed(page, "#table") == table.sort_values("cost", ascending=False).name.tolist()
    page.fill("#search", "south")
    assert sorted(listed(page, "#table")) == sorted(NAMES[1::2])
    page.fill("#search", "")


def test_rules_are_in_their_authors_terms(page, front):
    taken = front.solutions[chosen(page)]
    shown = [row[1] for row in cells(page, "#limits")]
    assert shown[0] == f"{taken @ front.problem.weights:,.2f}, at most 3,000"
    assert shown[1:] == [rule.measure.in_words(taken.astype(int)) for rule in front.problem.rules]
    assert shown[2].endswith("% of the cost, at least 30%")
    share = float(front.problem.rules[1].measure.amount(taken.astype(int)))
    fill, tick = (page.locator(f"#limits .{name}").nth(2).bounding_box() for name in ("fill", "tick"))
    assert (tick["x"] + 1 - fill["x"]) / fill["width"] == pytest.approx(30 / share, abs=0.02)


def test_a_typed_bound_filters_and_stands_in_the_command(page, front):
    assert 20 not in front.points[:, 0]
    page.fill("#number-0", "0.02k")
    inside = front.points[:, 0] >= 20
    assert 0 < in_view(page) == inside.sum() < len(front)
    assert page.input_value("#bound-0") == str((~inside).sum())
    beside = Path(front.problem.origin.arguments[0]).with_name("front-filtered.html")
    assert arguments(page)[-4:] == ["--rule", f"'{GAIN}' >= 20", "--output", beside.as_posix()]
    assert [row["items"] for row in again(page)] == [names(front, taken) for taken in front.solutions[inside]]
    page.fill("#bound-0", "3")
    assert float(page.input_value("#number-0")) == front.points[3, 0] and in_view(page) == len(front) - 3


def test_a_bound_that_nothing_meets_and_one_that_is_no_number(page, front):
    page.fill("#number-0", "4,000")
    assert f"the best has {front.points[-1, 0]:.3f}" in page.inner_text("#note-0") and page.is_visible("#empty")
    assert "No listed solution" in page.inner_text("#title") and f"'{GAIN}' >= 4000" in arguments(page)
    for text in ("4,5", "lots", "1e999", "-"):
        page.fill("#number-0", text)
        assert "not a number" in page.inner_text("#note-0") and in_view(page) == len(front)
    page.click("#clear")
    assert (page.input_value("#number-0"), page.inner_text("#note-0")) == ("", "")


def test_best_is_the_best_in_view(page, front):
    assert chosen(page) == front.highlights()["Balanced"]
    page.fill("#bound-0", "2")
    page.fill("#bound-1", "5")
    inside = np.arange(2, len(front) - 5)
    for title, row in front.part(inside).highlights().items():
        page.get_by_role("button", name=title, exact=True).click()
        assert chosen(page) == inside[row]


@pytest.mark.parametrize("width", [1280, 360])
def test_a_mark_keeps_its_row_in_place_and_says_what_it_did(page, front, width):
    page.set_viewport_size({"width": width, "height": 740})
    page.click("#pin")
    page.select_option("#group", "sometimes")
    item, order = open_items(front)[0], listed(page, "#table")
    control = page.locator(f"#mark-{item}")
    control.focus()
    top, inside = control.bounding_box()["y"], ~front.solutions[:, item]
    control.select_option("must not")
    assert control.bounding_box()["y"] == pytest.approx(top, abs=1) and listed(page, "#table") == order
    expect(control).to_be_focused()
    effect = page.inner_text("#marks")
    assert effect.startswith(f"Must not have {NAMES[item]}: hides {(~inside).sum()} listed solutions")
    assert f"from {front.points[-1, 0]:.3f} to {front.points[inside, 0].max():.3f}" in effect
    assert f"the best listed {GAIN} goes" in effect and "only the solutions listed" in page.inner_text("#unlisted")
    assert page.is_visible("#marks + #unlisted + #solve #command")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    page.click("#marks button")
    assert marks(page) == {} and in_view(page) == len(front)
    assert page.is_hidden("#unlisted") and page.is_visible("#charts #command")
    page.select_option("#group", "all")


def test_a_chosen_plan_outlasts_what_is_passed_on_the_way(page, front):
    start = chosen(page)
    page.type("#number-1", f"{front.points[start, 1]:.3f}")  # Its first digit leaves other plans, or none.
    assert chosen(page) == start and in_view(page) == start + 1
    page.click("#clear")
    item = next(item for item in open_items(front) if not front.solutions[start, item])
    page.press(f"#mark-{item}", "ArrowDown")
    assert front.solutions[chosen(page), item]
    page.press(f"#mark-{item}", "ArrowDown")
    assert marks(page) == {item: False} and chosen(page) == start
    page.click("#clear")
    page.fill("#number-0", "4,000")
    page.click("#clear")
    assert chosen(page) == start
    page.fill("#bound-0", str(start + 2))
    page.click("#clear")
    assert chosen(page) == start + 2  # It passes, so it stays.


def test_the_command_marks_just_that_item_whatever_its_name(page):
    for item in range(len(NAMES)):
        page.select_option(f"#mark-{item}", "must" if item % 2 else "must not")
    words = arguments(page)
    rules = [word for word in words if word.startswith("count") and " where " in word]
    problem = bikp.read_knapsack(words[1], 3000, [GAIN, RISK], rules=rules, item="name")
    assert [(rule.items.tolist(), rule.at_least) for rule in problem.rules] == [([k], k % 2) for k in range(len(NAMES))]
    assert rules[4:7] == [
        "count = 0 where name = 'a per b'",
        "count >= 1 where row number = 7",
        "count = 0 where row number = 8",
    ]


def test_the_command_with_marks_finds_all_that_is_in_view(page, front):
    wanted = {item: bool(front.solutions[len(front) // 2, item]) for item in (0, 2, 5, 6, 7)}
    for item, must in wanted.items():
        page.select_option(f"#mark-{item}", "must" if must else "must not")
    inside = (front.solutions[:, list(wanted)] == list(wanted.values())).all(axis=1)
    found = [row["items"] for row in again(page)]
    assert in_view(page) == inside.sum() and all(names(front, taken) in found for taken in front.solutions[inside])
    assert all((NAMES[item] in own) == must for own in found for item, must in wanted.items())


def test_arrow_keys_need_no_click_and_leave_boxes_alone(page, front):
    start = chosen(page)
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft", "ArrowDown"):
        page.keyboard.press(key)
    assert chosen(page) == start + 1
    for box in ("#number-0", "#search"):
        page.press(box, "ArrowLeft")
    assert chosen(page) == start + 1
    page.press("#canvases", "Home")
    assert chosen(page) == 0
    page.press("#bound-0", "End")
    assert chosen(page) == len(front) - 1


def test_back_forward_and_reload(page, front):
    def seen():
        return marks(page), page.input_value("#number-0"), *map(page.inner_text, ("#title", "#pin", "#command"))

    page.select_option("#shell", "sh")
    first, second = open_items(front)[:2]
    steps = [seen()]
    for act in (
        lambda: page.click("#pin"),
        lambda: (page.type("#number-0", "10.5"), page.press("#number-0", "Enter")),
        lambda: page.select_option(f"#mark-{first}", "must"),
        lambda: page.select_option(f"#mark-{second}", "must not"),
    ):
        act()
        steps.append(seen())
    assert steps[-1][:2] == ({first: True, second: False}, "10.5")
    for step in steps[-2::-1]:
        page.go_back()
        assert seen() == step
    for step in steps[1:]:
        page.go_forward()
        assert seen() == step
    page.goto("about:blank")
    for load in (page.go_back, page.reload):
        load()
        page.wait_for_selector("body[data-ready]")
        assert seen() == steps[-1]


def test_a_damaged_or_foreign_address_is_ignored(page, front):
    page.select_option("#mark-1", "must")
    sound, notice = page.url, page.locator("#notice")
    endings = ["&solution=9999", "&pin=0", "&not=1,x", "&bound3=1", "&bound1=1;ls", "&x=3", "&__proto__=1", "%"]
    file = sound.partition("#")[0]
    for address in [*(sound + ending for ending in endings), sound.replace("page=", "page=0"), f"{file}#top"]:
        page.goto(address)
        expect(notice).to_be_visible()
        assert marks(page) == {} and in_view(page) == len(front)
        page.goto(sound)
        expect(notice).to_be_hidden()
        assert marks(page) == {1: True}


def test_complete_in_plain_words(page):
    assert page.inner_text("#status").endswith("the front is complete.")
    assert "matched or beaten, on every criterion" in page.inner_text("#meaning")


def awkward_words():
    rng, parts = random.Random(0), [*"\"'\\%$`^&|<>()!;,#@*~=-“”’ é{}", "  ", "%PATH%", "%OS:a=b%", "$HOME", "a", '""']
    return NAMES + ["".join(rng.choices(parts, k=rng.randint(1, 6))) for _ in range(500)]


def lines_for(page, words):
    return page.evaluate("(words) => explorer.commandLines(words)", ["bikp", *words])


def test_any_words_pass_through_every_shell(page):
    words = awkward_words()
    lines = lines_for(page, words)
    for shell, split in SHELLS.items():
        assert split(lines[shell]) == words, shell
    usual = lines_for(page, ["C:\\My plans\\a.csv", "--rule", "count = 0 where name = 'R&D (2)'", "1,2"])
    assert set(lines_for(page, ["a >= 30%"]).values()) == {'bikp "a >= 30%"'}
    assert set(usual.values()) == {'''bikp "C:\\My plans\\a.csv" --rule "count = 0 where name = 'R&D (2)'" "1,2"'''}


def test_the_models_of_windows():
    words = awkward_words()
    assert by_c_runtime(subprocess.list2cmdline(words)) == words
    assert by_cmd('bikp "%PATH%" \'a b\' ^& "^"') == ["expanded", "'a", "b'", "&", "^"]
    with pytest.raises(AssertionError, match="acts on >"):
        by_cmd("bikp 'a >= 1'")


# The tests below have problems of their own.


@pytest.mark.parametrize(
    ("values", "settings"),
    [
        ([(9 - k) / 3 for k in range(8)], {}),
        ([(k + 1) / 3 for k in range(8)], {"minimize": "b", "rules": "count = 3"}),
        ([(9 - k) / 3 for k in range(8)], {"quantity": "stock"}),
        ([f"{9 - k}.6e-20" for k in range(8)], {}),
        ([f"{9 - k}2345678901.27" for k in range(8)], {}),
        ([f"{9 - k}.111" for k in range(8)], {}),
        (range(9, 1, -1), {"criteria": ["a * stock", "b - cost"]}),
        (range(9, 1, -1), {"criteria": ["count", "-b"], "minimize": "count", "rules": "b >= 9"}),
    ],
)
def test_the_command_gives_back_the_solution_in_view(show, values, settings):
    table = pd.DataFrame({"name": list("ABCDEFGH"), "cost": 1, "stock": 2, "a": np.arange(1, 9) / 7, "b": values})
    table.to_csv("-sevenths.csv", index=False)
    page = show(bikp.solve(bikp.read_knapsack("-sevenths.csv", 3, **{"criteria": ["a", "b"]} | settings)))
    for slider in ("#bound-0", "#bound-1"):
        best = int(page.get_attribute(slider, "max"))
        for position in (best, max(best - 1, 0), 0):
            page.fill(slider, str(position))
            if position:
                found = [row["items"] for row in again(page)]
                assert [name.removeprefix("2 × ") for name in listed(page, "#items")] in found
                assert in_view(page) == len(found)


def test_the_command_keeps_the_search_and_writes_a_new_page_of_a_shortlist(visit, tmp_path):
    rng = np.random.default_rng(1)
    table = pd.DataFrame(rng.integers(1, 99, (16, 3)), columns=["cost", "-jobs", "Mayor’s “score” 5%"])
    table.to_csv("plans.csv", index=False)
    flags = ["--max-gap", "1%", "--time-limit", "60", "--shortlist", "3", "--output", "front.html"]
    cli.main(["solve", "plans.csv", "--capacity", "300", *flags])
    page = visit(tmp_path / "front.html")
    assert page.inner_text("#status").startswith("A shortlist of 3 of the ")
    assert "the rest are not on this page" in page.inner_text("#meaning")
    page.fill("#bound-0", "1")
    page.fill("#bound-1", "1")
    words = arguments(page)
    assert words[-6:] == ["--max-gap", "0.01", "--time-limit", "60", "--output", "front-filtered.html"]
    page.select_option("#shell", "sh")
    totals = cells(page, "#totals")
    cli.main(by_sh(page.text_content("#command")))
    page = visit(tmp_path / "front-filtered.html")
    assert cells(page, "#totals")[:2] == totals[:2] and arguments(page)[-1] == "front-filtered-2.html"


def test_a_page_solved_under_filters_says_so_and_lands_beside_the_first(visit, tmp_path):
    Path("in.csv").write_text("name,cost,a,b,must\nA,1,1,4,\nB,1,2,3,\nC,1,3,2,\nD,1,4,1,\nE,1,1,1,yes\n")
    Path("out").mkdir()
    cli.main(["solve", "in.csv", "--capacity", "3", "--required", "must", "--output", "out/front.html"])
    page = visit(tmp_path / "out/front.html")
    assert page.inner_text("h1") == "Choose a solution"
    page.select_option("#mark-0", "must")
    page.select_option("#mark-1", "must not")
    page.fill("#number-0", "5")
    cli.main(words := arguments(page))
    page = visit(tmp_path / "out/front-filtered.html")
    assert words[-1] == "out/front-filtered.html"
    assert page.inner_text("h1") == page.title() == "Choose among solutions with A; without B; with a at least 5"


def test_no_box_cuts_off_a_plan_on_screen_or_on_paper(show):
    page = show(bikp.solve(bikp.Knapsack([[1] * 320], [1] * 320, 310)))
    is_cut = "(all) => all.some((own) => own.scrollHeight > own.clientHeight + 1)"
    assert not page.eval_on_selector_all("#solution .scrolls", is_cut) and "10 more" in listed(page, "#items")[-1]
    page.evaluate(
        "addEventListener('beforeprint', () => (window.printed = document.querySelector('#items').rows.length))"
    )
    page.pdf()
    assert page.evaluate("printed") == 1 + 310 and len(listed(page, "#items")) == 301


def test_marks_beside_columns_that_are_called_as_keywords(tmp_path):
    table = {"name": ["a", "A", "b"], "cost": [1, 0, 0], "count": [0, -4, 5], "Row number": [3, 2, 9]}
    pd.DataFrame(table).to_csv("stock.csv", index=False)
    front = bikp.solve(bikp.read_knapsack("stock.csv", 3, "count", item="name"))
    for item, rules in enumerate(solving_again(front, tmp_path / "front.html")["command"]["marks"]):
        for rule, must in zip(rules, (True, False), strict=True):
            problem = bikp.read_knapsack("stock.csv", 3, "count", item="name", rules=rule)
            assert problem.rules[0].items.tolist() == [item] and bikp.solve(problem).solutions[0, item] == must


def test_the_program_is_exact_for_fractions(show):
    profits = [[Fraction(k + 1, 7) for k in range(8)], [Fraction(9 - k, 3) for k in range(8)]]
    front = bikp.solve(bikp.Knapsack(profits, [Fraction(2, 3)] * 8, 2))
    page = show(front)
    page.press("#bound-1", "End")
    found = program(page, front)
    assert found.solutions.tolist() == [[True] * 3 + [False] * 5] and not found.problem.rounded
    assert found.points.tolist() == front.points[:1].tolist()


def test_four_criteria_with_quantities_and_a_gap(show):
    rng = np.random.default_rng(0)
    front = bikp.solve(bikp.Knapsack(rng.integers(1, 99, (4, 9)), [3] * 9, 30, quantities=[3] * 9), max_gap=0.02)
    page = show(front)
    assert "by at most 2% on each" in page.inner_text("#meaning") and page.is_visible("#lines canvas >> nth=0")
    page.select_option("#x", "profit 3")
    page.select_option("#y", "profit 4")
    page.wait_for_timeout(300)
    click_point(page, front.points[row := front.points[:, 3].argmax(), 2:])
    taken = [(k, count) for k, count in enumerate(front.solutions[row]) if count]
    assert listed(page, "#items") == [f"{count} × {k}" if count > 1 else str(k) for k, count in taken]
    assert "x=3&y=4" in page.url
    page.select_option("#mark-0", "must not")
    found = program(page, front)
    assert not found.solutions[:, 0].any() and found.max_gap == 0.02


def test_a_large_front_is_shown_as_a_shortlist(show, monkeypatch):
    monkeypatch.setattr(explorer, "MAX_POINTS", 100)
    monkeypatch.setattr(explorer, "SHORTLIST", 20)
    front = bikp.solve(load_case("3 criteria, 30", 0))
    assert show(front).inner_text("#status") == f"A shortlist of 20 of the {len(front)} solutions found."


def test_one_point_and_none(show):
    front = bikp.solve(bikp.Knapsack([5, 4], [1, 1], 1))
    assert listed(show(front), "#items") == ["0"]
    assert "No listed solution" in show(front.part([])).inner_text("#title")


@pytest.mark.parametrize(("room", "kept", "label"), [(500, 33, ""), (64, 31, ", without the input's last 2 columns")])
def test_the_download_has_the_users_columns(show, monkeypatch, room, kept, label):
    monkeypatch.setattr("bikp.explorer.content.MAX_OWN_CELLS", room)
    own = {"quantity": ["few", '=a "lot", really'], "zip": ["20000", "01234"]} | {f"n{k}": [0, k] for k in range(31)}
    rows = pd.DataFrame({"name": ["A", "B"], "cost": [9, 2], "gain": [1, 3]} | own)
    page = show(bikp.solve(bikp.read_knapsack(rows, 5, "gain")))
    with page.expect_download() as download:
        page.click("#download")
    (row,) = pd.read_csv(download.value.path(), dtype=str).to_dict("records")
    assert list(row) == ["item", "quantity", "gain", "cost", "quantity_", *list(own)[1:kept]]
    assert list(row.values()) == ["B", "1", "3", "2", '\'=a "lot", really', "01234", *map(str, range(kept - 2))]
    assert page.inner_text("#download") == f"Download CSV{label}"

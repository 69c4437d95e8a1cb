"""LP, MPS and MOP files, against brute force and HiGHS."""

import itertools
import warnings
from fractions import Fraction

import highspy
import numpy as np
import pandas as pd
import pytest

import bikp
from bikp.io.write_model import write_model
from bikp.support.errors import Infeasible, InputError, InputWarning

COVER = "minimize\n 2 a + 3 b + 4 c\nsubject to\n one: a + b >= 1\n two: b + c >= 1\nbinary\n a b c\nend\n"
GOALS = """NAME two_goals
ROWS
 N reach
 N trust
 L spend
COLUMNS
 M1 'MARKER' 'INTORG'
 radio reach -8 trust -2
 radio spend 4
 flyer reach -3 trust -7
 flyer spend 3
 fair reach -5 trust -5
 fair spend 3
 M2 'MARKER' 'INTEND'
RHS
 R spend 7
BOUNDS
 UP B radio 1
 UP B flyer 1
 UP B fair 1
ENDATA
"""
SINGLE = GOALS.replace(" N trust", " G trust").replace("R spend 7", "R spend 7 trust -100")


@pytest.fixture
def read(tmp_path):
    def read(text, ending=".lp", **flags):
        (path := tmp_path / f"model{ending}").write_text(text)
        return bikp.read_knapsack(path, **flags)

    return read


def by_highs(path):
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return solver.getObjectiveValue() if solver.getModelStatus() == highspy.HighsModelStatus.kOptimal else None


def points(problem):
    try:
        return bikp.solve(problem).points.tolist()
    except Infeasible:
        return []


def lp(objective="x + y", rows="c: x + y <= 3", bounds="x <= 2\ny <= 2", rest="General\nx y"):
    return f"Maximize\n gain: {objective}\nSubject To\n{rows}\nBounds\n{bounds}\n{rest}\nEnd\n"


def test_small_files(read):
    assert bikp.solve(read(COVER)).to_frame().to_numpy().tolist() == [[3, ["b"]]]
    problem = read(GOALS, ".mop")
    assert points(problem) == [[-13, -7], [-11, -9], [-8, -12]]
    assert (problem.minimize, problem.resources, problem.rules) == (("reach", "trust"), ("spend",), ())
    with pytest.warns(InputWarning, match="only the first N row"):
        assert points(read(GOALS, ".mps")) == [[-13]]


@pytest.mark.parametrize(
    ("ending", "text", "best"),
    [
        (".lp", lp("2x+3y - 7.5"), 0.5),
        (".lp", lp("- x - y + 10", bounds="1.5 <= x <= 4\ny = 1"), 7),
        (".lp", lp("x + y", "c: 0.1 x\n + 0.2 y =< 0.3 \\ a comment"), 2),
        (".lp", lp("x + y", "c: 0.10000000000000001 x + 0.20000000000000001 y < 0.29999999999999999\nd: y > 1"), 2),
        (".lp", lp("x + 4 ONE", bounds="x <= 2\ny <= 1\nONE = 1"), 6),
        (".lp", lp("3 x(1,2) + y_0", "x(1,2) + y_0 <= 1", "", "Binaries\nx(1,2) y_0"), 3),
        (".mps", SINGLE.replace("ROWS", "OBJSENSE\n MAX\nROWS").replace("BOUNDS", "RANGES\n R spend 3\nBOUNDS"), -8),
        (".mps", SINGLE.replace(" L ", " E ").replace("BOUNDS", "RANGES\n R spend 3\nBOUNDS"), -16),
        (".mps", SINGLE.replace(" L ", " E ").replace("BOUNDS", "RANGES\n R spend -3\nBOUNDS"), -13),
        (".mps", SINGLE.replace("BOUNDS", " R reach 2.5\nBOUNDS"), -15.5),
        (".mps", SINGLE.replace("UP B flyer", "FX B flyer").replace("UP B fair 1", "BV B fair"), -11),
    ],
)
def test_files_mean_what_they_mean_to_highs(read, tmp_path, ending, text, best):
    assert points(read(text, ending)) == [[best]]
    assert by_highs(tmp_path / f"model{ending}") == pytest.approx(best)


@pytest.mark.parametrize(
    ("rows", "best"),
    [("c: 1e-12 x + 1e-12 y <= 1e-12", 1), ("c: x + y + 2 <= 3", 1), ("c: 1 <= x + x + y <= 2", 2), ("3 >= x + y", 3)],
)
def test_rows_are_exact(read, rows, best):
    assert points(read(lp(rows=rows))) == [[best]]


def test_guesses_are_pointed_out(read):
    with pytest.warns(InputWarning, match="x <= 3 and y <= 6"):
        assert points(read(lp(rows="c: 2 x <= 7\nd: y - 2 x <= 0", bounds=""))) == [[9]]
    with pytest.warns(InputWarning, match="x >= 0"):
        assert points(read(lp("- x", rows="c: x >= 1", bounds="-5 <= x <= 2\ny <= 1"))) == [[-1]]
    with pytest.warns(InputWarning, match="without bounds are 0 or 1.*'fair'"):
        assert points(read(SINGLE.replace(" UP B fair 1\n", ""), ".mps")) == [[-13]]
    with pytest.warns(InputWarning, match="is maximised"):
        assert points(read(f"*SENSE:Maximize\n{SINGLE}", ".mps")) == [[0]]


@pytest.mark.parametrize(
    ("ending", "text", "message"),
    [
        (".lp", lp(rest="General\nx"), "'y' is continuous"),
        (".lp", lp(rows="c: x - y <= 3", bounds="x <= 2"), "'y' has no upper bound"),
        (".lp", lp(bounds="-1 <= x <= 2\ny <= 2"), "'x' can be negative"),
        (".lp", lp(bounds="x free\ny <= 2"), "'x' can be negative"),
        (".lp", lp("x + [ 2 y ^ 2 ] / 2"), "line 2: variable 'y' is in a product"),
        (".lp", lp(rest="General\nx y\nSemi-continuous\ny"), "'y' is semi-continuous"),
        (".lp", lp(rest="General\nx y\nSOS\ns: S1:: x:1 y:2"), "'x' is in a special ordered set"),
        (".lp", lp(rows="c: x = 1 -> y <= 0"), "'x' switches an indicator"),
        (".lp", lp(rows="c: x <= 2 y\n + x <= 3"), "line 4: expected a new line"),
        (".lp", lp(rows="c: x <= 1,000"), "line 4"),
        (".lp", lp(rows="c: x <= 1e999999999"), "out of range"),
        (".lp", lp(rows="c: x <= 1\nc: y <= 1"), "2 rows 'c'"),
        (".lp", "max: 3x + 2y;\nint x;", "not lp_solve's"),
        (".mps", "item,cost\nA,1\n", "line 1: expected a section"),
        (".mps", SINGLE.replace("radio spend", "radio spent"), "line 9: there is no row 'spent'"),
        (".mps", SINGLE.replace("spend 4", "spend 4,5"), "'4,5' is not a number"),
        (".mps", SINGLE.replace("UP B fair", "SC B fair"), "'fair' is semi-continuous"),
        (".mps", SINGLE.replace("ENDATA", "QUADOBJ\n fair fair 2\nENDATA"), "'fair' is in a quadratic term"),
    ],
)
def test_refusals(read, ending, text, message):
    with pytest.raises(InputError, match=message):
        read(text, ending)


@pytest.mark.parametrize(("ending", "text"), [(".lp", COVER), (".mop", GOALS)])
def test_a_file_that_is_cut_short_is_refused(read, ending, text):
    for end in range(len(text) - 1):
        with pytest.raises(InputError):
            read(text[:end], ending)


def test_flags_and_names(read):
    with pytest.raises(InputError, match="`capacity` is for tables"):
        read(COVER, capacity=0)
    assert points(read(COVER, rules="count = 0 where item = b")) == [[6]]
    assert points(read(lp("x + y + 10"), rules="gain <= 12")) == [[12]]
    with pytest.raises(Infeasible, match=r'"one" and "count <= 0"|"two" and "count <= 0"'):
        bikp.solve(read(COVER, rules="count <= 0"))
    assert bikp.explain(read(COVER)).limits["limit"].tolist() == ["one", "two"]


def test_a_gap_is_relative_to_the_total_with_its_constant():
    random = np.random.default_rng(0)
    weights = random.integers(100, 1000, (3, 30))
    gains, capacity = weights.sum(axis=0) + random.integers(0, 200, 30), weights.sum(axis=1) // 2
    best = bikp.solve(bikp.Knapsack(gains, weights, capacity)).points[0, 0]
    rough = bikp.solve(bikp.Knapsack(gains, weights, capacity, constants=[10 - best]), max_gap=0.05)
    assert rough.points.tolist() == [[10]]


NAMES = [
    "2027 plan",
    "e1",
    "Café",
    "cafe",
    "End",
    "北京",
    "上海",
    "Infra",
    "nano",
    "st",
    "RHS",
    "a+b",
    "x" * 300,
    "free",
]
RULES = {
    "share of cost >= 30% where kind = a": lambda x, t: 10 * (x * t.cost)[t.kind == "a"].sum() >= 3 * x @ t.cost,
    "share of count < 60% where kind = b": lambda x, t: not x.any() or 10 * x[t.kind == "b"].sum() < 6 * x.sum(),
    "average risk > 2": lambda x, t: not x.any() or x @ t.risk > 2 * x.sum(),
    "count <= 3 per kind": lambda x, t: all(x[t.kind == kind].sum() <= 3 for kind in "ab"),
    "risk / 3 < 4": lambda x, t: x @ t.risk < 12,
    "count = 3": lambda x, t: x.sum() == 3,
}


@pytest.mark.parametrize("seed", range(40))
def test_round_trip(tmp_path, seed):
    random = np.random.default_rng(seed)
    names = random.choice(NAMES, 5, replace=False).tolist()
    table = pd.DataFrame({"item": names, "kind": list("ababa"), "copies": random.integers(1, 2 + seed % 3, 5)})
    table["cost"], table["risk"] = random.integers(1, 9, 5), random.integers(1, 6, 5)
    table["gain"] = random.integers(-20, 99, 5) / 10
    table["needs"], table["excludes"] = [f"{names[1]} or {names[2]}", *[""] * 4], ["", "", "", names[2], ""]
    table["must"] = [False] * 4 + [seed % 4 == 0]
    rules = random.choice(list(RULES), 2, replace=False).tolist()
    own = table[["kind", "cost", "risk"]].to_records()
    allowed = [
        x
        for x in map(np.array, itertools.product(*(range(most + 1) for most in table.copies)))
        if x @ own.cost <= 20 and (not x[0] or x[1] or x[2]) and not (x[2] and x[3]) and (x[4] or seed % 4)
        if all(RULES[rule](x, own) for rule in rules)
    ]
    flags = {"needs": "needs", "excludes": "excludes", "required": "must", "quantity": "copies", "rules": rules}
    sign, minimize = (-1, ["gain"]) if seed % 5 == 0 else (1, [])
    problem = bikp.read_knapsack(table, 20, "gain", minimize=minimize, **flags)
    best = [[sign * max(round(sign * x @ table.gain, 6) for x in allowed)]] if allowed else []
    for ending in (".lp", ".mps"):
        write_model(problem, path := tmp_path / f"model{ending}")
        assert by_highs(path) == (pytest.approx(best[0][0], abs=1e-5) if best else None)
        assert points(bikp.read_knapsack(path)) == best
    mixed = bikp.read_knapsack(table, 20, ["gain", "risk"], minimize=[*minimize, "risk"], **flags)
    write_model(mixed, path := tmp_path / "model.mop")
    assert (again := bikp.read_knapsack(path)).criteria == ("gain" if minimize else "minus_gain", "risk")
    assert points(again) == sorted([-sign * gain, risk] for gain, risk in points(mixed))


@pytest.mark.parametrize("ending", [".lp", ".mps"])
def test_thirds_constants_ranges_and_rounded_rules(tmp_path, ending):
    rules = [bikp.Rule([1, 1, 1, 1], 1, 3), bikp.Rule([0] * 4, at_most=1)]
    rules.append(bikp.Rule([Fraction(1, 3**k) for k in (1, 1, 40, 1)], at_most=0.7))
    with warnings.catch_warnings(action="ignore"):
        problem = bikp.Knapsack(
            [Fraction(1, 3), 1, 2, 9],
            [Fraction(1, 3)] * 4,
            Fraction(2, 3),
            rules=rules,
            quantities=[2, 1, 1, 0],
            constants=[-1],
        )
    write_model(problem, path := tmp_path / f"model{ending}")
    assert (again := bikp.read_knapsack(path)).criteria == ("profit_1_times_3",)
    assert (points(problem), points(again)) == ([[2]], [[6]])


def test_what_cannot_be_written_leaves_the_old_file(tmp_path):
    problem = bikp.Knapsack([[1, 2], [2, 1]], [1, 1], 1)
    for name, message in (("a.lp", "end the name in .mop"), ("a.txt", "must end in")):
        (tmp_path / name).write_text("old")
        with pytest.raises(InputError, match=message):
            write_model(problem, tmp_path / name)
        assert (tmp_path / name).read_text() == "old"
    write_model(problem, tmp_path / "a.mop")
    assert points(bikp.read_knapsack(tmp_path / "a.mop")) == [[1, 2], [2, 1]]

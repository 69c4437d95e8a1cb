"""`near`, and the constants of criteria on which it rests."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bikp
from bikp.io.summary import summary
from bikp.support.errors import InputError, InputWarning

PLANS = "item,cost,benefit,last year\nA,4,10,x\nB,3,9,\nC,5,11,x\nD,2,3,\nE,2,6,\n"


@pytest.fixture
def read(tmp_path):
    def read(text=PLANS, near="last year", **flags):
        (tmp_path / "plans.csv").write_text(text)
        return bikp.read_knapsack(tmp_path / "plans.csv", 9, near=near, **flags)

    return read


def test_the_true_count_is_shown_everywhere(read):
    front = bikp.solve(read(criteria="benefit"))
    assert front.points.tolist() == [[21, 0], [25, 3]]
    assert front.to_frame().to_numpy().tolist() == [[21, 0, 9, ["A", "C"]], [25, 3, 9, ["A", "B", "E"]]]
    assert front.solutions.shape == (2, 5)
    assert "benefit 25, changes 3" in summary(front)
    assert bikp.explain(front.problem, "last year").totals == {"benefit": 21, "changes": 0}
    assert bikp.solve(front.problem, lambda _: front.solutions).points.tolist() == [[21, 0], [25, 3]]
    assert front.problem.origin.arguments[1:] == ["--criteria", "benefit", "--capacity", "9", "--near", "last year"]


@pytest.mark.parametrize("flags", [{}, {"criteria": ["benefit", "changes"], "minimize": "changes"}])
def test_a_plan_of_ones_is_no_criterion(read, flags):
    problem = read(PLANS.replace(",x", ",1").replace(",\n", ",0\n"), **flags)
    assert (problem.criteria, problem.minimize) == (("benefit", "changes"), ("changes",))


@pytest.mark.parametrize("seed", range(24))
def test_against_brute_force(seed):
    random, size = np.random.default_rng(seed), 7 + seed % 3
    cost, gain, plan = random.integers(1, 20, size), random.integers(1, 30, size), random.integers(0, 2, size)
    most, capacity = (size, 4)[seed % 2] + int(plan.sum()) // 2, int(cost.sum()) // 2
    table = pd.DataFrame({"cost": cost, "gain": gain, "plan": plan})
    problem = bikp.read_knapsack(table, capacity, near="plan", rules=[f"changes <= {most}"] * (seed % 2))
    choices = [x for x in np.array(list(itertools.product((0, 1), repeat=size))) if x @ cost <= capacity]
    points = {(x @ gain, (x != plan).sum()) for x in choices if (x != plan).sum() <= most}
    best = sorted(p for p in points if not any(q != p and q[0] >= p[0] and q[1] <= p[1] for q in points))
    front = bikp.solve(problem)
    assert list(map(tuple, front.points.tolist())) == best
    assert (front.solutions != plan).sum(axis=1).tolist() == front.points[:, 1].tolist()
    for rough in (bikp.solve(problem, max_gap=0.3), front.shortlist(2)):
        for gained, changed in best if rough.gap < np.inf else ():
            slack = 1e-9 + rough.gap * rough.points
            assert ((gained <= rough.points[:, 0] + slack[:, 0]) & (changed >= rough.points[:, 1] - slack[:, 1])).any()


@pytest.mark.parametrize(("rule", "points"), [("changes < 3", [[21, 0]]), ("2 * changes >= 6", [[25, 3]])])
def test_a_rule_limits_the_true_count(read, rule, points):
    assert bikp.solve(read(rules=rule)).points.tolist() == points


def test_a_skipped_row_of_the_plan_is_a_change(read):
    with pytest.warns(InputWarning) as notices:
        problem = read(PLANS.replace("C,5,11", "C,5,"), skip_incomplete=True)
    assert "counts as a change: 4" in str(notices[-1].message)
    assert bikp.solve(problem).points.tolist() == [[10, 1], [19, 2], [25, 3]]


def test_a_column_called_changes_keeps_its_name(read):
    assert read(PLANS.replace("benefit", "changes")).criteria == ("changes", "plan changes")


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        (PLANS.replace("B,3,9,", "B,3,9,maybe"), {}, "'maybe' is neither yes nor no"),
        (PLANS, {"near": "last yaer"}, "there is no column 'last yaer'"),
        (PLANS, {"quantity": "cost", "weights": "cost"}, "row 2 has the quantity 4"),
        (PLANS, {"criteria": [f"{k} * benefit" for k in range(1, 7)]}, "name five at most"),
        (PLANS, {"rules": "changes <= 1 per item"}, "only the whole total"),
    ],
)
def test_refusals(read, text, flags, message):
    with pytest.raises(InputError, match=message):
        read(text, **flags)

"""`A or B` in a column of needs."""

import itertools

import pandas as pd
import pytest

import bikp


def read(cell, role="needs", names="XABC", costs=(1, 1, 1, 1), **settings):
    table = pd.DataFrame({"name": list(names), "cost": costs, "gain": 1, "links": [cell, "", "", ""]})
    if settings.get("quantity"):
        table["most"] = [3, 2, 1, 1]
    return bikp.read_knapsack(table, 9, **{role: "links"}, **settings)


def allows(problem, counts):
    return all(rule.values @ [counts[k] for k in rule.items] <= rule.at_most for rule in problem.rules)


@pytest.mark.parametrize(
    ("cell", "is_met"),
    [
        ("A or B", lambda a, b, c: a or b),
        ("a  OR b or C or A", lambda a, b, c: a or b or c),
        ("A or B; C", lambda a, b, c: (a or b) and c),
        ("C; A or B", lambda a, b, c: (a or b) and c),
        ("A or B, B or C", lambda a, b, c: (a or b) and (b or c)),
    ],
)
def test_any_alternative_serves_every_copy(cell, is_met):
    problem = read(cell, quantity="most")
    for x, *others in itertools.product(range(4), range(3), range(2), range(2)):
        assert allows(problem, [x, *others]) == bool(not x or is_met(*others))


@pytest.mark.parametrize(
    ("cell", "names", "needed"),
    [
        ("A or B", ["X", "A", "B", "A or B"], [3]),
        ("Tea or coffee or Juice", ["X", "Tea", "Tea or coffee", "Juice"], [2, 3]),
        ('Roads, north or "Bridge; old"', ["X", "Roads, north", "Bridge; old", "C"], [1, 2]),
        ("OR", ["X", "WA", "OR", "CA"], [2]),
        ("WA or OR", ["X", "WA", "OR", "CA"], [1, 2]),
    ],
)
def test_real_names_win(cell, names, needed):
    (rule,) = read(cell, names=names).rules
    assert rule.items.tolist() == [0, *needed]


def test_alternatives_that_are_left_out():
    with pytest.warns(bikp.InputWarning, match="left out"):
        assert read("A or B", costs=[1, None, 1, 1], skip_incomplete=True).rules_in_words() == ["X needs B"]
    with pytest.warns(bikp.InputWarning, match="left out"):
        assert read("A or B", costs=[1, None, None, 1], skip_incomplete=True).items == ("C",)


@pytest.mark.parametrize(
    ("cell", "role", "cause"),
    [
        ("A or B", "excludes", "'or' is only for needs"),
        ("A or D", "needs", "there is no item 'D'"),
        ("A or none", "needs", "there is no item 'none'"),
        ("A or", "needs", "an item on each side"),
        ("A or X", "needs", "one of its own alternatives"),
        ("A, B or C", "needs", "could mean two things"),
        ("A, B, or C", "needs", "could mean two things"),
    ],
)
def test_unclear_alternatives_are_refused(cell, role, cause):
    with pytest.raises(bikp.InputError, match=f"column 'links'.*{cause}"):
        read(cell, role)

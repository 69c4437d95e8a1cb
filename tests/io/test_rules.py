import io

import pandas as pd
import pytest

import bikp
from bikp.io.typed_rules import rules_in_file

pytestmark = pytest.mark.filterwarnings("error")
TABLE = """name,cost,gain,jobs,Home Club,must,after,against,most
A,4,9,1,Reds,,B,,1
B,2,1,1, reds ,no,,,2
"C, Inc",3,5,8,Blues,,,A,3
D,1,2,2,Blues,x,,,1
E,2,7,0,,FALSE,"c, inc; D",,2
"""
LINKS = {"required": "must", "needs": "after", "excludes": "against"}


def read(*rules, capacity=9, text=TABLE, criteria=("gain", "jobs"), **more):
    table = pd.read_csv(io.StringIO(text), dtype=str).rename(columns={} if "required" in more else {"must": "note"})
    return bikp.read_knapsack(table, capacity, criteria, rules=rules, **more)


@pytest.mark.parametrize(
    ("rule", "words", "points"),
    [
        ("count = 2", "exactly 2 items", [[7, 10], [14, 9], [16, 1]]),
        ("  COUNT<=1  per home  club", "at most 1 item for each Home Club (2 sets, and 1 item in none)", [[21, 9]]),
        ("count = 0 where 'Home Club' = REDS", "exactly 0 items where Home Club is REDS", [[14, 10]]),
        ('count == 0 where item = "C, Inc"', "exactly 0 items where name is C, Inc", [[19, 4]]),
        (
            "cost ≤ 3.5 per home club",
            "total cost at most 3.5 for each Home Club (2 sets, and 1 item in none)",
            [[13, 9]],
        ),
        ("jobs >= 11", "total jobs at least 11", [[16, 11]]),
    ],
)
def test_typed_rules(rule, words, points):
    problem = read(rule)
    assert problem.rules_in_words() == [words]
    assert bikp.solve(problem).points.tolist() == points


def test_columns_of_rules():
    problem = read(**LINKS)
    assert problem.rules_in_words() == [
        "D is required",
        "A needs B",
        "E needs C, Inc",
        "E needs D",
        "C, Inc excludes A",
    ]
    assert bikp.solve(problem).points.tolist() == [[15, 11]]
    front = bikp.solve(read(**LINKS, quantity="most", capacity=10))
    assert front.solutions.tolist() == [[0, 0, 3, 1, 0], [0, 0, 2, 1, 1], [0, 1, 1, 1, 2]]


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("cots <= 3", "no column 'cots'; the nearest is 'cost'"),
        ("count <= 1 per home clb", "the nearest is 'Home Club'"),
        ("count <= 1 where home club = Red", "no row has Home Club = 'Red'; the nearest is '[Rr]eds'"),
        ("count at most 3 for each name", "the nearest is 'count <= 3 per name'"),
        ("count <= 3 pre name", "the nearest is 'count <= 3 per name'"),
        ("count <= three", "'three' is not a number"),
        ("cost <= 1,500", "could be 1.5 or 1500"),
        ("cost <= 30%", "30% of what"),
        ("name <= 3", "holds no numbers"),
        ("__import__('os')", "a rule is .* TOTAL"),
    ],
)
def test_a_wrong_rule_is_quoted_with_the_nearest_spelling(rule, cause):
    with pytest.raises(bikp.InputError, match=cause) as caught:
        read(rule)
    assert rule in str(caught.value)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        (",B,,1", ",Bb,,1", "row 0, column 'after': there is no item 'Bb'$"),
        ("\nD,", "\nB,", r"several items are called 'B'; write 'B \(row 1\)' or 'B \(row 3\)'"),
        (",x,", ",maybe,", "'maybe' is neither yes nor no"),
        (",,,A,3", ',,,"C, Inc",3', "excludes itself"),
        (",A,3", ",A,2.5", "must be a whole number"),
        ("D,1,2", "D,1,", "a required item cannot be left out"),
    ],
)
def test_a_wrong_cell_of_a_rule_column(old, new, cause):
    with pytest.raises(bikp.InputError, match=cause):
        read(text=TABLE.replace(old, new), **LINKS, quantity="most", skip_incomplete=True)


def test_skipping_a_row_skips_those_that_need_it():
    with pytest.warns(bikp.InputWarning, match="left out") as caught:
        assert read(text=TABLE.replace("B,2,1", "B,,1"), **LINKS, skip_incomplete=True).items == ("C, Inc", "D", "E")
    assert [str(warning.message)[-1] for warning in caught] == ["1", "0"]


def test_a_conflict_is_named_in_the_users_words():
    with pytest.raises(bikp.Infeasible) as caught:
        bikp.solve(read("jobs >= 1", "count >= 1 where name = A", "cost <= 5 per Home Club", **LINKS))
    assert set(caught.value.conflict) == {"count >= 1 where name = A", "cost <= 5 per Home Club", "A needs B"}
    assert "(for Home Club " in str(caught.value)


def test_a_column_of_rules_without_its_flag_is_pointed_out():
    table = pd.DataFrame({"name": ["A", "B"], "cost": [1, 1], "gain": [1, 2], "Required?": ["yes", ""]})
    with pytest.warns(bikp.InputWarning, match="add required='Required\\?'"):
        assert bikp.solve(bikp.read_knapsack(table, 1)).points.tolist() == [[2]]


def test_capacity_is_optional_and_roles_follow_the_rules():
    table = pd.DataFrame({"name": ["A", "B"], "cost": [1, 3], "gain": [1, 2], "year": [2026, 2027]})
    assert bikp.solve(bikp.read_knapsack(table, rules="count = 1 per year")).points.tolist() == [[3]]
    assert bikp.solve(bikp.read_knapsack(table.iloc[:, :3], minimize="cost")).points.tolist() == [
        [0, 0],
        [1, 1],
        [3, 2],
        [4, 3],
    ]
    assert bikp.solve(bikp.read_knapsack(table[["name", "gain"]], rules="count <= 1")).points.tolist() == [[2]]
    assert bikp.read_knapsack(table, 4, rules="year <= 3000").criteria == ("gain",)
    with pytest.raises(bikp.InputError, match="count could be the column"):
        bikp.read_knapsack(table.rename(columns={"year": "Count"}), rules="count <= 1")


def test_a_file_of_rules(tmp_path):
    (path := tmp_path / "rules").write_text(
        '# all\r\n\r\n count = 2 #two\ncount = 1 where id = #3 # c\ncount = 0 where a = "b # c"', "utf-16"
    )
    assert rules_in_file(path) == ["count = 2", "count = 1 where id = #3", 'count = 0 where a = "b # c"']

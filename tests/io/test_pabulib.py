"""Pabulib's .pb files. All of these are made up."""

import pytest

import bikp

TOWN = """META
key;value
description;Example town
budget;100
vote_type;approval
PROJECTS
project_id;cost;votes;name
1;60;3;Benches
2;50;2;Trees
3;50;2;Lamps
VOTES
voter_id;vote
1;1,2
2;1,3
3;1,2,3
"""
UNCOUNTED = TOWN.replace("votes;", "selected;")
POINTS = UNCOUNTED.replace("approval", "cumulative").split("voter_id")[0] + "voter_id;vote;points\n1;1,2;3,1\n2;2;2.5\n"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "town.pb"


@pytest.fixture
def read(path):
    def read(text, **settings):
        path.write_bytes(text.encode())
        return bikp.read_knapsack(path, **settings)

    return read


@pytest.mark.parametrize(
    "text",
    [
        TOWN,
        "\ufeff" + TOWN.replace("\n", "\r\n"),
        TOWN.replace("META", "meta").replace("PROJECTS", "\nprojects").replace(";", "; "),
        TOWN.replace("\n", ";;\n"),
        TOWN.replace("budget;100", "budget;100,00").replace("Example town", 'a; "b'),
        TOWN.split("VOTES")[0],
        TOWN.replace("key;value\n", ""),
        TOWN.replace("key;value\ndescription;Example town\n", ""),
    ],
)
def test_the_budget_and_the_votes_come_from_the_file(read, text):
    problem = read(text)
    assert (problem.items, problem.criteria, problem.capacity) == (("Benches", "Trees", "Lamps"), ("votes",), 100)
    assert bikp.solve(problem).points.tolist() == [[4]]
    assert read(text, capacity=60).capacity == 60


@pytest.mark.parametrize(
    ("cell", "name"),
    [
        ('"Oak; ""old"" elm"', 'Oak; "old" elm'),
        ('"""Oak"" "', '"Oak"'),
        ("Oak; elm", "Oak; elm"),
        ('"Oak" lane', '"Oak" lane'),
        ('"Oak', '"Oak'),
        ('"Oak\nlane"', "Oak lane"),
        ("Total", "Total"),
        ("", "2"),
    ],
)
def test_names(read, cell, name):
    assert read(TOWN.replace("Trees", cell).replace("Lamps", 'Lamps 2"')).items == ("Benches", name, 'Lamps 2"')


def test_a_table_with_the_title_meta_is_no_election(read):
    assert read("Meta\nname,cost,value\nA,1,2\nB,3,4\n", capacity=3).items == ("A", "B")


def test_missing_and_repeated_names(read):
    assert read(TOWN.replace(";name", ";category")).items == ("1", "2", "3")
    assert read(TOWN.replace("Trees", "Lamps")).items == ("Benches", "Lamps (row 9)", "Lamps (row 10)")


def test_the_score_goes_before_the_votes_and_other_columns_serve(read):
    text = TOWN.replace("votes;name", "votes;score").replace("Benches", "9").replace("Trees", "1").replace("Lamps", "2")
    assert read(text).profits.tolist() == [[9, 1, 2]]
    assert read(text, criteria=["votes", "score"]).criteria == ("votes", "score")
    assert bikp.solve(read(text, rules="count = 0 where project_id = 1")).points.tolist() == [[3]]


@pytest.mark.parametrize(
    ("text", "criterion", "totals"),
    [
        (UNCOUNTED + "4;3,3\n5;\n", "votes", [3, 2, 3]),
        (UNCOUNTED.replace("approval", "ordinal"), "score", [7, 3, 2]),
        (UNCOUNTED.replace("approval", "ordinal\nmax_length;5"), "score", [7, 3, 2]),
        (UNCOUNTED.replace("approval", "ordinal\nscoring_fn;other"), "votes", [3, 2, 2]),
        (POINTS, "score", [3, 3.5, 0]),
        (POINTS.replace("cumulative", "scoring\ndefault_score;-1"), "score", [2, 3.5, -2]),
    ],
)
def test_missing_columns_are_counted_from_the_ballots(read, text, criterion, totals):
    with pytest.warns(bikp.InputWarning, match=f"counted from . ballots: '{criterion}'"):
        problem = read(text)
    assert (problem.criteria, problem.profits.tolist()) == ((criterion,), [totals])


def test_a_file_that_is_cut_short_gets_a_warning(read):
    with pytest.warns(bikp.InputWarning, match="num_projects is 4, but the file has 3 projects"):
        read(TOWN.replace("budget", "num_projects;4\nbudget"))
    with pytest.warns(bikp.InputWarning, match="no ballots to count"):
        read(UNCOUNTED.split("VOTES")[0])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TOWN.replace("budget;100", "budget;lots"), "line 4: the budget must be a number"),
        (TOWN.replace("budget;100", "budget;1,500"), "line 4: .* could be 1.5 or 1500"),
        (TOWN.replace("budget;100\n", ""), "`capacity` needs one number"),
        (TOWN.split("PROJECTS")[0], "ends at line 5 without a line PROJECTS"),
        (TOWN + TOWN, "line 16: the section META"),
        (TOWN.replace("2;50", "1;50"), "line 9: project '1' is already in line 8"),
        (TOWN.replace("2;50", "2;x"), "row 9, column 'cost'"),
        (TOWN.replace("votes;name", "name;votes").replace("2;Trees", "a;b;2"), "line 9: the row has 5 cells"),
        (UNCOUNTED.replace("2;1,3", "2;1,7"), "line 14: the ballot lists '7'"),
        (POINTS.replace("3,1", "3"), "line 13: the ballot lists 2 projects, but has points for 1"),
        (POINTS.replace("3,1", "3,x"), "line 13: each of the points"),
        (POINTS.replace(";points", ";age"), "line 12: .* without a column 'points'"),
    ],
)
def test_bad_files_are_refused_with_the_line(read, text, cause):
    with pytest.raises(bikp.InputError, match=cause):
        read(text)


def test_assign_reads_it_too(path):
    path.write_text(TOWN.replace("Lamps", "Total"))
    assert bikp.assign(bikp.read_grouped(path, [60, 50, 50])).reward == 7

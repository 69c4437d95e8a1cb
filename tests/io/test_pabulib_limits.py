"""What a Pabulib file says may be funded, and how much each ballot counts. All of these are made up."""

import itertools
import random
import warnings

import pytest

import bikp

THRESHOLD = "min_project_score_threshold;30\n"
VOTED = "project_id;cost;votes;name\n1;60;50;Pool\n2;40;20;Mural\n3;35;10;Bench\n4;90;55;Library\n"
CATEGORIES = "categories;green,sport\nbudget_per_category;40,60\n"
SORTED = "project_id;cost;votes;category;name\n1;50;50;green;Trees\n2;40;30;green;Pond\n3;50;20;sport;Pitch\n"
BALLOTS = "project_id;cost\n1;10\n2;10\nVOTES\nvoter_id;vote;points;vote_strength\n1;1;3;5\n2;2,1;2,1;\n3;2;1;0.5\n"


@pytest.fixture
def read(tmp_path):
    def read(meta, projects, budget="budget;100\n", **settings):
        (tmp_path / "town.pb").write_text(f"META\nkey;value\n{budget}{meta}PROJECTS\n{projects}")
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            problem = bikp.read_knapsack(tmp_path / "town.pb", **settings)
        return problem, " ".join(str(warning.message) for warning in caught)

    return read


def best(problem):
    return bikp.solve(problem).points.item()


def test_a_project_below_the_threshold_is_not_funded(read):
    problem, notices = read(THRESHOLD, VOTED)
    assert (best(problem), problem.rule_names, notices) == (55, ["threshold of eligibility"], "")
    assert best(read(THRESHOLD, VOTED.replace(";20;", ";30;"))[0]) == 80
    assert best(read(THRESHOLD, VOTED, criteria="count")[0]) == 1
    assert best(read(THRESHOLD, VOTED.replace("60;50", ";50"), skip_incomplete=True)[0]) == 55
    with pytest.raises(bikp.InputError, match="needs one number"):
        read(THRESHOLD, VOTED, budget="")


def test_each_category_keeps_its_budget(read):
    problem, notices = read(CATEGORIES, SORTED)
    assert (best(problem), notices) == (50, "")
    assert bikp.explain(problem).limits["gain_without"].tolist() == [0, 30, 0]
    assert problem.rule_names == ["budget for category green", "budget for category sport"]


@pytest.mark.parametrize("seed", range(10))
def test_all_limits_together_agree_with_brute_force(read, seed):
    draw = random.Random(seed)
    rows = [(draw.randint(5, 40), draw.randint(25, 40), draw.choice(["a", "b", "a,b"]), draw.choice("NS"))]
    rows += [(draw.randint(5, 40), draw.randint(25, 40), draw.choice("ab"), draw.choice("NS")) for _ in range(7)]
    meta = THRESHOLD + "categories;a,b\nbudget_per_category;40,70\nneighborhoods;N,S\nbudget_per_neighborhood;60,45\n"
    lines = [";".join(map(str, (k, *row))) for k, row in enumerate(rows)]
    plans = [
        plan
        for size in range(9)
        for plan in itertools.combinations([row for row in rows if row[1] >= 30], size)
        if all(
            sum(row[0] for row in plan if part in row[2] + row[3]) <= most
            for part, most in {"": 100, "a": 40, "b": 70, "N": 60, "S": 45}.items()
        )
    ]
    problem, _ = read(meta, "\n".join(["project_id;cost;votes;category;neighborhood", *lines]))
    assert best(problem) == max(sum(row[1] for row in plan) for plan in plans)


@pytest.mark.parametrize(
    ("vote_type", "totals"), [("approval", [6, 1.5]), ("cumulative", [16, 2.5]), ("ordinal", [6, 2.5])]
)
def test_a_ballot_counts_by_its_strength(read, vote_type, totals):
    problem, notices = read(f"vote_type;{vote_type}\n", BALLOTS)
    assert problem.profits.tolist() == [totals] and "vote_strength" in notices


@pytest.mark.parametrize(
    ("meta", "projects", "notice"),
    [
        ("max_length;3\nmax_sum_cost_per_category;5,5\nmax_project_cost;90\nrule;greedy\n", VOTED, ""),
        ("max_project_cost;80\n", VOTED, "line 4: max_project_cost '80' is not applied"),
        ("min_project_cost;40\n", VOTED, "min_project_cost '40' is not applied"),
        ("budget_per_district;4,5\n", VOTED, "budget_per_district '4,5' is not applied"),
        ("leftover_budget;Fund one more in part\n", VOTED, "leftover_budget"),
        ("rule;greedy-exclusive\n", VOTED, "further conditions"),
        (CATEGORIES, VOTED, "no column 'category'"),
        (CATEGORIES.replace(",sport", ""), SORTED, "it has 2 amounts, but categories lists 1"),
        (CATEGORIES, SORTED.replace("sport", "play"), "limits 1 of the projects, such as one in 'play'"),
        (THRESHOLD, "project_id;cost;worth\n1;2;3\n", "min_project_score_threshold '30' is not applied"),
    ],
)
def test_a_limit_that_is_not_applied_is_named(read, meta, projects, notice):
    notices = read(meta, projects)[1]
    assert notice in notices if notice else not notices


@pytest.mark.parametrize(
    ("meta", "projects", "message"),
    [
        ("num_projects;HUGE\n", VOTED, "line 4: the num_projects must be a number"),
        ("num_votes;HUGE\n", BALLOTS, "num_votes must be a number"),
        ("vote_type;cumulative\n", BALLOTS.replace(";3;5", ";HUGE;5"), "points must be a number"),
        ("", BALLOTS.replace(";3;5", ";3;HUGE"), "vote_strength must be a number"),
        ("", BALLOTS.replace(";3;5", ";3;-5"), "vote_strength cannot be negative"),
        (CATEGORIES.replace("40", "some"), SORTED, "each budget_per_category must be a number"),
        (THRESHOLD + THRESHOLD.replace("30", "40"), VOTED, "differs from that in line 4"),
    ],
)
def test_bad_numbers_are_refused(read, meta, projects, message):
    with pytest.raises(bikp.InputError, match=message):
        read(meta.replace("HUGE", "9" * 5000), projects.replace("HUGE", "9" * 5000))

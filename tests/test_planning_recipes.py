"""Runs the docs' recipes as printed, and checks each answer against its plain meaning by brute force."""

import os
import re
import shutil
from fractions import Fraction
from itertools import product

import numpy as np
import pandas as pd
import pytest
from in_process import run_commands
from oracles import subsets

import bikp

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the recipes are for a POSIX shell")


@pytest.fixture
def follow(repository, tmp_path, monkeypatch):
    shutil.copytree(repository / "data" / "examples", tmp_path / "data" / "examples")
    monkeypatch.chdir(tmp_path)

    def follow(heading, output, doc="recipes.md"):
        page = (repository / "docs" / doc).read_text(encoding="utf-8")
        (section,) = (section for section in page.split("\n## ") if section.startswith(heading))
        run_commands("".join(re.findall(r"```sh\n(.*?)```", section, re.DOTALL)))
        return pd.read_csv(f"scratch/{output}.csv")

    return follow


def best_with_savings(table, kept):
    """Each year adds 2.5 million to this share of what was left."""
    choices = subsets(len(table))
    purse, is_solvent = np.zeros(len(choices)), np.ones(len(choices), bool)
    for year in ("FY27", "FY28", "FY29"):
        purse = kept * purse + 2_500_000 - choices @ table[year].to_numpy()
        is_solvent &= purse >= 0
    return (choices @ table.benefit.to_numpy())[is_solvent].max()


def test_budgets_with_carry_over(follow):
    found, table = follow("Budgets with", "carry_over").benefit.item(), pd.read_csv("data/examples/capital.csv")
    assert found == best_with_savings(table, 1) > best_with_savings(table, 0)


def benefits_under_the_policy(table):
    """Every choice that obeys capital.rules, and its benefit."""
    choices, years = subsets(len(table)), table[["FY27", "FY28", "FY29"]].to_numpy()
    spend, tenths = years.sum(axis=1), (10 * table.score).round().to_numpy()
    obeys = ((choices @ years).cumsum(axis=1) <= [2_500_000, 5_000_000, 7_500_000]).all(axis=1)
    obeys &= 100 * (choices @ (spend * (table.deprived == "yes").to_numpy())) >= 45 * (choices @ spend)
    obeys &= choices @ (tenths - 40) >= 0
    return choices[obeys], choices[obeys] @ table.benefit.to_numpy()


def test_what_an_item_would_displace(follow):
    found, table = follow("What an item", "with_library", "explain.md"), pd.read_csv("data/examples/capital.csv")
    choices, benefits = benefits_under_the_policy(table)
    has_library = choices @ (table.project == "Library wing").to_numpy() > 0
    assert found.benefit.item() == benefits[has_library].max() < benefits.max()
    assert "Library wing" in found["items"].item()


def test_a_given_plan_comes_with_the_best_one(follow):
    found, table = follow("A given plan", "last", "explain.md"), pd.read_csv("data/examples/capital.csv")
    assert found.chosen.tolist() == (table["last plan"] == "yes").tolist()
    assert found.best @ table.benefit == benefits_under_the_policy(table)[1].max()
    assert (found.loss[found.best != found.chosen] == 0).all()


def test_choosing_a_start_year(follow):
    found = follow("Choosing a start", "start_year")
    assert found["items"].item() == "Bridge from FY28; School from FY27; Park in FY29"
    assert found.benefit.item() == 1400 + 1700 + 430


def test_a_bonus_for_a_pair(follow):
    assert follow("A bonus", "bonus").benefit.item() == 70 + 25 + 40


@pytest.mark.parametrize(("loss", "best"), [(10, 120), (30, 110)])
def test_a_pair_that_overlaps(loss, best):
    table = pd.DataFrame({"cost": [60, 30, 90, 0], "benefit": [70, 60, 110, -loss], "overlap": [1, 1, 0, -1]})
    assert bikp.solve(bikp.read_knapsack(table, 100, "benefit", rules="overlap <= 1")).points.item() == best


def test_benefit_against_budget(follow):
    front, table = follow("Benefit against", "budgets"), pd.read_csv("data/examples/projects.csv")
    costs, benefits = (subsets(len(table)) @ table[name].to_numpy() for name in ("cost", "benefit"))
    for budget in (0, 250_000, 900_000, 10**7):
        assert front[front.cost <= budget].benefit.iloc[-1] == benefits[costs <= budget].max()


@pytest.fixture
def recipe(repository, monkeypatch, capsys):
    monkeypatch.chdir(repository)

    def recipe(heading, function):
        """Run the section's Python, which must print what its comment says."""
        page = (repository / "docs" / "recipes.md").read_text(encoding="utf-8")
        (section,) = (section for section in page.split("\n## ") if section.startswith(heading))
        (code,), names = re.findall(r"```python\n(.*?)```", section, re.DOTALL), {}
        exec(code, names)
        assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*  # (.*)", code, re.MULTILINE)
        return names[function]

    return recipe


def least_largest_load(weights, bins):
    return min(np.bincount(places, weights).max() for places in product(range(bins), repeat=len(weights)))


def test_even_loads(recipe):
    even_loads, rng = recipe("Even loads", "even_loads"), np.random.default_rng(0)
    for _ in range(25):
        weights, bins = (rng.integers(1, 60, rng.integers(1, 7)) / 4).tolist(), int(rng.integers(1, 4))
        places = even_loads(weights, bins).knapsack_of
        assert places.max() < bins and np.bincount(places, weights).max() == least_largest_load(weights, bins)


def test_the_fewest_bins(recipe):
    fewest_bins, rng = recipe("The fewest bins", "fewest_bins"), np.random.default_rng(0)
    for _ in range(25):
        weights = rng.integers(1, 13, rng.integers(1, 7)).tolist()
        loads = np.bincount(fewest_bins(weights, 12).knapsack_of, weights)
        assert loads.max() <= 12 and (len(loads) == 1 or least_largest_load(weights, len(loads) - 1) > 12)
    with pytest.raises(ValueError, match="larger than a bin"):
        fewest_bins([3, 13], 12)


def test_the_nearest_to_several_targets(recipe):
    nearest, rng = recipe("The nearest", "nearest"), np.random.default_rng(0)
    for _ in range(25):
        count, size = rng.integers(1, 4), rng.integers(1, 9)
        amounts, targets = rng.integers(-5, 30, (count, size)), rng.integers(-10, 90, count)
        least = np.abs(subsets(size) @ amounts.T - targets).sum(axis=1).min()
        assert np.abs(amounts @ nearest(amounts, targets) - targets).sum() == least


def test_the_best_ratio(recipe):
    best_ratio, rng = recipe("The best ratio", "best_ratio"), np.random.default_rng(0)
    for _ in range(25):
        table = pd.DataFrame({"benefit": rng.integers(0, 30, 8), "cost": rng.integers(5, 20, 8)})
        totals, chosen = best_ratio(table, 20, 45)
        every = (subsets(8) @ table.to_numpy()).tolist()
        assert totals.tolist() == (chosen @ table.to_numpy()).tolist() and 20 <= totals[1] <= 45
        assert Fraction(*totals.tolist()) == max(Fraction(*own) for own in every if 20 <= own[1] <= 45)


def test_a_clinics_commands(follow, repository):
    page = (repository / "docs" / "schedules.md").read_text(encoding="utf-8")
    run_commands("".join(re.findall(r"```sh\n(.*?)```", page, re.DOTALL)))
    assert pd.read_csv("scratch/overtime.csv").reward.tolist() == [2, 3]

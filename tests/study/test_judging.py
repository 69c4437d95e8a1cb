"""The rules for findings, on made-up evidence and then on the committed results."""

import importlib
import math

import numpy as np
import pandas as pd
import pytest

from bikp.study import claims, judging
from bikp.study.claims import DEPENDS, MARGINS, REPRODUCED, VERDICTS, Claim, Ledger
from bikp.study.findings import all_claims, all_findings
from bikp.study.judging import Finding, Interval, all_of, interval, judge_table, share


def table_of(papers, noise, rng=None, count=100):
    """Our samples have a mean of 100, and the paper's are said to have 30 instances."""
    ledger, rng = Ledger("cores"), rng or np.random.default_rng(0)
    ledger.published = {Claim("Table", str(row), "mean"): f"{value:.2f}" for row, value in enumerate(papers)}
    for cell in ledger.published:
        ledger.statistic(cell, rng.normal(100, noise, count), 30)
    return ledger, judge_table(ledger, list(ledger.published))


@pytest.mark.parametrize(
    ("papers", "noise", "verdict", "words"),
    [
        ([99, 101, 100], 10, "reproduced", "25% would have shown"),
        ([95, 105], 95, "inconclusive", "could hide"),
        ([78, 127, 100, 101, 99], 70, "inconclusive", "a row is over 25% off"),
        ([108] * 3, 10, "differs", "8% lower"),
        ([14] * 3, 10, "differs", "times as large"),
        ([88, 113.5, 100], 10, "differs", "one row"),
    ],
)
def test_a_table_is_judged_as_a_whole(papers, noise, verdict, words):
    table = table_of(papers, noise)[1]
    assert table.verdict == verdict and words in table.sentence


def test_rows_that_all_lean_one_way_differ_although_each_passes():
    ledger, table = table_of([102] * 8, 10, count=2000)
    assert set(ledger.frame().verdict) == {"reproduced"}
    assert (table.verdict, table.lower) == ("differs", 8) and "2% lower" in table.sentence


def test_a_true_table_seldom_differs():
    rng = np.random.default_rng(1)
    tables = [table_of(rng.normal(100, 20, (3, 30)).mean(axis=1), 20, rng, 30)[1] for _ in range(100)]
    assert np.mean([table.verdict == "differs" for table in tables]) < 0.1


def test_a_table_from_another_run_is_not_testable():
    assert table_of([1, 1], 10, count=3)[1].verdict == "not testable"


def test_a_claim_in_words_needs_its_whole_interval():
    assert [Interval(2, 1, 3).verdict(above=limit) for limit in (0, 2, 3)] == ["reproduced", "inconclusive", "differs"]
    assert share(60, 60).low < 0.95 and interval([1.0]).verdict(above=0) == "inconclusive"
    assert all_of(["reproduced", "inconclusive"]) == "inconclusive" and all_of([]) == "not testable"


def test_no_cell_counts_twice():
    ledger, _ = table_of([100], 10)
    ledger.find(Finding("one", "", "", "", REPRODUCED, "", cells=list(ledger.published)))
    with pytest.raises(ValueError, match="already counts"):
        ledger.find(Finding("two", "", "", "", REPRODUCED, "", cells=list(ledger.published)))


def test_no_margin_is_wider_than_half_and_double():
    assert all(1 < margin <= 2 for margin in MARGINS.values())


def moved(printed, factor):
    """At least that far off, with the same decimals. Zero moves to the next printed value."""
    decimals = len(printed.partition(".")[2])
    units = round(float(printed) * 10**decimals)
    rounded = math.ceil(units * factor) if factor > 1 else math.floor(units * factor)
    return f"{(rounded if units else 1) / 10**decimals:.{decimals}f}"


@pytest.mark.parametrize("power", [1, -1])
@pytest.mark.parametrize("study", ["grouped"])
@pytest.mark.slow
def test_no_tick_survives_a_material_change_of_the_papers_values(repository, monkeypatch, study, power):
    cells = all_claims(study, repository).query("margin != ''")
    changes = {Claim(*row[:3]): moved(row.paper, float(row.margin) ** power) for row in cells.itertuples(index=False)}
    changed = claims.published(study) | changes
    monkeypatch.setattr(claims, "published", lambda _: changed)
    ledger = importlib.import_module(f"bikp.study.verdicts.{study}").judge_committed()
    ticked = {Claim(*row[:3]) for row in cells.itertuples(index=False) if row.verdict in (REPRODUCED, DEPENDS)}
    assert ticked and ticked <= set(ledger.entries)
    assert [cell for cell in ticked if ledger.entries[cell]["verdict"] in (REPRODUCED, DEPENDS)] == []
    agreed = all_findings(study, repository).query(f"verdict in {[REPRODUCED, DEPENDS]}").key
    resting = [ledger.findings[key] for key in agreed if key in set(cells.finding)]
    assert resting and [own.key for own in resting if own.verdict in (REPRODUCED, DEPENDS)] == []


def test_every_committed_finding_is_whole(repository):
    found = pd.concat(all_findings(study, repository) for study in ("grouped",))
    assert found.key.is_unique and found.verdict.isin(VERDICTS).all() and found.kind.isin(judging.KINDS).all()
    assert (found[["source", "claim", "ours", "sentence"]] != "").all(axis=None)
    assert not (found.sentence == judging.OTHER_RUN).any()
    assert found.cause.str.match("$|Shown|Plausible|Unknown").all()

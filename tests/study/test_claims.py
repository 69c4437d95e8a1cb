import numpy as np
import pandas as pd
import pytest

from bikp.study import claims
from bikp.study.claims import Claim, Ledger, published
from bikp.study.verify import STUDIES

CLAIM = ("Table", "row")


def verdict(paper, judge):
    ledger = Ledger("cores")
    ledger.published = {Claim(*CLAIM): paper}
    judge(ledger)
    return ledger.frame().verdict.item()


def test_an_example_must_match_to_the_printed_digits():
    assert verdict("0.25", lambda ledger: ledger.example(CLAIM, 0.2549)) == "reproduced"
    assert verdict("0.250", lambda ledger: ledger.example(CLAIM, 0.2549)) == "differs"


def test_about_one_true_statistic_in_twenty_misses(monkeypatch):
    monkeypatch.setattr(claims, "RESAMPLES", 200)
    samples = np.random.default_rng(0).normal(size=(300, 2, 30))
    verdicts = [
        verdict(f"{theirs.mean():.4f}", lambda ledger, ours=ours: ledger.statistic(CLAIM, ours, 30))
        for ours, theirs in samples
    ]
    assert 0.02 < verdicts.count("differs") / len(verdicts) < 0.1


def test_a_run_unlike_the_papers_gets_no_verdict():
    assert verdict("1", lambda ledger: ledger.statistic(CLAIM, [1] * 29, 30)) == "not testable"
    assert verdict("1", lambda ledger: ledger.statistic(CLAIM, [1] * 30, 30, comparable=False)) == "not testable"
    assert verdict("stated", lambda ledger: ledger.statement(CLAIM, True, "", comparable=False)) == "not testable"


@pytest.mark.parametrize("study", STUDIES)
def test_every_published_value_has_a_committed_verdict(repository, study):
    paths = repository.glob(f"data/results/{study}/*/claims.csv")
    ledger = pd.concat(pd.read_csv(path, dtype=str, keep_default_na=False) for path in paths)
    judged = [(Claim(*row[:3]), row.paper) for row in ledger.itertuples(index=False)]
    assert set(judged) == set(published(study).items())
    assert ((ledger.verdict == "reproduced") == (ledger.reason == "")).all()

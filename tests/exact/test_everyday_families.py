"""The families of everyday work: HiGHS finds the same optima, and the targets can be missed."""

import numpy as np
import pandas as pd
import pytest

import bikp
from bikp.study.benchmarks.everyday import first_criterion
from bikp.study.benchmarks.families import load_case
from bikp.study.benchmarks.jobs import JOBS
from bikp.study.benchmarks.measures import sampled_steps
from bikp.study.benchmarks.peers import best_reaching
from bikp.study.book.everyday import targets

SMALL = {"everyday": ("everyday", 5), "steps": ("steps, 8", 0), "batches": ("batches, 2", 0), "blend": ("blend, 2", 0)}


@pytest.mark.parametrize("family", ["everyday", *JOBS])
def test_highs_agrees_on_a_small_instance(family):
    # This portfolio counts in thousands. With cents, HiGHS's tolerances are wider than a step of one unit.
    problem = load_case(*SMALL.get(family, (f"{family}, 40", 0)))
    front = bikp.solve(problem)
    points = np.unique(front.archive.points, axis=0)
    bounds, ours = sampled_steps(points, 2)
    assert front.complete and points.any()
    assert [best_reaching(problem, bound) for bound in bounds] == [(best, True) for best in ours]
    assert best_reaching(first_criterion(problem), []) == (points[-1, 0], True)


def test_a_quick_run_that_proves_nothing_misses_the_targets():
    run = {"case": "any", "criteria": 2, "seconds": 1, "peer_seconds": 1000, "limit": 100, "max_gap": 0.01}
    good = pd.DataFrame([run | {"complete": True, "gap": 0.0, "peak_memory_mb": 200}])
    bad = good.assign(complete=False, gap=np.inf, peer_seconds=np.nan, peak_memory_mb=3000)
    assert set(targets(1, good, good, good, good, good).verdict) == {"met"}
    assert set(targets(1, bad, bad, bad, bad, bad).verdict) == {"missed"}

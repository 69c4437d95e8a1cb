"""What bikp expects of HiGHS. `make newest` runs this on the latest release, so it compiles none of the solver."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bikp
from bikp.exact.presolve import Presolved
from bikp.exact.programs import Programs, Question
from bikp.exact.sparse import Matrix
from bikp.explaining import solver
from bikp.grouped.assignment_model import solve_assignment_model
from bikp.rules import Row
from bikp.support import highs
from bikp.support.highs import Model
from bikp.support.monitor import Monitor

PLANS = np.array(list(itertools.product((0, 1), repeat=12)))
SEEDS, CUTOFFS = st.integers(0, 10**6), st.sampled_from([False, highs.HAS_CUTOFF])


def drawn(seed):
    """Gains of either sign; rows with sides that cannot bind; and the plans that obey them."""
    rng = np.random.default_rng(seed)
    gains, dense = rng.integers(1, 60, 12) * rng.choice([1, 1, -1]), rng.integers(1, 40, (3, 12))
    lower, upper = [0, 0, int(dense[2].sum() // 4)], [*(dense[:2].sum(axis=1) // 2).tolist(), int(dense[2].sum())]
    rows = [Row(np.arange(12), *row) for row in zip(dense, lower, upper, strict=True)]
    totals = PLANS @ dense.T
    return gains, rows, PLANS[((lower <= totals) & (totals <= upper)).all(axis=1)]


def hard_model():
    weights = np.random.default_rng(0).integers(1, 999, (5, 22))
    return Model(weights.sum(axis=0) // 5 + weights[0] % 97, 1, weights, -np.inf, weights.sum(axis=1) // 2)


@pytest.fixture
def no_redundant_limits(monkeypatch):
    """With one, HiGHS's presolve has returned a wrong optimum on 12 small items. Lists the programs that were run."""
    run, programs = Model.run, []

    def checked(model):
        programs.append(lp := model.getLp())
        columns = np.arange(lp.num_col_).repeat(np.diff(lp.a_matrix_.start_))
        ends = np.array([lp.col_lower_, lp.col_upper_])[:, columns] * lp.a_matrix_.value_
        least, most = (np.bincount(lp.a_matrix_.index_, end, lp.num_row_) for end in np.sort(ends, axis=0))
        lower, upper = np.array(lp.row_lower_), np.array(lp.row_upper_)
        assert ((lower == upper) | ((lower > least) | np.isinf(lower)) & ((upper < most) | np.isinf(upper))).all()
        return run(model)

    monkeypatch.setattr(Model, "run", checked)
    return programs


@settings(max_examples=25)
@given(SEEDS, st.integers(-3, 3), CUTOFFS)
def test_a_value_to_beat_leaves_a_true_bound(seed, beyond, has_cutoff):
    gains, rows, plans = drawn(seed)
    best, matrix = int((plans @ gains).max()), Matrix.of(rows, 12)
    model = Model(gains, 1, (matrix.rows, matrix.columns, matrix.values), *matrix.limits())
    model.keep_it_simple()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(highs, "HAS_CUTOFF", has_cutoff)
        values = model.maximise(Monitor(), above=best + beyond)
    assert model.bound == max(best, best + beyond)
    assert beyond >= 0 or gains @ values.round() == best


@pytest.mark.parametrize("has_cutoff", sorted({False, highs.HAS_CUTOFF}))
def test_a_value_out_of_reach_ends_the_search_early(monkeypatch, has_cutoff):
    monkeypatch.setattr(highs, "HAS_CUTOFF", has_cutoff)
    whole, short = hard_model(), hard_model()
    for model in (whole, short):
        model.keep_it_simple()
    whole.maximise(Monitor())
    short.maximise(Monitor(), above=(above := whole.bound * 11 // 10))
    assert short.bound == above and short.getInfo().mip_node_count <= 1 < whole.getInfo().mip_node_count


def test_the_time_that_a_compilation_took_is_given_back(monkeypatch):
    whole, model = hard_model(), hard_model()
    for own in (whole, model):
        own.keep_it_simple()
    whole.maximise(Monitor())
    monkeypatch.setattr("bikp.support.monitor.clock", lambda: 0.0)  # It stands still, as while a kernel compiles.
    monitor, run, limits = Monitor(1e-6), model.run, []

    def run_and_allow_more():
        limits.append(monitor.deadline)
        status, monitor.deadline = run(), math.inf
        return status

    model.run = run_and_allow_more
    model.maximise(monitor)
    assert limits == [1e-6, math.inf] and model.solved and model.bound == whole.bound


@pytest.mark.parametrize("seed", range(12))
def test_explain_finds_the_best_from_any_start(monkeypatch, no_redundant_limits, seed):
    gains, rows, plans = drawn(seed)
    monkeypatch.setattr(solver, "_has_several_rows", lambda *_: True)
    monkeypatch.setattr(highs, "HAS_CUTOFF", highs.HAS_CUTOFF and seed % 2)
    start = plans[np.argsort(plans @ gains)[-1 - seed // 2]]
    known = solver.Answer(float(gains @ start), plan=start > 0) if seed < 10 else solver.Answer()
    answer = solver.Solver(bikp.Knapsack([gains], None, None), rows, 0.0).best(rows, known, Monitor())
    assert no_redundant_limits and answer.value == answer.bound == (plans @ gains).max() == gains @ answer.plan


@pytest.mark.parametrize("seed", range(4))
def test_solve_gives_no_redundant_limit(monkeypatch, no_redundant_limits, seed):
    gains, rows, plans = drawn(seed)
    unset = Presolved(*[None] * 10)
    problem = unset._replace(rows=rows, reference=np.zeros(12, bool), item_profits=np.array([gains, 0 * gains]))
    monkeypatch.setattr(Programs, "checked", lambda *_: None)
    anywhere = Question(0, np.zeros(2, np.int64))
    assert Programs(problem).best(Monitor(), anywhere).bound == (plans @ gains).max() and no_redundant_limits


@pytest.mark.parametrize("apart", [False, True])
def test_assign_gives_no_redundant_limit(no_redundant_limits, apart):
    problem = bikp.GroupedKnapsack([6, 5, 4, 7], [0, 0, 1, 2], [11, 4, 7], [30, 5], apart=apart)
    assert solve_assignment_model(problem.instance, Monitor()).bound == 22 and no_redundant_limits

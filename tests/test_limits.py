"""Time limits, memory and Ctrl-C hold in every phase of a run."""

import importlib
import signal
import time
import tracemalloc
from contextlib import nullcontext
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import bikp
from bikp.explaining import limits
from bikp.explaining.questions import Questions
from bikp.rules import Exclusion
from bikp.support.monitor import Monitor, supervise

CONFLICT = bikp.Knapsack([[1, 2]], None, None, rules=[bikp.Rule([1, 1], 1), bikp.Rule([1, 1], 0, 0)])
TOO_FULL = bikp.GroupedKnapsack([3, 3], [0, 1], [1, 1], [4], required=[True, True])


def press_ctrl_c(monitor):
    signal.raise_signal(signal.SIGINT)
    while not monitor.stopped:
        time.sleep(0.01)


@pytest.mark.parametrize(
    ("call", "problem"),
    [("solve", CONFLICT), ("explain", CONFLICT), ("assign", TOO_FULL), ("tradeoff", TOO_FULL)],
)
def test_ctrl_c_while_a_conflict_is_sought(monkeypatch, call, problem):
    place = ("exact.conflicts", "_needed") if problem is CONFLICT else ("grouped.exact.required", "_conflict")
    search = getattr(module := importlib.import_module(f"bikp.{place[0]}"), place[1])

    def interrupted(*arguments):
        press_ctrl_c(next(own for own in arguments if isinstance(own, Monitor)))
        return search(*arguments)

    monkeypatch.setattr(module, place[1], interrupted)
    with pytest.raises(KeyboardInterrupt) as caught:
        getattr(bikp, call)(problem)
    assert type(caught.value) is KeyboardInterrupt and isinstance(caught.value.__cause__, bikp.Infeasible)


def test_ctrl_c_at_a_memory_limit_keeps_the_result():
    def work(monitor):
        press_ctrl_c(monitor)
        raise bikp.SearchTooLarge("full", "so far")

    with pytest.raises(bikp.Interrupted) as caught:
        supervise(work, None)
    assert caught.value.result == "so far"


def test_loosening_a_rule_stops_with_the_clock_and_goes_on_from_there(monkeypatch):
    table = pd.DataFrame({"item": list("ABCDEF"), "cost": [10] * 6, "gain": [9, 8, 3, 2, 1, 1], "ward": list("ppqqrr")})
    problem = bikp.read_knapsack(table, 30, "gain", "cost", rules=["share of cost <= 65% per ward"])
    loosen, monitor, counts = limits._loosened, Monitor(), np.array([1, 0, 1, 0, 1, 0])  # noqa: SLF001
    monkeypatch.setattr(limits, "_loosened", spy := Mock(side_effect=lambda *own: monitor.stop() or loosen(*own)))
    bikp.explain(problem, counts, time_limit=0)
    assert spy.call_count == 0
    monkeypatch.setattr(Monitor, "alone", lambda own: nullcontext(own))  # It hears of a stop at once.
    questions = Questions(problem, counts, limits.limits_of(problem, counts), 0.0)
    questions.answer(monitor, 1)
    assert spy.call_count == 1 and not questions.with_more[1].is_exact
    questions.answer(Monitor(), 1)
    assert spy.call_count == 3 and questions.with_more[1][:2] == (20, 20)


def test_a_rule_that_cannot_be_loosened_exactly_has_no_such_gain(monkeypatch):
    monkeypatch.setattr(limits, "_loosened", Mock(side_effect=bikp.InputError("too large")))
    answer = bikp.explain(bikp.Knapsack([[3, 2]], None, None, rules=[bikp.Rule([5, 6], at_most=10)]))
    assert answer.complete and answer.limits["gain_without"][0] == 2 and answer.limits["gain_with_more"].isna().all()


def test_memory_follows_the_number_of_exclusions():
    size = 1000
    problem = bikp.Knapsack([[1] * size], None, None, rules=[Exclusion(k, k + 1, str(k)) for k in range(size - 1)])
    tracemalloc.start()
    try:
        limits.limits_of(problem, np.arange(size) % 2)
        assert tracemalloc.get_traced_memory()[1] < 2000 * size  # An array of counts for each would take 8,000.
    finally:
        tracemalloc.stop()

"""Rules over disjoint items, kept whole, against brute force."""

import logging

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracles import true_points
from test_wild_numbers import NO_MERGE, check_claims, rows

import bikp
from bikp.exact import settings


def regional(profits, cost, regions, hidden, kinds, pairs):
    """Floors, caps and quotas that the hidden choice obeys, and pairs that exclude each other across regions."""
    unit, rules = np.eye(len(cost), dtype=np.int64), []
    for region, kind in enumerate(kinds):
        inside = (regions == region).astype(np.int64)
        row = inside if kind == "quota" else cost * inside
        total = int(row @ hidden)
        rules.append(
            bikp.Rule(row, at_least=None if kind == "cap" else total, at_most=None if kind == "floor" else total)
        )
    rules += [bikp.Rule(unit[a] + unit[b], at_most=1) for a, b in pairs if a != b and not (hidden[a] and hidden[b])]
    return bikp.Knapsack(profits, cost, int(cost @ hidden) * 5 // 4, rules=rules)


@st.composite
def wild_regions(draw):
    size = draw(st.integers(8, 12))
    cost = draw(rows(size)) + 1
    profits = [draw(rows(size, signed=True) | st.just(-cost)) for _ in range(draw(st.integers(1, 3)))]
    kinds = draw(st.lists(st.sampled_from(["floor", "cap", "quota"]), min_size=2, max_size=3))
    regions = np.arange(size) % (len(kinds) + draw(st.integers(0, 1)))
    hidden = np.array(draw(st.lists(st.integers(0, 1), min_size=size, max_size=size)))
    pairs = draw(st.lists(st.tuples(*[st.integers(0, size - 1)] * 2), max_size=2))
    return regional(profits, cost, regions, hidden, kinds, pairs)


def check_by_blocks(problem, max_gap=0, **limits):
    forced = {"MAX_JOINED": 2, "BAND_WORK": 1, "CORNER_WORK": 1, "BLOCK_SHARE": 10_000}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in (NO_MERGE | forced | limits).items():
            patch.setattr(settings, name, value)
        front = bikp.solve(problem, max_gap=max_gap)
    assert front.gap <= max_gap or (front.gap == 1e-6 and len(problem.criteria) == 1)
    check_claims(front, true_points(problem))


@given(wild_regions(), st.sampled_from([0, 0, 0.05]), st.sampled_from([2, 2000]))
def test_blocks_are_right_on_wild_numbers(problem, max_gap, options):
    check_by_blocks(problem, max_gap, MAX_BLOCK_OPTIONS=options)


@pytest.mark.parametrize("pairs", [[], [(0, 1), (2, 4)]])
def test_blocks_settle_failed_bands(pairs, caplog):
    rng, items = np.random.default_rng(2), np.arange(13)
    profits, cost = rng.integers(1, 100, (2, 13)), rng.integers(20, 100, 13)
    problem = regional(profits, cost, items % 3, items % 2, ["floor", "cap", "floor"], pairs)
    with caplog.at_level(logging.DEBUG, "bikp"):
        check_by_blocks(problem)
    assert "blocks in" in caplog.text and "branching" not in caplog.text

"""Our exact method: a good plan at once, which one thread improves while another works on the proof."""

from concurrent.futures import ThreadPoolExecutor, wait
from fractions import Fraction

import numpy as np

from bikp.grouped.exact.improver import Improver
from bikp.grouped.exact.incumbent import Incumbent
from bikp.grouped.exact.proof import Heuristics, Proof
from bikp.grouped.exact.reshuffle import Cargo
from bikp.grouped.linear import LinearSelector
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.support.kernel import clock, is_compiling
from bikp.support.monitor import Monitor
from bikp.support.trust import common_unit

# Seconds for which the proof runs alone, so that an easy problem always gets the same plan; and that it has to stop.
HEAD_START, GRACE = 0.1, 0.3
# When the proof has given up, the plan is improved until this many steps in a row have failed.
PATIENCE = 200
# On one thread it is also improved before the proof: until this many steps in a row have failed, or for this share of
# the time. The proof then leaves the same share of the rest.
FIRST_PATIENCE, TIME_SHARE = 10, 1 / 3


def best_plan(
    instance: GroupedInstance,
    monitor: Monitor,
    heuristics: Heuristics,
    max_gap: float = 0.0,
    scale: int = 1,
    *,
    floor: int = 0,
    earned: int = 0,
    status: str = "",
) -> Outcome:
    """A feasible packing and a bound, within `max_gap` unless a limit is reached. `scale` turns rewards into words.

    `floor` and `earned` are those of `Incumbent`. A `status` replaces the reward and gap in the progress bar.
    """
    unit = common_unit(instance.rewards)
    instance = _in_units(_lightest_first(instance._replace(rewards=instance.rewards // unit)))
    best = Incumbent(instance, LinearSelector(instance).bound, max_gap, floor // unit, Fraction(earned, unit))
    cargo = Cargo.of(instance)
    monitor.status = lambda: status or best.status(Fraction(unit, scale))
    if monitor.max_nodes:  # That asks for a run that repeats exactly, which a race between threads would not.
        Proof(best, cargo, monitor).run(heuristics)
    elif monitor.threads == 1:
        _take_turns(best, cargo, monitor, heuristics)
    else:
        _race(best, cargo, monitor, heuristics)
    return best.outcome(unit)


def _take_turns(best: Incumbent, cargo: Cargo, monitor: Monitor, heuristics: Heuristics) -> None:
    improver = Improver(best.instance, cargo, monitor)
    best.keep(improver.packing)

    def improve(part: Monitor, patience: int) -> None:
        failures = 0
        while not (part.stopped or best.is_enough or failures > patience):
            monitor.progress = (reward := best.reward) / max(best.bound, 1)
            best.keep(improver.step(best.packing))
            failures = (failures + 1) * (best.reward == reward)

    improve(monitor.for_part(TIME_SHARE), FIRST_PATIENCE)
    Proof(best, cargo, monitor.for_part(1 - TIME_SHARE)).run(heuristics)
    improve(monitor, PATIENCE)


def _race(best: Incumbent, cargo: Cargo, monitor: Monitor, heuristics: Heuristics) -> None:
    """HiGHS cannot be interrupted in every phase, so a proof that is slow to stop is left to end by itself."""
    improver = Improver(best.instance, cargo, monitor)
    best.keep(improver.packing)
    own, pool = Monitor(monitor.seconds_left), ThreadPoolExecutor(1, "bikp-proof")
    proof = pool.submit(lambda: Proof(best, cargo, own).run(heuristics))
    start, failures = clock() + min(HEAD_START, monitor.seconds_left / 10), 0
    try:
        while not (monitor.stopped or best.is_enough or failures > PATIENCE):
            monitor.progress = (reward := best.reward) / max(best.bound, 1)
            if proof.done():
                proof.result()
            elif clock() < start or is_compiling():
                wait([proof], 0.005)
                continue
            best.keep(improver.step(best.packing))
            failures = (failures + 1) * (proof.done() and best.reward == reward)
    finally:
        own.stop()
        pool.shutdown(wait=False)
    if wait([proof], GRACE).done:
        proof.result()


def _lightest_first(instance: GroupedInstance) -> GroupedInstance:
    """Renumber the groups so that ties in a selection go to those with light items, which pack most easily."""
    squares = np.bincount(instance.groups, instance.weights.astype(float) ** 2, len(instance.rewards))
    order = np.argsort(squares / np.maximum(instance.by_group(instance.weights), 1), kind="stable")
    return instance._replace(groups=np.argsort(order)[instance.groups], rewards=instance.rewards[order])


def _in_units(instance: GroupedInstance) -> GroupedInstance:
    """Room that is finer than the weights' common divisor cannot be used, and would only weaken the bounds."""
    units = [max(np.gcd.reduce(weights), 1) for weights, _ in instance.resources]
    first, *further = ((own[0] // unit, own[1] // unit) for own, unit in zip(instance.resources, units, strict=True))
    return instance._replace(weights=first[0], capacities=first[1], further=tuple(further))

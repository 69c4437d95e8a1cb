"""Our exact method: tighten a bound and try to pack a selection that meets it, from cheap steps to costly ones."""

import math
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.cuts import Cut
from bikp.grouped.exact.arcflow import FlowModel, Graph, PackingTest, build_graph, price_cut
from bikp.grouped.exact.filling import Filler
from bikp.grouped.exact.reshuffle import reshuffle
from bikp.grouped.linear import LinearSelector
from bikp.grouped.packing import assign_greedily, swap_optimal
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.grouped.selection import Selector
from bikp.monitor import Monitor

SHUFFLES_PER_KNAPSACK = 1000
MORE_EFFORT = 20
MAX_CUT_ROUNDS = 100
FIRST_NODES = 300
# The item-by-knapsack model is the last resort, and is not built beyond this many variables.
MAX_PLACES = 200_000

Heuristics = Callable[[GroupedInstance, Monitor], Iterator[Outcome]]


def best_plan(instance: GroupedInstance, monitor: Monitor, heuristics: Heuristics) -> Outcome:
    """A feasible packing and a bound. They meet unless a limit is reached first, and never fall behind `heuristics`."""
    search = _Search(_lightest_first(instance), monitor)
    steps = [search.pack_the_relaxation, search.use_a_model]
    # Against the clock the heuristics go first, so that the result is never worse.
    steps.insert(
        0 if monitor.deadline < math.inf else len(steps), lambda: search.try_plans(heuristics(instance, monitor))
    )
    for step in steps:
        if not search.finished:
            step()
    return Outcome(search.packing, search.bound, search.reward < search.bound)


def _lightest_first(instance: GroupedInstance) -> GroupedInstance:
    """Renumber the groups so that ties in a selection go to those with light items, which pack most easily."""
    squares = np.bincount(instance.groups, instance.weights.astype(float) ** 2, len(instance.rewards))
    order = np.argsort(squares / np.maximum(instance.by_group(instance.weights), 1), kind="stable")
    return instance._replace(groups=np.argsort(order)[instance.groups], rewards=instance.rewards[order])


class _Search:
    def __init__(self, instance: GroupedInstance, monitor: Monitor) -> None:
        # Room that is finer than the weights' common divisor cannot be used, and would only weaken the bounds.
        unit = max(np.gcd.reduce(instance.weights), 1)
        self.instance = instance._replace(weights=instance.weights // unit, capacities=instance.capacities // unit)
        self.monitor = monitor
        self.packing, self.reward, self.bound = instance.nothing(), 0, LinearSelector(self.instance).bound
        self.selector = Selector(self.instance, [], monitor)

    @property
    def finished(self) -> bool:
        self.monitor.progress = self.reward / max(self.bound, 1)
        return self.reward >= self.bound or self.monitor.stopped

    def offer(self, packing: np.ndarray, bound: int, effort: int = 1) -> None:
        """Keep the bound, and the packing if it is better and its excess can be removed."""
        instance, monitor = self.instance, self.monitor
        self.bound = min(self.bound, bound)
        if instance.reward(packing) > self.reward:
            moves = effort * SHUFFLES_PER_KNAPSACK * len(instance.capacities)
            packing = reshuffle(instance, swap_optimal(instance, packing, monitor), moves, monitor)
            if instance.excess(packing) <= 0:
                self.packing, self.reward = packing, instance.reward(packing)

    def try_plans(self, plans: Iterator[Outcome]) -> None:
        while not self.finished and (plan := next(plans, None)):
            self.offer(plan.packing, plan.bound)

    def pack_the_relaxation(self) -> None:
        chosen = self.selector.select(self.instance.total_capacity)
        self.offer(assign_greedily(self.instance, chosen), self.selector.bound)

    def use_a_model(self) -> None:
        instance = self.instance
        eligible = instance.eligible()
        graph = build_graph(instance.weights[eligible[instance.groups]], instance.capacities)
        if graph is None:
            if len(instance.weights) * len(instance.capacities) <= MAX_PLACES:
                self.offer(*solve_assignment_model(instance, self.monitor)[:2])
            return
        flows = FlowModel(instance, graph, np.flatnonzero(eligible))
        self.solve_flows(flows, effort=1)
        if not self.finished:
            self.cut_off_unpackable(graph, flows.prices(), flows.chosen(flows.model.values))
        flows.model.add_count(flows.first_arc)
        # Fractional flows are enough as a rule: a selection that they can carry nearly always packs.
        for whole_flows, simple, max_nodes in ((False, True, FIRST_NODES), (False, False, None), (True, False, None)):
            if self.finished or (whole_flows and flows.model.hit_node_limit):
                return
            flows.require_whole(whole_flows)
            flows.model.keep_it_simple(simple)
            self.solve_flows(flows, MORE_EFFORT, above=self.reward, enough=self.bound, max_nodes=max_nodes)

    def solve_flows(self, flows: FlowModel, effort: int, **limits: Any) -> None:
        values = flows.model.maximise(self.monitor, **limits)
        self.offer(self.packing if values is None else flows.packing(values), flows.model.bound, effort)

    def cut_off_unpackable(self, graph: Graph, prices: np.ndarray, start: np.ndarray) -> None:
        """Select, and for as long as the selection is proved not to pack, add the cut that says why."""
        instance = self.instance
        test, cut = PackingTest(instance, graph), price_cut(instance, graph, prices)
        filler = Filler(self.selector)
        for _ in range(MAX_CUT_ROUNDS):
            self.selector.add_cuts([cut])
            if filler.applies(self.bound):
                chosen, self.bound = filler.select(self.bound)
            else:
                chosen = self.selector.select_quickly(start, self.bound)
            if chosen is None or self.finished:
                return
            start, self.bound = chosen, min(self.bound, int(instance.rewards[chosen].sum()))
            if not test.carries(chosen, self.monitor):
                cut = price_cut(instance, graph, test.prices())
                continue
            self.offer(test.packing(chosen), self.bound, MORE_EFFORT)
            if self.finished or not self.cannot_pack(chosen):
                return
            cut = Cut(chosen.astype(np.int64), chosen.sum() - 1)

    def cannot_pack(self, chosen: np.ndarray) -> bool:
        """Whether whole flows provably cannot carry the groups. If they turn out to, the packing is offered."""
        graph = build_graph(self.instance.weights[chosen[self.instance.groups]], self.instance.capacities)
        assert graph is not None  # It is part of a graph that was small enough.
        test = PackingTest(self.instance, graph)
        test.require_whole(True)
        if not test.carries(chosen, self.monitor, above=-1, max_nodes=FIRST_NODES):
            return test.model.bound < 0
        self.offer(test.packing(chosen), self.bound)
        return False

"""Tightens the bound and tries to pack a selection that meets it, from cheap steps to costly ones."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from bikp.grouped.assignment_model import solve_assignment_model
from bikp.grouped.cuts import Cut
from bikp.grouped.exact.arcflow import FlowModel, Graph, PackingTest, build_graph, price_cut
from bikp.grouped.exact.filling import Filler
from bikp.grouped.exact.improver import Improver
from bikp.grouped.exact.incumbent import Incumbent
from bikp.grouped.exact.patterns import Patterns
from bikp.grouped.exact.reshuffle import Cargo, reshuffle, spread
from bikp.grouped.packing import assign_greedily, swap_optimal
from bikp.grouped.problem import GroupedInstance, Outcome
from bikp.grouped.selection import Selector
from bikp.support.monitor import Monitor

SHUFFLES_PER_KNAPSACK = 1000
MORE_EFFORT = 20
MAX_CUT_ROUNDS = 100
FIRST_NODES = 300
IMPROVING_STEPS = 15
# Flows go first up to this many loads, and after patterns beyond.
FEW_LOADS = 500
# Patterns are not tried beyond this many items, or this many items times kinds of knapsack.
MAX_PRICED, MAX_PRICINGS = 3000, 100_000
# Each turn lists at most this many patterns, and then tests this many selections.
TURNS = ((500, 3), (3000, 20), (15_000, 100), (100_000, 1000))
# The item-by-knapsack model is the last resort, and is not built beyond this many variables.
MAX_PLACES = 200_000

Heuristics = Callable[[GroupedInstance, Monitor], Iterator[Outcome]]


class Proof:
    def __init__(self, incumbent: Incumbent, cargo: Cargo, monitor: Monitor) -> None:
        self.best, self.instance, self.cargo, self.monitor = incumbent, incumbent.instance, cargo, monitor
        totals = [Cut(self.instance.by_group(weights), int(rooms.sum())) for weights, rooms in self.instance.further]
        self.selector = Selector(self.instance, totals, monitor)

    @property
    def finished(self) -> bool:
        return self.best.is_enough or self.monitor.stopped

    def run(self, heuristics: Heuristics) -> None:
        for step in (self.pack_the_relaxation, self.use_models):
            if not self.finished:
                step()
        plans = heuristics(self.instance, self.monitor) if self.instance.is_plain else iter(())
        while not self.finished and (plan := next(plans, None)):
            self.offer_with_bound(plan.packing, plan.bound, plan.is_doubted)

    def offer_with_bound(self, packing: np.ndarray, bound: int, is_doubted: bool) -> None:
        self.best.limit(bound, is_doubted)
        self.offer(packing)

    def offer(self, packing: np.ndarray, effort: int = 1) -> None:
        """Keep the packing if it is better and its excess can be removed."""
        instance, monitor = self.instance, self.monitor
        if instance.reward(packing) > self.best.reward and not self.best.is_enough:
            moves = effort * SHUFFLES_PER_KNAPSACK * len(instance.capacities)
            packing = swap_optimal(instance, packing, monitor) if instance.is_plain else packing
            self.best.keep(reshuffle(self.cargo, packing, moves, monitor))

    def pack_the_relaxation(self) -> np.ndarray:
        instance = self.instance
        chosen = self.selector.select(instance.total_capacity)
        packing = assign_greedily(instance, chosen) if instance.is_plain else spread(self.cargo, chosen)
        self.best.limit(self.selector.bound)
        if self.selector.doubted_bound is not None:
            self.best.limit(self.selector.doubted_bound, is_doubted=True)
        self.offer(packing)
        return chosen

    def use_models(self) -> None:
        instance, eligible = self.instance, self.instance.eligible() | self.instance.required
        weights, kinds = instance.weights[eligible[instance.groups]], len(np.unique(self.cargo.capacities, axis=0))
        is_coarse = instance.is_plain and instance.capacities.max() <= FEW_LOADS
        if not is_coarse and len(weights) <= MAX_PRICED and len(weights) * kinds <= MAX_PRICINGS:
            self.use_patterns(eligible)
        if self.finished:
            return
        if instance.is_plain and (graph := build_graph(weights, instance.capacities)):
            self.use_flows(graph, eligible)
        elif len(instance.weights) * len(instance.capacities) <= MAX_PLACES:
            solve_assignment_model(instance, self.monitor, self.best.packing, self.offer_with_bound)

    def use_patterns(self, eligible: np.ndarray) -> None:
        patterns, can_test = (
            Patterns(self.cargo, self.instance.rewards * eligible, self.monitor, self.instance.least()),
            True,
        )
        patterns.relax(self.best)
        self.selector.add_cuts([patterns.cut(np.empty(0, np.int64))])
        for limit, selections in TURNS:
            for _ in range(selections):
                if not self.finished and can_test:
                    can_test = self.test_by_patterns(self.pack_the_relaxation(), eligible, limit)
            if self.finished:
                return
            patterns.solve(self.best, limit)
            can_test = True

    def test_by_patterns(self, chosen: np.ndarray, eligible: np.ndarray, limit: int) -> bool:
        """Pack the selection, or cut it off. Says whether it was cut off."""
        if self.finished or self.instance.rewards[chosen].sum() <= self.best.reward:
            return False
        sizes = chosen * (self.cargo.totals().sum(axis=1) + 1)
        sizes = -(-sizes // (int(sizes.sum()) // 10**9 + 1))
        by_size = self.instance._replace(rewards=sizes, required_packing=None)
        test = Incumbent(by_size, int(sizes.sum()), floor=int(sizes.sum()) - 1)
        patterns = Patterns(self.cargo, sizes, self.monitor)
        patterns.relax(test)
        if test.is_enough:
            self.selector.add_cuts([patterns.cut(np.flatnonzero((eligible & ~chosen)[self.instance.groups]))])
        else:
            patterns.solve(test, limit, patterns.by_weight)
            self.best.keep(test.packing)
        if cannot_pack := test.proved_bound <= test.floor:
            self.selector.add_cuts([Cut(chosen.astype(np.int64), chosen.sum() - 1)])
        return cannot_pack

    def use_flows(self, graph: Graph, eligible: np.ndarray) -> None:
        flows, best = FlowModel(self.instance, graph, np.flatnonzero(eligible)), self.best
        # A doubted bound could end the search, so it waits until the cuts have had their chance of a proof.
        self.solve_flows(flows, effort=1, keeps_bound=flows.model.is_trusted or best.max_gap > 0)
        if best.max_gap and self.monitor.max_nodes:
            self.improve()
        elif not self.finished and flows.model.solved:
            self.cut_off_unpackable(graph, flows.prices(), flows.chosen(flows.model.values))
        best.limit(*flows.model.cautious(flows.model.bound))
        flows.model.add_count(flows.first_arc)
        # Fractional flows are enough as a rule: a selection that they can carry nearly always packs.
        for whole_flows, simple, max_nodes in ((False, True, FIRST_NODES), (False, False, None), (True, False, None)):
            if self.finished or (whole_flows and flows.model.hit_node_limit):
                return
            flows.require_whole(whole_flows)
            flows.model.keep_it_simple(simple)
            above, max_gap = best.aim(flows.model.is_trusted)
            limits = {"above": above, "enough": best.bound, "max_nodes": max_nodes, "max_gap": max_gap}
            self.solve_flows(
                flows, MORE_EFFORT, True, **limits, watch=lambda _, bound: best.limit(*flows.model.cautious(bound))
            )

    def improve(self) -> None:
        """Where no other thread improves the plan, some steps often bring it within the gap."""
        improver = None
        for _ in range(IMPROVING_STEPS):
            if not self.finished:
                improver = improver or Improver(self.instance, self.cargo, self.monitor)
                self.best.keep(improver.step(self.best.packing))

    def solve_flows(self, flows: FlowModel, effort: int, keeps_bound: bool, **limits: Any) -> None:
        values = flows.model.maximise(self.monitor, **limits)
        if keeps_bound:
            self.best.limit(*flows.model.cautious(flows.model.bound))
        if values is not None:
            self.offer(flows.packing(values), effort)

    def cut_off_unpackable(self, graph: Graph, prices: np.ndarray, start: np.ndarray) -> None:
        """Select, and for as long as the selection is proved not to pack, add the cut that says why."""
        instance, best = self.instance, self.best
        test, cut = PackingTest(instance, graph), price_cut(instance, graph, prices)
        filler = Filler(self.selector)
        for _ in range(MAX_CUT_ROUNDS):
            self.selector.add_cuts([cut])
            if filler.applies(best.proved_bound):
                chosen, bound = filler.select(best.proved_bound)
                best.limit(bound)
            else:
                chosen = self.selector.select_quickly(start, best.proved_bound)
            if chosen is None or self.finished:
                return
            start = chosen
            best.limit(int(instance.rewards[chosen].sum()))
            if not test.carries(chosen, self.monitor):
                cut = price_cut(instance, graph, test.prices())
                continue
            self.offer(test.packing(chosen), MORE_EFFORT)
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
        self.offer(test.packing(chosen))
        return False

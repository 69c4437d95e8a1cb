"""Heuristic 1 with only its selection handed to the paper's solver, which picks other optima among ties."""

from functools import cached_property
from typing import Any

import numpy as np

from bikp.grouped.cuts import fraction_cuts
from bikp.grouped.paper.heuristics import ALGORITHMS, heuristic_1, selector_for
from bikp.grouped.paper.instances import random_instance
from bikp.grouped.selection import Selector
from bikp.study.experiment import Experiment, Tables
from bikp.study.grouped.inputs import edit_mark
from bikp.study.grouped.measure import LABELS
from bikp.support.monitor import Monitor

# Gurobi's free licence allows no more variables.
MAX_GROUPS = 2000


class _OnGurobi(Selector):
    @cached_property
    def model(self) -> tuple[Any, Any, Any]:
        import gurobipy

        settings = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0, "NodeLimit": self.monitor.max_nodes or np.inf}
        model = gurobipy.Model(env=gurobipy.Env(params=settings))
        taken = model.addMVar(len(self.groups), vtype="B")
        model.setObjective(self.rewards @ taken, gurobipy.GRB.MAXIMIZE)
        total = model.addConstr(self.weights @ taken <= 0)
        model.addMConstr(self.cuts, taken, "<", self.limits)
        return model, taken, total

    def select(self, total_capacity: int) -> np.ndarray:
        model, taken, total = self.model
        total.RHS = total_capacity
        model.reset()  # The last optimum would otherwise decide the next tie.
        model.optimize()
        self.cut_short |= model.ObjBound >= model.ObjVal + 1
        return self.among_all(taken.X > 0.5)


def measure_ties(index: int, seed: int, max_nodes: int, solver: str) -> Tables:
    """Heuristic 1's rewards on an instance of R0, by "gurobi" or by our own solver. None beyond the free licence."""
    instance, monitor = random_instance(index, "R0", seed).instance, Monitor(max_nodes=max_nodes)
    rows, fits = [], 0 < instance.eligible().sum() <= MAX_GROUPS
    for name, constraints in ALGORITHMS.items() if fits else ():
        if solver == "gurobi" and constraints:
            outcome = heuristic_1(_OnGurobi(instance, fraction_cuts(instance, constraints), monitor), monitor)
        else:
            outcome = heuristic_1(selector_for(instance, name, monitor), monitor)
        reward = instance.reward(outcome.packing)
        rows.append({"method": LABELS[name], "heuristic_reward": reward, "cut_short": int(outcome.cut_short)})
    return {"summary": [{"is_run": bool(fits)} | edit_mark("R0")], "algorithms": rows}


TIES = Experiment("R0_ties", measure_ties)

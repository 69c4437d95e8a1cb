"""Knapsack problems with several criteria: exact and approximate solvers."""

import importlib
import importlib.util
import sys
from types import ModuleType
from typing import TYPE_CHECKING, Any

from bikp.support.moved import keep_old_paths

if TYPE_CHECKING:
    from bikp.assign import assign, tradeoff
    from bikp.best_plans import best_plans
    from bikp.cores.sizes import core_sizes
    from bikp.explain import Explanation, explain
    from bikp.front import Front
    from bikp.grouped.plan import Plan, Tradeoff
    from bikp.grouped.problem import GroupedKnapsack
    from bikp.io.groups import read_grouped
    from bikp.io.read import read_knapsack
    from bikp.io.write_model import write_model
    from bikp.knapsack import Knapsack
    from bikp.ranking import Ranking
    from bikp.rules import Rule
    from bikp.solve import solve
    from bikp.support.errors import Infeasible, InputError, InputWarning, Interrupted, SearchTooLarge

__all__ = [
    "Explanation",
    "Front",
    "GroupedKnapsack",
    "Infeasible",
    "InputError",
    "InputWarning",
    "Interrupted",
    "Knapsack",
    "Plan",
    "Ranking",
    "Rule",
    "SearchTooLarge",
    "Tradeoff",
    "assign",
    "best_plans",
    "core_sizes",
    "explain",
    "read_grouped",
    "read_knapsack",
    "solve",
    "tradeoff",
    "write_model",
]

# The module that defines each public name.
_HOMES = {
    "Explanation": "bikp.explain",
    "Front": "bikp.front",
    "GroupedKnapsack": "bikp.grouped.problem",
    "Infeasible": "bikp.support.errors",
    "InputError": "bikp.support.errors",
    "InputWarning": "bikp.support.errors",
    "Interrupted": "bikp.support.errors",
    "Knapsack": "bikp.knapsack",
    "Plan": "bikp.grouped.plan",
    "Ranking": "bikp.ranking",
    "Rule": "bikp.rules",
    "SearchTooLarge": "bikp.support.errors",
    "Tradeoff": "bikp.grouped.plan",
    "assign": "bikp.assign",
    "best_plans": "bikp.best_plans",
    "core_sizes": "bikp.cores.sizes",
    "explain": "bikp.explain",
    "read_grouped": "bikp.io.groups",
    "read_knapsack": "bikp.io.read",
    "solve": "bikp.solve",
    "tradeoff": "bikp.assign",
    "write_model": "bikp.io.write_model",
}


class _Lazy(ModuleType):
    """Makes the imports above on first use, so that the command can handle Ctrl-C before numba loads."""

    def __getattr__(self, name: str) -> Any:
        if name in _HOMES:
            value = getattr(importlib.import_module(_HOMES[name]), name)
        elif name.isidentifier() and not name.startswith("_") and importlib.util.find_spec(f"bikp.{name}"):
            value = importlib.import_module(f"bikp.{name}")
        else:
            raise AttributeError(f"module 'bikp' has no attribute {name!r}")
        setattr(self, name, value)
        return value

    def __setattr__(self, name: str, value: Any) -> None:
        # Importing the module `bikp.solve` must not hide the function of that name.
        if not (name in __all__ and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __reduce__(self) -> tuple[Any, ...]:
        # A function that a notebook sends to a worker takes the modules that it uses along.
        return importlib.import_module, (self.__name__,)

    def __dir__(self) -> list[str]:
        return sorted({*vars(self), *__all__})


sys.modules[__name__].__class__ = _Lazy
keep_old_paths()

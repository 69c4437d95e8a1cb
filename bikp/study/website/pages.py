"""The pages that are no file of the repository: the API reference, and the frame around the explorer."""

from bikp import cores, scatter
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

TOPICS: dict[str, list] = {
    "Choosing items": [read_knapsack, Knapsack, Rule, solve, Front, best_plans, Ranking, write_model, core_sizes],
    "Explaining a plan": [explain, Explanation],
    "Assigning groups": [read_grouped, GroupedKnapsack, assign, Plan, tradeoff, Tradeoff],
    "Errors and warnings": [InputError, InputWarning, Infeasible, SearchTooLarge, Interrupted],
}
LIBRARIES = {"The steps of the cores paper": cores, "The steps of scatter search": scatter}
EXPLORER = """# The explorer, live

This is the page that `bikp solve` writes for `data/examples/portfolio.csv`, with its rules and a budget of 5,000,000.
Each point is a portfolio that no other beats on every criterion. Click one to see its projects, or
[open the explorer in the whole window](portfolio.html).

<iframe class="explorer" src="portfolio.html" title="The explorer of the example portfolio"></iframe>
"""


def reference() -> str:
    """In reStructuredText, which is what Sphinx makes of docstrings."""
    parts = ["API reference\n=============", "Each name here is shown with the module to import it from."]
    for topic, members in TOPICS.items():
        parts.append(f"{topic}\n{'-' * len(topic)}")
        for member in members:
            kind = "class" if isinstance(member, type) else "function"
            parts.append(f".. auto{kind}:: bikp.{member.__name__}")
    for topic, module in LIBRARIES.items():
        parts.append(f"{topic}\n{'-' * len(topic)}")
        parts += [f".. autofunction:: {module.__name__}.{name}" for name in module.__all__ if name != "core_sizes"]
    return "\n\n".join(parts) + "\n"

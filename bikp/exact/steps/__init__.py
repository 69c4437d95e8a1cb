"""What a round tries, in order. docs/architecture.md says how to add a step."""

from bikp.exact.search import Step
from bikp.exact.steps.bands import SearchBands
from bikp.exact.steps.fallbacks import Branch, Guess, Sweep
from bikp.exact.steps.highs import AskHighs
from bikp.exact.steps.ladder import Ladder
from bikp.exact.steps.merge import Merge
from bikp.exact.steps.needs import AlongNeeds
from bikp.exact.steps.relaxations import RoundRelaxations

STEPS: tuple[type[Step], ...] = (
    # Each of these suits some problems, or earns its turns while the bands do badly.
    Merge,
    AlongNeeds,
    RoundRelaxations,
    AskHighs,
    Ladder,
    # This ends the round unless a band fails.
    SearchBands,
    # These work on the bands that failed.
    Guess,
    Branch,
    Sweep,
)

"""The best plan and the best bound so far, which two threads may share."""

import math
import threading
from fractions import Fraction

import numpy as np

from bikp.grouped.problem import GroupedInstance, Outcome, relative_gap, tighter_bound
from bikp.support.scaling import in_words, percent
from bikp.support.trust import DOUBT, is_met, with_doubt


class Incumbent:
    def __init__(
        self, instance: GroupedInstance, bound: int, max_gap: float = 0.0, floor: int = 0, earned: Fraction | int = 0
    ) -> None:
        """The first bound must be exact. Only a reward above `floor` is of interest.

        `earned` is the reward of the required groups, which counts only towards the gap.
        """
        self.instance, self.max_gap, self.floor, self.earned = instance, max_gap, floor, earned
        self.packing, self.reward, self.bounds = instance.least(), 0, [bound]
        self.doubted_bounds: list[int] = []  # HiGHS's on numbers too large for a proof, with their margin
        self.lock = threading.Lock()

    def keep(self, packing: np.ndarray) -> None:
        """Keep the packing if it is better, and feasible in integers."""
        with self.lock:
            if (reward := self.instance.reward(packing)) > self.reward and self.instance.fits(packing):
                self.packing, self.reward = packing, reward
                # A plan that beats a bound shows that floating point got that bound wrong.
                self.bounds = [bound for bound in self.bounds if bound >= reward]
                self.doubted_bounds = [bound for bound in self.doubted_bounds if bound >= reward]

    def limit(self, bound: int, is_doubted: bool = False) -> None:
        with self.lock:
            bounds = self.doubted_bounds if is_doubted else self.bounds
            if self.reward <= bound and (not bounds or bound < bounds[-1]):
                bounds.append(bound)

    @property
    def proved_bound(self) -> int:
        """The only bound from which another proof may start."""
        return self.bounds[-1]

    @property
    def doubted_bound(self) -> int | None:
        return min(self.doubted_bounds[-1:], default=None)

    @property
    def bound(self) -> int:
        return tighter_bound(self.reward, self.proved_bound, self.doubted_bound)[0]

    @property
    def above(self) -> int:
        """A bound this low ends the search."""
        return max(self.reward + math.floor((self.reward + self.earned) * Fraction(self.max_gap)), self.floor)

    def aim(self, is_trusted: bool) -> tuple[int, float]:
        """`above` and `max_gap` for HiGHS. They leave room for the margin that its bound will need."""
        margin = 0 if is_trusted else with_doubt(self.bound) - self.bound
        if not margin:
            return self.above, self.max_gap
        return max(self.above - 2 * margin, self.reward), max(self.max_gap / (1 + 2 * DOUBT) - 2 * DOUBT, 0.0)

    @property
    def is_enough(self) -> bool:
        """Once the plan meets a doubted bound, HiGHS can show no more."""
        doubted = self.doubted_bound
        return self.bound <= self.above or (doubted is not None and is_met(doubted, self.reward))

    def outcome(self, unit: int) -> Outcome:
        """For rewards that are `unit` times those of the instance."""
        with self.lock:
            bound, is_doubted = tighter_bound(self.reward, self.proved_bound, self.doubted_bound)
            return Outcome(self.packing, bound * unit, not self.is_enough, is_doubted)

    def status(self, unit: Fraction) -> str:
        reward, bound = self.reward + self.earned, self.bound + self.earned
        return f"reward {in_words(reward * unit)}, gap {percent(relative_gap(int(reward), int(bound)))}"

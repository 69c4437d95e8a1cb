"""What the search asks of the open corners, however many criteria there are."""

from typing import NamedTuple, Protocol

import numpy as np

from bikp.exact.bands.batch import Aim, Bands
from bikp.support.archive import Archive


class Task(NamedTuple):
    """Corners to branch on in one thread."""

    direction: np.ndarray
    groups: np.ndarray  # rows of open corners, by their positions; each row is searched as its lowest common corner


class Corners(Protocol):
    """The known points, and the corners between them that an unknown point may still reach."""

    corners: np.ndarray  # the open ones; the front is complete when there is none
    max_core: int  # choices in the next round's cores
    max_found_in_branch: int  # points after which branching leaves a corner
    progress: float  # from 0 to 1

    @property
    def stairs(self) -> np.ndarray | None:
        """With two criteria, the known points, each moved as far as it covers."""

    def aim(self, work: int, work_per_corner: int) -> Aim:
        """Bands toward every open corner."""

    def tasks(self, failed: Bands) -> list[Task]:
        """Share out the corners of bands that failed."""

    def may_be_reached(self, points: np.ndarray) -> np.ndarray:
        """For a point beyond each open corner: False only if a bound at hand shows that no solution reaches it."""

    def update(self, found: Archive, bands: Bands, outcomes: np.ndarray, closed: np.ndarray) -> None:
        """Take in what came of the last `aim`: points, the bands' outcomes, and the positions of closed corners."""

    def add(self, found: Archive, bands: np.ndarray | None = None, closed: np.ndarray | None = None) -> None:
        """Take in points from elsewhere, and what else is proved.

        Here `bands` are plain rows (a direction, then a floor) that hold no unknown point, and `closed` are the
        coordinates of corners that none reaches. Zones ignore bands, and close only exact matches of their corners.
        """

    def gap(self) -> float:
        """What is proved so far. Another thread may ask at any time."""

    def size(self) -> int:
        """About how many points are known."""

    def result(self) -> Archive:
        """The non-dominated points."""

    def bands_around(self, points: np.ndarray) -> tuple[Bands, np.ndarray]:
        """Bands that hold the points of a complete front; and those points, in the order of the bands."""

"""A grid of directions for three or more criteria, and the one in which a corner's band is smallest."""

import math
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from bikp.exact import settings
from bikp.exact.bands.core import LEAST, reduce_to_core
from bikp.exact.model import Model
from bikp.exact.settings import SAMPLED_CHOICES
from bikp.support.kernel import inner_kernel, kernel


class Grid(NamedTuple):
    bands: np.ndarray  # each direction, with a floor just beyond its relaxation
    prices: np.ndarray
    density: np.ndarray  # choices in the core for each unit of depth
    neighbours: np.ndarray


def simplex_grid(criteria: int, steps: int) -> np.ndarray:
    """Every way to share out `steps` among the criteria, in rising order."""
    bars = np.array(list(combinations(range(steps + criteria - 1), criteria - 1)), np.int64)
    return np.diff(bars, axis=1, prepend=-1, append=steps + criteria - 1) - 1


def grid_steps(model: Model, max_gap: float, work: float) -> int:
    """Bands thin out as items are added, so more directions are needed to follow the front's curve."""
    criteria, choices = len(model.profits), len(model.starts) - 1
    steps = max(round(choices / (criteria + 1)), 2)
    if max_gap:
        steps = min(steps, math.ceil(2 / math.sqrt(max_gap)))
    most = min(settings.MAX_GRID, work / (model.weights.size * len(model.capacity) + 1))
    while steps > 2 and math.comb(steps + criteria - 1, criteria - 1) > most:
        steps = steps * 9 // 10
    return steps


def neighbours_in(shares: np.ndarray) -> np.ndarray:
    """For each direction, those one step away; itself in place of any beyond the edge."""
    places = (shares[0].sum() + 1) ** np.arange(shares.shape[1])[::-1]
    codes = shares @ places
    moves = permutations(range(shares.shape[1]), 2)
    return np.column_stack(
        [np.searchsorted(codes, codes + (places[a] - places[b]) * (shares[:, b] > 0)) for a, b in moves]
    )


@kernel
def survey(model: Model, bands: np.ndarray, prices: np.ndarray) -> np.ndarray:
    """Set each band's floor just beyond its bound, and return the densities."""
    density, sampled = np.empty(len(bands)), np.int64(max(min(SAMPLED_CHOICES, len(model.starts) // 2), 1))
    for k in range(len(bands)):
        core, _ = reduce_to_core(model, bands[k], prices[k], sampled)
        total, scale = 0.0, 1.0
        for flip in range(len(core.flips)):
            total += core.flips[flip, LEAST]
        for criterion in range(len(model.profits)):
            scale += bands[k, criterion]
        bands[k, -1], density[k] = core.bound + 1, sampled / (2 * total / max(len(core.flips), 1) + scale)
    return density


@inner_kernel
def band_size(grid: Grid, direction: int, corner: np.ndarray) -> float:
    """About how many choices are in the core of a band down to the corner. Zero or less if no point can reach it."""
    row, depth = np.uint64(direction), grid.bands[np.uint64(direction), np.uint64(len(corner))]
    for k in range(len(corner)):
        depth -= grid.bands[row, k] * corner[k]
    return depth * grid.density[row]


@inner_kernel
def descend(grid: Grid, direction: int, corner: np.ndarray) -> tuple[int, float]:
    """Move to better neighbours while there are any. Returns the direction and its band's size."""
    size, start = band_size(grid, direction, corner), -1
    while size > 0 and direction != start:
        start = direction
        for k in range(grid.neighbours.shape[1]):
            other = grid.neighbours[np.uint64(start), k]
            other_size = band_size(grid, other, corner)
            direction, size = (other, other_size) if other_size < size else (direction, size)
    return direction, size


@kernel
def best_directions(grid: Grid, corners: np.ndarray, stride: int) -> np.ndarray:
    """By descent from the best of every `stride`-th direction. Descent alone can stick far from the best."""
    best = np.zeros(len(corners), np.int64)
    for k in range(len(corners)):
        least = np.inf
        for direction in range(0, len(grid.bands), stride):
            size = band_size(grid, direction, corners[k])
            best[k], least = (direction, size) if size < least else (best[k], least)
        best[k] = descend(grid, best[k], corners[k])[0]
    return best

"""Chooses the bands to search.

A band is the half-plane a·z1 + b·z2 ≥ floor, stored as the row (a, b, floor). Any point still unknown is at
least as good as one of the corners of the known staircase, so the front is complete once every corner lies in
a band that was searched whole. The choice of directions affects only the time that takes.
"""

import numpy as np

from bikp.kernel import kernel

# Weighted sums are scaled up to this, so that integer prices are precise and sums of a few cannot overflow.
MAX_SCORE = 2.0**58
# One band serves a stretch of the front when its curve adds at most this share to the band's depth.
MAX_BULGE = 0.3


def corners_of(points: np.ndarray, reach: np.ndarray) -> np.ndarray:
    """The least that a new point must score: before the first point, between each two, and after the last."""
    corners = np.empty((len(points) + 1, 2), np.int64)
    corners[0, 0], corners[1:, 0] = -reach[0], points[:, 0] + 1
    corners[-1, 1], corners[:-1, 1] = -reach[1], points[:, 1] + 1
    return corners


@kernel
def direction_of(first: float, second: float, reach: np.ndarray) -> tuple[int, int]:
    """Whole weights in about this ratio, as large as is safe for criteria that stay within ±`reach`."""
    scale = MAX_SCORE / (first * reach[0] + second * reach[1])
    return int(first * scale), int(second * scale)


@kernel
def outside(corners: np.ndarray, bands: np.ndarray) -> np.ndarray:
    """Which corners lie in none of the bands."""
    is_outside = np.ones(len(corners), np.bool_)
    band = 0
    for corner in range(len(corners)):
        for _ in range(len(bands)):  # Start from the last hit: neighbours mostly share a band.
            if bands[band, 0] * corners[corner, 0] + bands[band, 1] * corners[corner, 1] >= bands[band, 2]:
                is_outside[corner] = False
                break
            band = band + 1 if band + 1 < len(bands) else 0
    return is_outside


@kernel
def cover(
    points: np.ndarray, targets: np.ndarray, is_open: np.ndarray, reach: np.ndarray, thickness: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Bands that reach toward the open targets, and the last point of each band's stretch of the front.

    Target i lies between points i and i + 1. A band is parallel to the chord of its stretch, and ends at most
    `thickness` (a step in both criteria) below the stretch's outermost point. A stretch that is too curved is
    split at that point; as points arrive, this performs the dichotomic search for the supported points.
    """
    bands = np.empty((len(points), 3), np.int64)
    ends = np.empty(len(points), np.int64)
    count = start = 0
    pending = np.empty(len(points), np.int64)
    pending[0], waiting = len(points) - 1, 1
    while waiting and start < len(targets):
        end = pending[waiting - 1]
        a, b = direction_of(float(points[start, 1] - points[end, 1]), float(points[end, 0] - points[start, 0]), reach)
        chord = top = max(a * points[start, 0] + b * points[start, 1], a * points[end, 0] + b * points[end, 1])
        outermost, floor, any_open = start, np.int64(2**62), False
        for i in range(start, end):
            score = a * points[i, 0] + b * points[i, 1]
            if score > top:
                top, outermost = score, i
            if is_open[i]:
                floor, any_open = min(floor, a * targets[i, 0] + b * targets[i, 1]), True
        floor = max(floor, top - int(a * thickness[0] + b * thickness[1]))
        if any_open and outermost > start and top - chord > MAX_BULGE * (top - floor):
            pending[waiting] = outermost
            waiting += 1
            continue
        if any_open:
            bands[count, 0], bands[count, 1], bands[count, 2], ends[count] = a, b, floor, end
            count += 1
        start = end
        waiting -= 1
    return bands[:count], ends[:count]


def bands_for_corners(
    points: np.ndarray, corners: np.ndarray, is_open: np.ndarray, reach: np.ndarray, thickness: np.ndarray
) -> np.ndarray:
    """Bands toward every open corner. The two outer corners are unbounded, and need a single criterion."""
    inner, _ = cover(points, corners[1:-1], is_open[1:-1], reach, thickness)
    axes = np.array([direction_of(0.0, 1.0, reach), direction_of(1.0, 0.0, reach)])
    outer = np.column_stack((axes, (axes * corners[[0, -1]]).sum(axis=1)))
    return np.concatenate((outer[is_open[[0, -1]]], inner))


def bands_for_points(points: np.ndarray, reach: np.ndarray) -> list[tuple[np.ndarray, np.ndarray]]:
    """The points split into stretches, each with a band that contains it."""
    bands, ends = cover(points, points[1:], np.ones(len(points) - 1, bool), reach, 2.0 * reach)
    directions = bands[:, :2] if len(bands) else np.array([direction_of(1 / reach[0], 1 / reach[1], reach)])
    stretches = np.split(points, ends[:-1] + 1)
    return [(np.append(d, (stretch @ d).min()), stretch) for d, stretch in zip(directions, stretches, strict=True)]

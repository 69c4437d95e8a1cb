"""Figures 7 and 8 of the cores paper: where an approximate front can miss points, and the bands that cover it."""

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bikp import cores
from bikp.drawing import GREEN
from bikp.front import Front
from bikp.knapsack import Knapsack
from bikp.study.cores.idea_figures import CRITERIA
from bikp.study.report import COLOURS


class Region:
    """What lies above the staircase of an approximate front, and below the frontier of the Dantzig solutions."""

    def __init__(self, problem: Knapsack, approximate: Front, exact: Front) -> None:
        self.found = approximate.points
        self.is_found = (exact.points[:, None] == self.found).all(axis=2).any(axis=1)
        self.missed = exact.points[~self.is_found]
        frontier = cores.dantzig_solutions(problem).points
        everything = np.vstack((frontier, self.found, exact.points))
        margin = 0.04 * np.ptp(everything, axis=0) + 1
        self.low, self.high = everything.min(axis=0) - margin, everything.max(axis=0) + margin
        self.frontier = np.vstack(([self.low[0], frontier[0, 1]], frontier, [frontier[-1, 0], self.low[1]]))
        # A missed point is at least as good as one of these inner corners of the staircase.
        self.corners = np.column_stack((np.r_[self.low[0], self.found[:, 0]], np.r_[self.found[:, 1], self.low[1]]))
        self.staircase = np.insert(self.corners, np.arange(1, len(self.corners)), self.found, axis=0)

    def thinnest_band(self, corners: np.ndarray) -> tuple[float, float, float]:
        """The λ, and the least and greatest weighted sum, of a band that holds the region above these corners."""
        shares = np.linspace(0.05, 0.95, 19)
        weights = np.vstack((shares, 1 - shares))
        floors, tops = (corners @ weights).min(axis=0), (self.frontier @ weights).max(axis=0)
        best = np.argmin((tops - floors) / np.linalg.norm(weights, axis=0))
        return shares[best], floors[best], tops[best]

    def _draw(self, ax: Axes) -> None:
        ax.fill(*np.vstack((self.frontier, self.staircase[::-1])).T, color="0.85", label="where points may be missing")
        ax.plot(*self.frontier.T, color=COLOURS["relaxation"], label="frontier of the Dantzig solutions")
        ax.plot(*self.staircase.T, color=COLOURS["core"], label="staircase of the approximate front")
        ax.set(xlim=(self.low[0], self.high[0]), ylim=(self.low[1], self.high[1]))

    def picture(self) -> Figure:
        figure, ax = plt.subplots()
        self._draw(ax)
        ax.plot(*self.found.T, "s", markersize=5, color=COLOURS["core"], label="approximate front")
        ax.plot(*self.missed.T, "o", markersize=4, color=COLOURS["exact"], label="exact points that it missed")
        ax.set(**CRITERIA)
        ax.legend(loc="lower left")
        return figure

    def bands(self) -> Figure:
        """Three bands, each in its own panel, since they overlap. The fourth panel holds the legend."""
        figure, grid = plt.subplots(2, 2, figsize=(7, 5.8))
        parts = np.array_split(self.corners, min(3, len(self.corners)))
        z1 = np.array([self.low[0], self.high[0]])
        for number, (ax, corners) in enumerate(zip(grid.flat, parts, strict=False), 1):
            self._draw(ax)
            share, *scores = self.thinnest_band(corners)
            floor, top = ((score - share * z1) / (1 - share) for score in scores)
            ax.fill_between(z1, floor, top, facecolor=(GREEN, 0.2), edgecolor=GREEN, label="band")
            ax.plot(*corners.T, "^", color=GREEN, clip_on=False, zorder=4, label="corners that this band covers")
            ax.set(title=f"band {number}: λ = {share:.2f}", **CRITERIA)
        for ax in grid.flat[len(parts) :]:
            ax.set_axis_off()
        legend = grid[1, 1].legend(*grid[0, 0].get_legend_handles_labels(), loc="center right", frameon=False)
        legend.set_in_layout(False)
        return figure

"""Laws for the growth of cores, fitted to small instances, and the rule for `core_size` that follows."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike


class Law(NamedTuple):
    """A straight line, once the items are transformed, and for a power law the cores too."""

    formula: str
    transform: Callable[[np.ndarray], np.ndarray]
    is_power: bool = False

    def fit(self, sizes: ArrayLike, cores: np.ndarray) -> np.ndarray:
        """The slope and intercept, by least squares, for each column of `cores`."""
        return np.polyfit(self.transform(np.asarray(sizes)), np.log(cores) if self.is_power else cores, 1)

    def predict(self, line: np.ndarray, sizes: ArrayLike) -> np.ndarray:
        values = np.multiply.outer(self.transform(np.asarray(sizes)), line[0]) + line[1]
        return np.exp(values) if self.is_power else values

    def in_words(self, line: np.ndarray) -> str:
        slope, intercept = line
        return self.formula.format(slope, np.exp(intercept) if self.is_power else intercept).replace("+ -", "− ")


LAWS = {
    "logarithm": Law("{:.2f} ln n + {:.2f}", np.log),
    "squared logarithm": Law("{:.3f} (ln n)² + {:.2f}", lambda sizes: np.log(sizes) ** 2),
    "power": Law("{1:.2f} n^{0:.3f}", np.log, is_power=True),
    "square root": Law("{:.3f} √n + {:.2f}", np.sqrt),
}


def fitted_line(summary: pd.DataFrame, law: str, statistic: str = "mean") -> np.ndarray:
    means = summary[summary.fitted].groupby("size")[statistic].mean()
    return LAWS[law].fit(means.index, means.to_numpy())


def rule_size(summary: pd.DataFrame, size: int) -> int:
    """The core size that covers nine points in ten, by the logarithmic law of the fitted sizes."""
    return max(math.ceil(LAWS["logarithm"].predict(fitted_line(summary, "logarithm", "p90"), size)), 1)

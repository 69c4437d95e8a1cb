"""Linear and integer programs on HiGHS: silent, and with no tolerance for a worse objective.

Import this where it is used: HiGHS takes time to load, and cannot share a process with OR-Tools.
"""

import math

import highspy
import numpy as np
from numpy.typing import ArrayLike

from bikp.monitor import Monitor

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # rows, columns and values of a sparse matrix


class Model(highspy.Highs):
    """Maximise `gains @ x` with `0 <= x <= upper` and `row_lower <= matrix @ x <= row_upper`."""

    def __init__(
        self,
        gains: np.ndarray,
        upper: ArrayLike,
        matrix: np.ndarray | Entries,
        row_lower: ArrayLike,
        row_upper: np.ndarray,
        integer: ArrayLike = True,
    ) -> None:
        super().__init__()
        # The default gap of 1e-4 reports worse solutions as optimal.
        self.setOptionValue("mip_rel_gap", 0.0)
        self.setOptionValue("threads", 1)
        self.bound, self.hit_node_limit = 2**62, False
        rows, columns, values = matrix if isinstance(matrix, tuple) else (*np.nonzero(matrix), matrix[matrix != 0])
        order = np.argsort(columns, kind="stable")
        width, height = len(gains), len(row_upper)

        def floats(values: ArrayLike, size: int) -> np.ndarray:
            return np.broadcast_to(values, size).astype(float)

        self.passModel(
            width,
            height,
            len(order),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMaximize),
            0.0,
            floats(gains, width),
            np.zeros(width),
            floats(upper, width),
            floats(row_lower, height),
            floats(row_upper, height),
            np.searchsorted(columns[order], np.arange(width)).astype(np.int32),
            rows[order].astype(np.int32),
            values[order].astype(float),
            np.broadcast_to(integer, width).astype(np.int32),
        )

    def enableCallbacks(self) -> None:
        self.silent()  # The constructor calls this, and would print a banner.
        super().enableCallbacks()

    def add_count(self, columns: int) -> None:
        """Append a whole variable for the sum of the first columns. Branching on it closes many knapsack-like gaps."""
        last = self.getNumCol()
        self.addIntegral()
        self.addRow(
            0, 0, columns + 1, np.append(np.arange(columns), last).astype(np.int32), np.append(np.ones(columns), -1)
        )

    def keep_it_simple(self, simple: bool = True) -> None:
        """Turn off the machinery that mostly costs more than it saves on small, tight models."""
        for option in ("rens", "rins", "root_reduced_cost"):
            self.setOptionValue(f"mip_heuristic_run_{option}", not simple)
        self.setOptionValue("presolve", "off")  # It would also remove the variable of `add_count`.
        self.setOptionValue("mip_heuristic_run_feasibility_jump", False)
        self.setOptionValue("mip_detect_symmetry", False)
        self.setOptionValue("mip_pool_soft_limit", 1)
        self.setOptionValue("mip_pscost_minreliable", 0)

    def maximise(
        self, monitor: Monitor, above: int | None = None, enough: float = math.inf, max_nodes: int | None = None
    ) -> np.ndarray | None:
        """The best solution found before the monitor's limits, if any. Afterwards `bound` caps the objective.

        The objective must be whole at whole solutions. An integer program can skip solutions that are not
        `above` a known value, and stop at one that is `enough`.
        """
        if monitor.stopped:
            return None
        self.setOptionValue("time_limit", monitor.seconds_left + self.getRunTime())
        self.setOptionValue(
            "mip_max_nodes", min(max_nodes or highspy.kHighsIInf, monitor.max_nodes or highspy.kHighsIInf)
        )
        if above is not None:
            self.setOptionValue("objective_bound", -(above + 0.5))
            self.setOptionValue("objective_target", enough - 0.5)
        watched = self.cbMipInterrupt, self.cbSimplexInterrupt
        for callback in watched:
            callback.subscribe(lambda event: event.interrupt(monitor.stopped))
        self.run()
        for callback in watched:
            callback.clear()
        info, status = self.getInfo(), self.getModelStatus()
        is_linear = info.mip_node_count < 0
        self.hit_node_limit = status == highspy.HighsModelStatus.kSolutionLimit
        best = info.objective_function_value if self.solved else math.inf if is_linear else info.mip_dual_bound
        if math.isfinite(best):
            # The margin covers HiGHS's tolerances, where it has not finished a proof.
            self.bound = round(best) if self.solved and not is_linear else math.floor(best + 1e-4 + 1e-9 * abs(best))
        if above is not None:
            self.bound = above if status == highspy.HighsModelStatus.kInfeasible else max(self.bound, above)
        return self.values if info.primal_solution_status == highspy.kSolutionStatusFeasible else None

    @property
    def solved(self) -> bool:
        return self.getModelStatus() == highspy.HighsModelStatus.kOptimal

    @property
    def infeasible(self) -> bool:
        return self.getModelStatus() == highspy.HighsModelStatus.kInfeasible

    @property
    def values(self) -> np.ndarray:
        return np.array(self.getSolution().col_value)

"""Linear and integer programs on HiGHS: silent, and with no tolerance for a worse objective.

Import this where it is used: HiGHS takes time to load.
"""

import math
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import highspy
import numpy as np
from numpy.typing import ArrayLike

from bikp.support.kernel import is_compiling
from bikp.support.monitor import POLL_SECONDS, Monitor
from bikp.support.trust import is_trusted, with_doubt

Entries = tuple[np.ndarray, np.ndarray, np.ndarray]  # rows, columns and values of a sparse matrix
Status = highspy.HighsModelStatus
# After any other status, what HiGHS says of the bound means nothing.
BOUNDED = (
    *(Status.kOptimal, Status.kTimeLimit, Status.kSolutionLimit, Status.kInterrupt),
    *(Status.kObjectiveBound, Status.kObjectiveTarget),
)
# HiGHS refuses coefficients from 1e15 on, and can crash just below. These sizes it can hold; `trust` says which it
# can prove anything about.
COEFFICIENT_BITS, OBJECTIVE_BITS = 33, 40
# A larger objective is scaled down, and this share of its total is added to a bound for what that loses.
SCALING_LOSS = 1e-9
# Up to this release `objective_bound` also prunes integer programs, and the grouped study's results repeat only so.
# That is not documented, so no later release gets the option.
HAS_CUTOFF = (highspy.HIGHS_VERSION_MAJOR, highspy.HIGHS_VERSION_MINOR, highspy.HIGHS_VERSION_PATCH) <= (1, 16, 0)


class Model(highspy.Highs):
    """Maximise `gains @ x` with `0 <= x <= upper` and `row_lower <= matrix @ x <= row_upper`.

    A model with coefficients that HiGHS cannot hold never reaches it, and has no solution and no bound.
    Its `bound` counts as proved only if it `is_trusted`.
    Give infinity for a limit that cannot bind: with a finite one, HiGHS's presolve has returned a wrong optimum.
    """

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
        total = int(np.abs(gains[gains != 0]) @ np.minimum(np.broadcast_to(upper, width)[gains != 0], 2.0**10))
        self.unit = 1 if total.bit_length() <= OBJECTIVE_BITS else 2 ** (total.bit_length() - COEFFICIENT_BITS)
        self.scaling_loss = math.ceil(SCALING_LOSS * total) if self.unit > 1 else 0
        self.is_trusted = is_trusted(gains, values)

        def floats(values: ArrayLike, size: int) -> np.ndarray:
            return np.broadcast_to(values, size).astype(float)

        self.is_refused = bool(np.abs(values).max(initial=0) > 2**COEFFICIENT_BITS)
        if self.is_refused:
            return
        status = self.passModel(
            width,
            height,
            len(order),
            int(highspy.MatrixFormat.kColwise),
            int(highspy.ObjSense.kMaximize),
            0.0,
            floats(gains, width) / self.unit,
            np.zeros(width),
            floats(upper, width),
            floats(row_lower, height),
            floats(row_upper, height),
            np.searchsorted(columns[order], np.arange(width)).astype(np.int32),
            rows[order].astype(np.int32),
            values[order].astype(float),
            np.broadcast_to(integer, width).astype(np.int32),
        )
        self.is_refused = status == highspy.HighsStatus.kError

    def run(self) -> highspy.HighsStatus:
        """In a new thread: HiGHS fixes its number of threads for each calling thread, and a user's solve may differ."""
        if self.is_refused:
            return highspy.HighsStatus.kError
        with ThreadPoolExecutor(1) as own:
            return own.submit(super().run).result()

    def _run_within(self, monitor: Monitor) -> highspy.HighsStatus:
        """HiGHS's clock runs on while a kernel compiles, and the monitor's does not. It gets that time back."""
        while True:
            self.setOptionValue("time_limit", monitor.seconds_left + self.getRunTime())
            status = self.run()
            if self.getModelStatus() != Status.kTimeLimit:
                return status
            while is_compiling() and not monitor.stopped:
                time.sleep(POLL_SECONDS)
            if monitor.stopped:
                return status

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

    def start_from(self, values: np.ndarray) -> None:
        self.setSolution(len(values), np.arange(len(values), dtype=np.int32), values.astype(float))

    def maximise(
        self,
        monitor: Monitor,
        above: int | None = None,
        enough: float = math.inf,
        max_nodes: int | None = None,
        max_gap: float = 0.0,
        watch: Callable[[np.ndarray | None, int], Any] | None = None,
    ) -> np.ndarray | None:
        """The best solution found before the monitor's limits, if any. Afterwards `bound` caps the objective.

        The objective must be whole at whole solutions. An integer program stops once no solution can be `above` a
        known value, or at one that is `enough` or within `max_gap`. Meanwhile it tells `watch` what it finds.
        """
        if monitor.stopped or self.is_refused:
            return None
        self.setOptionValue("mip_rel_gap", max_gap)
        self.setOptionValue(
            "mip_max_nodes", min(max_nodes or highspy.kHighsIInf, monitor.max_nodes or highspy.kHighsIInf)
        )
        if above is not None:
            self.setOptionValue("objective_target", (enough - 0.5) / self.unit)
            if HAS_CUTOFF:
                self.setOptionValue("objective_bound", -(above + 0.5) / self.unit)

        def capped(best: float, is_proved: bool = False) -> int:
            if not math.isfinite(best := best * self.unit):
                return self.bound
            # The margin covers HiGHS's tolerances, where it has not finished a proof.
            bound = round(best) if is_proved else math.floor(best + 1e-4 + 1e-9 * abs(best))
            return (bound if above is None else max(bound, above)) + self.scaling_loss

        def is_hopeless(best: float) -> bool:
            return not HAS_CUTOFF and above is not None and capped(best) <= above + self.scaling_loss

        self.cbSimplexInterrupt.subscribe(lambda event: event.interrupt(monitor.stopped))
        self.cbMipInterrupt.subscribe(
            lambda event: event.interrupt(monitor.stopped or is_hopeless(event.data_out.mip_dual_bound))
        )
        if watch:
            self.cbMipInterrupt.subscribe(lambda event: watch(None, capped(event.data_out.mip_dual_bound)))
            self.cbMipImprovingSolution.subscribe(
                lambda event: watch(np.array(event.data_out.mip_solution), self.bound)
            )
        has_failed = self._run_within(monitor) == highspy.HighsStatus.kError
        for callback in (self.cbMipInterrupt, self.cbSimplexInterrupt, self.cbMipImprovingSolution):
            callback.clear()
        info, status = self.getInfo(), self.getModelStatus()
        self.hit_node_limit, is_linear = status == Status.kSolutionLimit, info.mip_node_count < 0
        has_values = info.primal_solution_status == highspy.kSolutionStatusFeasible
        if has_failed or (has_values and not np.isfinite(self.values).all()):  # On wild numbers it can return NaN.
            return None
        if self.solved and (is_linear or not max_gap):
            self.bound = capped(info.objective_function_value, not is_linear)
        elif status in BOUNDED and not is_linear:
            self.bound = capped(info.mip_dual_bound)
        elif self.infeasible and above is not None:
            self.bound = above + self.scaling_loss
        return self.values if has_values else None

    def cautious(self, bound: int) -> tuple[int, bool]:
        """One of its bounds with the margin that it needs, and whether it is doubted."""
        return (bound, False) if self.is_trusted else (with_doubt(bound), True)

    @property
    def solved(self) -> bool:
        return self.getModelStatus() == Status.kOptimal

    @property
    def infeasible(self) -> bool:
        return self.getModelStatus() == Status.kInfeasible

    @property
    def values(self) -> np.ndarray:
        return np.array(self.getSolution().col_value)

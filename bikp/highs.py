"""Linear and integer programs on HiGHS: silent, and with no tolerance for a worse objective."""

import highspy
import numpy as np
from numpy.typing import ArrayLike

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

    @property
    def solved(self) -> bool:
        return self.getModelStatus() == highspy.HighsModelStatus.kOptimal

    @property
    def values(self) -> np.ndarray:
        return np.array(self.getSolution().col_value)

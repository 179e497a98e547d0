"""The one way into HiGHS: a floating linear program, solved again and again from its last basis.

Whatever comes out is only a proposal, which the caller confirms in exact arithmetic.
"""

from collections.abc import Callable, Mapping
from math import inf
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray

_ENTRIES_PER_SET = 2000
"""Rows, columns and entries at which an iteration costs as much as one more set."""
_SETS_PER_RUN = 20_000
"""The work between two returns to Python. HiGHS does not see Ctrl-C while it runs."""


class FloatingOptimum(NamedTuple):
    """A row's multiplier is positive where its upper limit binds, negative where its lower does."""

    value: float
    point: list[float]
    multipliers: list[float]


class FloatingLP:
    """Maximise `costs`·x over `lower` ≤ x ≤ `upper`. One number as a limit stands for all."""

    def __init__(self, costs: ArrayLike, lower: ArrayLike = 0, upper: ArrayLike = inf) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
        self._highs.setOptionValue("output_flag", False)
        self._highs.setOptionValue("presolve", "off")
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        count = np.size(costs)
        self._columns = np.arange(count, dtype=np.int32)
        self._highs.addVars(count, _floats(lower, count), _floats(upper, count))
        self.set_costs(costs)

    def set_costs(self, costs: ArrayLike) -> None:
        """Change the objective."""
        count = len(self._columns)
        self._highs.changeColsCost(count, self._columns, _floats(costs, count))

    def set_bounds(self, lower: ArrayLike, upper: ArrayLike) -> None:
        """Change the limits of the first variables, as many as `lower` has entries."""
        count = np.size(lower)
        limits = _floats(lower, count), _floats(upper, count)
        self._highs.changeColsBounds(count, self._columns[:count], *limits)

    def add_row(self, slopes: Mapping[int, float], lower: float = -inf, upper: float = inf) -> None:
        """Add the row `lower` ≤ Σ slopes[j]·x[j] ≤ `upper`."""
        columns, values = np.array([*slopes], np.int32), np.array([*slopes.values()], float)
        self._highs.addRow(lower, upper, len(slopes), columns, values)

    def add_rows(self, matrix: Any, lower: ArrayLike = -inf, upper: ArrayLike = inf) -> None:
        """Add the rows `lower` ≤ `matrix`·x ≤ `upper` of a SciPy sparse matrix."""
        rows, count = matrix.tocsr(), matrix.shape[0]
        limits = _floats(lower, count), _floats(upper, count)
        self._highs.addRows(count, *limits, rows.nnz, rows.indptr, rows.indices, rows.data)

    def add_dense_rows(self, matrix: Any, lower: float = -inf, upper: float = inf) -> None:
        """The same for a NumPy array, which spares loading SciPy."""
        count, (rows, columns) = len(matrix), np.nonzero(matrix)
        starts = np.searchsorted(rows, np.arange(count)).astype(np.int32)
        limits, values = (_floats(lower, count), _floats(upper, count)), matrix[rows, columns]
        self._highs.addRows(count, *limits, len(rows), starts, columns.astype(np.int32), values)

    def set_row_limits(self, row: int, lower: float = -inf, upper: float = inf) -> None:
        """Change the limits of a row; with neither, it binds nothing."""
        self._highs.changeRowBounds(row, lower, upper)

    def keep_rows(self, count: int) -> None:
        """Drop all but the first `count` rows."""
        dropped = np.arange(count, self._highs.getNumRow(), dtype=np.int32)
        self._highs.deleteRows(len(dropped), dropped)

    def solve(self, charge: Callable[[int], None] = lambda sets: None) -> FloatingOptimum | None:
        """The optimum, or None if HiGHS finds none. `charge` is told the work as it is done."""
        highs = self._highs
        cost = 1 + (highs.getNumCol() + highs.getNumRow() + highs.getNumNz()) // _ENTRIES_PER_SET
        highs.setOptionValue("simplex_iteration_limit", max(200, _SETS_PER_RUN // cost))
        status = highspy.HighsModelStatus.kIterationLimit
        while status == highspy.HighsModelStatus.kIterationLimit:
            highs.run()
            status = highs.getModelStatus()
            # Starting a run and reading its result cost about twenty iterations.
            charge(cost * (20 + max(0, highs.getInfo().simplex_iteration_count)))
        if status != highspy.HighsModelStatus.kOptimal:
            return None
        solution = highs.getSolution()
        return FloatingOptimum(highs.getObjectiveValue(), solution.col_value, solution.row_dual)


def _floats(values: ArrayLike, count: int) -> NDArray[np.float64]:
    return np.full(count, values, dtype=np.float64)

"""A small layer for building linear models, and solving them with HiGHS."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._errors import require

Terms: TypeAlias = Iterable[tuple[int, float]]
"""Variables with their coefficients."""


class Model:
    """Variables and rows are numbered in the order in which they are added. It minimises."""

    def __init__(self) -> None:
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.costs: list[float] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._coefficients: list[float] = []

    def variable(self, lower: float = 0, upper: float = math.inf, *, cost: float = 0) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.costs.append(cost)
        return len(self.lower) - 1

    def binary(self) -> int:
        return self.variable(0, 1)

    def row(self, terms: Terms, lower: float = -math.inf, upper: float = math.inf) -> None:
        summed: dict[int, float] = {}
        for variable, coefficient in terms:
            summed[variable] = summed.get(variable, 0) + coefficient
        self._columns += summed
        self._coefficients += summed.values()
        self._starts.append(len(self._columns))
        self.row_lower.append(lower)
        self.row_upper.append(upper)

    def gap(
        self,
        earlier: int,
        later: int,
        least: float,
        *,
        big: float = 0,
        when: Iterable[tuple[int, bool]] = (),
    ) -> None:
        """`later - earlier >= least`, less `big` for each binary that lacks its value in `when`."""
        terms = [(later, 1.0), (earlier, -1.0)]
        for variable, value in when:
            terms.append((variable, -big if value else big))
            least -= big * value
        self.row(terms, lower=least)

    def relaxation(self) -> Any:
        """The model for HiGHS, with every variable continuous."""
        highspy = require("highspy", "lp")
        lp = highspy.HighsLp()
        lp.num_col_, lp.num_row_ = len(self.lower), len(self.row_lower)
        lp.col_cost_, lp.col_lower_, lp.col_upper_ = self.costs, self.lower, self.upper
        lp.row_lower_, lp.row_upper_ = self.row_lower, self.row_upper
        matrix = lp.a_matrix_
        matrix.format_ = highspy.MatrixFormat.kRowwise
        matrix.start_, matrix.index_, matrix.value_ = (
            self._starts,
            self._columns,
            self._coefficients,
        )
        return lp


class Solver:
    """One HiGHS instance, silent. It keeps its basis while only bounds change."""

    def __init__(self) -> None:
        self._highspy = require("highspy", "lp")
        self.highs = self._highspy.Highs()
        self.highs.setOptionValue("output_flag", False)
        self.highs.setOptionValue("presolve", "off")  # it would discard the basis

    def load(self, lp: Any) -> None:
        self.highs.passModel(lp)

    def set_bounds(self, lower: Sequence[float], upper: Sequence[float]) -> None:
        count = len(lower)
        self.highs.changeColsBounds(
            count,
            np.arange(count, dtype=np.int32),
            np.asarray(lower, float),
            np.asarray(upper, float),
        )

    def start_from(self, basis: Any) -> None:
        """Rows that were added since the basis was taken start as basic."""
        own = self._highspy.HighsBasis()
        extra = self.highs.getNumRow() - len(basis.row_status)
        own.col_status = basis.col_status
        own.row_status = basis.row_status + [self._highspy.HighsBasisStatus.kBasic] * extra
        own.valid, own.alien = True, False
        self.highs.setBasis(own)

    def solve(self, seconds: float) -> float:
        """A lower bound: the optimum, infinity if infeasible, or minus infinity if time ran out."""
        # HiGHS counts its limit from its first run, not from this one.
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(seconds, 1e-3))
        self.highs.run()
        statuses, status = self._highspy.HighsModelStatus, self.highs.getModelStatus()
        if status == statuses.kOptimal:
            return float(self.highs.getObjectiveValue())
        return math.inf if status == statuses.kInfeasible else -math.inf

"""A small layer for building linear models, and solving them with HiGHS."""

import math
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ._errors import InputError, require

Terms: TypeAlias = Iterable[tuple[int, float]]
"""Variables with their coefficients."""

_FEASIBLE = 2  # HiGHS's status of a solution


class Model:
    """Variables and rows are numbered in the order in which they are added. It minimises."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._binaries: set[int] = set()
        self.lower: list[float] = []
        self.upper: list[float] = []
        self.costs: list[float] = []
        self.row_lower: list[float] = []
        self.row_upper: list[float] = []
        self._starts = [0]
        self._columns: list[int] = []
        self._coefficients: list[float] = []

    def variable(
        self, lower: float = 0, upper: float = math.inf, *, cost: float = 0, name: str = ""
    ) -> int:
        self.lower.append(lower)
        self.upper.append(upper)
        self.costs.append(cost)
        self.names.append(name or f"x{len(self.names)}")
        return len(self.lower) - 1

    def binary(self, name: str = "", *, cost: float = 0) -> int:
        self._binaries.add(len(self.lower))
        return self.variable(0, 1, cost=cost, name=name)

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

    def with_binaries(self) -> Any:
        kinds, lp = require("highspy", "lp").HighsVarType, self.relaxation()
        lp.integrality_ = [
            kinds.kInteger if variable in self._binaries else kinds.kContinuous
            for variable in range(len(self.lower))
        ]
        return lp

    def as_file(self, suffix: str) -> bytes:
        import tempfile

        if suffix not in ("lp", "mps"):
            raise InputError("a model's file name must end in .lp or .mps")
        solver, lp = Solver(), self.with_binaries()
        lp.col_names_ = self.names
        solver.load(lp)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model.{suffix}")
            solver.highs.writeModel(str(path))
            return path.read_bytes()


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
        self.highs.changeColsBounds(count, range(count), lower, upper)

    def start_from(self, basis: Any) -> None:
        """Rows that were added since the basis was taken start as basic."""
        own = self._highspy.HighsBasis()
        extra = self.highs.getNumRow() - len(basis.row_status)
        own.col_status = basis.col_status
        own.row_status = basis.row_status + [self._highspy.HighsBasisStatus.kBasic] * extra
        own.valid, own.alien = True, False
        self.highs.setBasis(own)

    def values(self) -> list[float]:
        return list(self.highs.getSolution().col_value)

    def solve(self, seconds: float) -> float:
        """A lower bound: the optimum, infinity if infeasible, or minus infinity if time ran out."""
        # HiGHS counts its limit from its first run, not from this one.
        self.highs.setOptionValue("time_limit", self.highs.getRunTime() + max(seconds, 1e-3))
        self.highs.run()
        statuses, status = self._highspy.HighsModelStatus, self.highs.getModelStatus()
        if status == statuses.kOptimal:
            return float(self.highs.getObjectiveValue())
        return math.inf if status == statuses.kInfeasible else -math.inf


class Answer(NamedTuple):
    values: list[float] | None
    bound: float
    finished: bool  # optimal or infeasible
    nodes: int


def solve_milp(
    model: Model,
    seconds: float,
    must_stop: Callable[[], bool] = lambda: False,
    *,
    seed: int = 0,
    start: dict[int, float] | None = None,
) -> Answer:
    """`start` gives some variables the values of a known solution."""
    solver, errors = Solver(), []

    def poll(event: Any) -> None:
        try:
            stop = must_stop()
        except BaseException as error:  # Ctrl-C must not pass through HiGHS
            errors.append(error)
        if errors or stop:
            event.data_in.user_interrupt = True

    highs = solver.highs
    solver.load(model.with_binaries())
    for option, value in (
        ("presolve", "choose"),
        ("mip_rel_gap", 0.0),
        ("random_seed", seed % 2**31),
    ):
        highs.setOptionValue(option, value)
    if start:
        highs.setSolution(len(start), list(start), list(start.values()))
    highs.cbMipInterrupt.subscribe(poll)
    outcome = solver.solve(seconds)
    if errors:
        raise errors[0]
    info = highs.getInfo()
    nodes = max(info.mip_node_count, 0)
    if outcome == math.inf:
        return Answer(None, math.inf, True, nodes)
    found = info.primal_solution_status == _FEASIBLE
    bound = info.mip_dual_bound if info.valid and info.mip_dual_bound < math.inf else -math.inf
    return Answer(solver.values() if found else None, bound, math.isfinite(outcome), nodes)

"""Checks a schedule against the rules of its plant. It shares no code with any solver."""

from collections.abc import Iterator, Mapping, Sequence
from math import isclose
from typing import Any

from .._formats.results import SavedResult, from_result_document
from .._plant import Plant, StayRow, TaskRow
from .._problem import Problem, plant_of
from .._result import Result
from .._values import ONE, plain
from .layout import Layout, Violation
from .levels import level_violations
from .timing import timing_violations, unit_violations
from .transfers import transfer_violations

__all__ = ["Violation", "check", "objective_of", "violations"]


def check(problem: Problem, result: Result | Mapping[str, Any]) -> list[Violation]:
    """Every rule that a result breaks. An empty list means that the plant can run the schedule.

    `result` comes from `solve`, or is the contents of a result file.
    """
    plant = plant_of(problem)
    saved = from_result_document(result.to_dict() if isinstance(result, Result) else result)
    if not saved.rows:
        return [Violation("tasks", "the result holds no schedule")]
    return violations(plant, saved.rows, saved.stays) or list(_false_claims(plant, saved))


def violations(plant: Plant, rows: Sequence[TaskRow], stays: Sequence[StayRow]) -> list[Violation]:
    layout = Layout(plant, rows, stays)
    if layout.mismatches:
        return layout.mismatches
    found = [*timing_violations(layout), *unit_violations(layout), *level_violations(layout)]
    if found or plant.allow_swaps:
        return found
    return list(transfer_violations(layout))


def objective_of(plant: Plant, rows: Sequence[TaskRow]) -> int:
    """In millionths of millionths, because a weight multiplies a time."""
    if plant.objective == "makespan":
        return ONE * max(row[5] for row in rows)
    ends: dict[tuple[str, int], int] = {}
    for product, batch, _, _, _, finish, _ in rows:
        ends[product, batch] = max(finish, ends.get((product, batch), 0))
    total = 0
    for recipe in plant.recipes:
        since = recipe.due if plant.objective == "tardiness" else recipe.release
        if since is not None:
            late = (ends[recipe.name, batch + 1] - since for batch in range(recipe.batches))
            total += recipe.weight * sum(time for time in late if time > 0)
    return total


def _false_claims(plant: Plant, saved: SavedResult) -> Iterator[Violation]:
    objective = plain(objective_of(plant, saved.rows), ONE * ONE)
    makespan = plain(max(row[5] for row in saved.rows))
    for name, actual in (("makespan", makespan), ("objective", objective)):
        stated = saved.figures.get(name, actual)
        if not _same(stated, actual):
            yield Violation(
                "objective", f"the stated {name} is {stated:.15g}, but the schedule's is {actual}"
            )
    bound = saved.figures.get("bound", objective)
    if bound > objective and not _same(bound, objective):
        yield Violation("objective", f"the bound {bound:.15g} is above the objective {objective}")
    elif saved.status == "optimal" and not _same(bound, objective):
        yield Violation("objective", f"the status is optimal, but the bound is only {bound:.15g}")
    if saved.status in ("infeasible", "unknown"):
        yield Violation("objective", f"the status is {saved.status}, but there is a schedule")


def _same(stated: float, actual: float) -> bool:
    return isclose(stated, actual, rel_tol=5e-16)

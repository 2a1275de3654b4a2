"""Reads a result file into exact rows, for the checker."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .. import _values as values
from .._errors import InputError, unknown
from .._plant import MAX_TASKS, StayRow, TaskRow
from .._result import STAY_KEYS
from .._schedule import ScheduledTask
from .document import check_format

_STATUSES = ("optimal", "feasible", "infeasible", "unknown")
_LATEST = 10**15


class SavedResult(NamedTuple):
    rows: list[TaskRow]
    stays: list[StayRow]
    status: str | None
    figures: dict[str, float]  # whichever of objective, bound and makespan are stated


def from_result_document(document: object) -> SavedResult:
    result = values.mapping(document, "result")
    check_format(result)
    if "tasks" not in result:
        hint = "; this looks like a plant" if "products" in result else ""
        raise InputError(f"result: the key 'tasks' is missing{hint}")
    status = result.get("status")
    if status is not None and status not in _STATUSES:
        raise InputError(f"status: {unknown('status', status, _STATUSES)}")
    stated = (key for key in ("objective", "bound", "makespan") if result.get(key) is not None)
    return SavedResult(
        _rows(result, "tasks", ScheduledTask._fields),
        _rows(result, "stays", STAY_KEYS),
        status,
        {key: float(values.exact(result[key], key, 10**29)) for key in stated},
    )


def _rows(result: Mapping[str, Any], table: str, keys: tuple[str, ...]) -> list[Any]:
    rows = []
    for number, entry in enumerate(values.sequence(result.get(table, []), table), 1):
        place = f"{table}, row {number}"
        row = values.mapping(entry, place)
        if missing := [key for key in keys if key not in row]:
            raise InputError(f"{place}: the key {missing[0]!r} is missing")
        rows.append(tuple(_cell(key, row[key], f"{place}, {key}") for key in keys))
    return rows


def _cell(key: str, value: object, place: str) -> int | str | None:
    if key == "batch":
        return values.count(value, place, MAX_TASKS)
    if key in ("start", "finish", "held_until", "enter", "leave"):
        return values.millionths(value, place, signed=True, largest=_LATEST)
    return None if key == "unit" and value is None else values.name(value, place)

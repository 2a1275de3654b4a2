"""A schedule: where and when each task runs, and which intermediates pass through tanks."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

from ._errors import unknown
from ._plant import Plant, TaskKey, describe
from ._values import plain

TaskRow: TypeAlias = tuple[str, int, str, str | None, int, int, int]
"""A `ScheduledTask` with exact times, in millionths."""

StayRow: TypeAlias = tuple[str, int, str, str, str, int, int]
"""A `Stay` with exact times, in millionths."""


class ScheduledTask(NamedTuple):
    """One task of one batch. Its unit is taken from `start` to `held_until`."""

    product: str
    batch: int
    task: str
    unit: str | None
    start: float
    finish: float
    held_until: float


class Stay(NamedTuple):
    """The time in a tank of the intermediate that task `source` makes for task `target`."""

    product: str
    batch: int
    source: str
    target: str
    tank: str
    enter: float
    leave: float


class Schedule:
    """The scheduled tasks, in the order in which they start. Iterate it, or look tasks up."""

    def __init__(self, plant: Plant, rows: Sequence[TaskRow], stays: Sequence[StayRow]) -> None:
        self._plant, self._rows, self._stays = plant, rows, stays

    @cached_property
    def _tasks(self) -> dict[TaskKey, ScheduledTask]:
        return {
            (product, batch, task): ScheduledTask(
                product, batch, task, unit, plain(start), plain(finish), plain(held)
            )
            for product, batch, task, unit, start, finish, held in self._rows
        }

    @property
    def stays(self) -> list[Stay]:
        """Every stay in a tank."""
        return [Stay(*row[:5], plain(row[5]), plain(row[6])) for row in self._stays]

    def task(self, product: str, task: str, batch: int = 1) -> ScheduledTask:
        """Look up one task. Raises `KeyError` if there is none such."""
        if (product, batch, task) not in self._tasks:
            raise KeyError(f"the schedule has no {describe((product, batch, task))}")
        return self._tasks[product, batch, task]

    def on_unit(self, unit: str) -> list[ScheduledTask]:
        """The tasks of one unit, in order. Raises `KeyError` if the plant has no such unit."""
        if unit not in self._plant.units:
            raise KeyError(unknown("unit", unit, self._plant.units))
        return [task for task in self if task.unit == unit]

    def __iter__(self) -> Iterator[ScheduledTask]:
        return iter(self._tasks.values())

    def __len__(self) -> int:
        return len(self._rows)

    def __repr__(self) -> str:
        return f"<Schedule: {len(self)} tasks>"

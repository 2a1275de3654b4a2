"""Units and orders for a changed plant, pieced together from its old schedule and quick searches.

The engine times each hint anew, so only the order of its times matters.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import TypeAlias

from .._parts import only_batches
from .._plant import Plant, StayRow, TaskRow
from .._schedule import Schedule
from .._search import Settings, search

Batch: TypeAlias = tuple[str, int]

_WORK_FOR_A_PART = 10**8


def hints_from(old: Schedule, settings: Settings) -> list[Schedule]:
    """The old order with the new batches last; and the begun batches with all others after them."""
    plant = old._plant
    every = {(r.name, batch) for r in plant.recipes for batch in range(1, r.batches + 1)}
    whole = every - {
        (product, batch)
        for product, batch in every
        for task in plant.recipe_of[product].tasks
        if (product, batch, task.name) not in old._layout.row_of
    }
    begun = plant.past.batches if plant.past else frozenset()
    plans = []
    if whole and begun <= whole:
        plans.append([_part(old, whole), _searched(plant, every - whole, settings)])
    if plant.past and begun:
        open_rows = (
            row for row in old._rows if row[6] > plant.past.until or row[4] >= plant.past.until
        )
        done = (begun & whole) - {row[:2] for row in open_rows}
        running = _searched(plant, begun - done, settings)
        first = (
            None if running is None else _joined(plant, [_part(old, done), running], apart=False)
        )
        plans.append([first, _searched(plant, every - begun, settings)])
    return [
        _joined(plant, [part for part in parts if part], apart=True)
        for parts in plans
        if all(part is not None for part in parts)
    ]


def _part(schedule: Schedule, batches: Collection[Batch]) -> Schedule:
    rows = [row for row in schedule._rows if row[:2] in batches]
    return Schedule(schedule._plant, rows, [s for s in schedule._stays if s[:2] in batches])


def _joined(plant: Plant, parts: Iterable[Schedule], *, apart: bool) -> Schedule:
    """With `apart`, each part begins after those before it have ended."""
    rows: list[TaskRow] = []
    stays: list[StayRow] = []
    for part in parts:
        shift = max((row[6] for row in rows), default=0) if apart else 0
        rows += [(*r[:4], r[4] + shift, r[5] + shift, r[6] + shift) for r in part._rows]
        stays += [(*s[:5], s[5] + shift, s[6] + shift) for s in part._stays]
    return Schedule(plant, rows, stays)


def _searched(plant: Plant, batches: Collection[Batch], settings: Settings) -> Schedule | None:
    """A schedule of these batches alone, without the stocks that tie them to others."""
    if not batches:
        return Schedule(plant, [], [])
    numbers: dict[str, list[int]] = {}
    for product, batch in sorted(batches):
        numbers.setdefault(product, []).append(batch)
    quick = settings.trial(0.1, gap=1)._replace(work=_WORK_FOR_A_PART, threads=1)
    found = search(_without_stocks(only_batches(plant, numbers)), quick).schedule
    if not found:
        return None
    rows = [(row[0], numbers[row[0]][row[1] - 1], *row[2:]) for row in found._rows]
    stays = [(stay[0], numbers[stay[0]][stay[1] - 1], *stay[2:]) for stay in found._stays]
    return Schedule(plant, rows, stays)


def _without_stocks(plant: Plant) -> Plant:
    recipes = (
        recipe._replace(tasks=tuple(t._replace(consumes={}, produces={}) for t in recipe.tasks))
        for recipe in plant.recipes
    )
    return replace(plant, recipes=tuple(recipes), materials={})

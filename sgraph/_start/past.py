"""What had happened by a given time in an earlier schedule."""

import warnings
from collections.abc import Mapping
from dataclasses import replace

from .._errors import InputError, InputWarning
from .._fitting import fitted
from .._formats.results import SavedResult
from .._plant import Past, Plant, TaskKey, describe
from .._values import plain


def with_past(plant: Plant, saved: SavedResult, until: int) -> Plant:
    starts: dict[TaskKey, tuple[str | None, int] | None] = {}
    gone = []
    for product, batch, task, unit, start, _, held in saved.rows:
        key = product, batch, task
        place = f"freeze_until: {describe(key)} started at {plain(start)}"
        if key in starts:
            raise InputError(f"{place}, but the warm start lists it twice")
        if start >= until:
            continue
        if start < 0:
            raise InputError(f"{place}, before time 0")
        if not plant.has_task(key):
            if held > until:
                raise InputError(f"{place} and is not done, but the plant no longer has it")
            gone.append(key)
        elif unit not in plant.task_of[product, task].times:
            raise InputError(
                f"{place} on {unit!r}, where it can no longer run; to take a unit out of service, "
                "keep it in the recipes and make it unavailable"
            )
        else:
            starts[key] = unit, start
    if gone:
        message = f"the plant no longer has {len(gone)} finished tasks, such as {describe(gone[0])}"
        warnings.warn(f"freeze_until: {message}; they are left out", InputWarning, stacklevel=3)
    batches = frozenset(key[:2] for key in starts)
    return replace(plant, past=Past(until, batches, starts, _entries(plant, saved, until, starts)))


def _entries(
    plant: Plant, saved: SavedResult, until: int, starts: Mapping[TaskKey, object]
) -> dict[tuple[str, int, str, str], int]:
    possible = {stay[:5] for stay in fitted(plant, saved.rows, saved.stays)._stays}
    entries = {}
    for product, batch, source, target, tank, enter, _ in saved.stays:
        maker = product, batch, source
        if enter >= until or maker not in starts:
            continue
        if (*maker, target, tank) not in possible:
            raise InputError(
                f"freeze_until: the output of {describe(maker)} entered {tank!r} at "
                f"{plain(enter)}, but the plant no longer keeps it there"
            )
        if None not in plant.task_of[product, source].times:  # or else it never needed the tank
            entries[*maker, target] = enter
    return entries

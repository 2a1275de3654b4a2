"""Works out a schedule's finishes and holds from its units, starts and tank entries."""

from collections.abc import Sequence

from ._plant import Plant, StayRow, TaskRow
from ._policies import UIS
from ._schedule import Schedule


def fitted(plant: Plant, rows: Sequence[TaskRow], stays: Sequence[StayRow]) -> Schedule:
    """Leaves out the rows and stays that this plant cannot have. It may be far from valid."""
    kept = {
        row[:3]: row
        for row in rows
        if plant.has_task(row[:3]) and row[3] in plant.task_of[row[0], row[2]].times
    }
    finish = {key: row[4] + plant.task_of[key[::2]].times[row[3]] for key, row in kept.items()}
    held, entered = dict(finish), {stay[:5]: stay[5] for stay in stays}
    kept_stays: list[StayRow] = []
    for product, batch in dict.fromkeys(key[:2] for key in kept):
        recipe = plant.recipe_of[product]
        for link in recipe.links:
            source, target = recipe.tasks[link.source].name, recipe.tasks[link.target].name
            maker, taker = (product, batch, source), kept.get((product, batch, target))
            if link.storage == UIS or maker not in kept or taker is None:
                continue
            enter = entered.get((*maker, target, link.storage))
            if enter is not None and link.storage in plant.tanks:
                kept_stays.append((*maker, target, link.storage, enter, taker[4]))
            held[maker] = max(held[maker], taker[4] if enter is None else enter)
    return Schedule(plant, [(*row[:5], finish[k], held[k]) for k, row in kept.items()], kept_stays)

"""A frozen past as pins: for each move, its earliest and latest time and its choice."""

from collections.abc import Iterator

from ._plant import Past, Plant, Recipe

OPEN = -1


def pin_columns(plant: Plant, tick: int, never: int) -> list[int]:
    past = plant.past
    assert past is not None
    starts: list[tuple[int, int | None, int]] = []
    entries: list[tuple[int, int | None, int]] = []
    option = 0
    for recipe in plant.recipes:
        for batch in range(1, recipe.batches + 1):
            for task in recipe.tasks:
                key = recipe.name, batch, task.name
                if kept := past.starts.get(key):
                    starts.append((kept[1], kept[1], option + list(task.times).index(kept[0])))
                else:
                    starts.append((0 if key in past.starts else past.until, None, OPEN))
                option += len(task.times)
            entries += _entries(plant, past, recipe, batch)
    return [
        column
        for earliest, latest, choice in starts + entries
        for column in (earliest // tick, never if latest is None else latest // tick, choice)
    ]


def _entries(
    plant: Plant, past: Past, recipe: Recipe, batch: int
) -> Iterator[tuple[int, int | None, int]]:
    for link in sorted(link for link in recipe.links if link.storage in plant.tanks):
        names = recipe.tasks[link.source].name, recipe.tasks[link.target].name
        made, taken = (past.starts.get((recipe.name, batch, name), ()) for name in names)
        entry = past.entries.get((recipe.name, batch, *names))
        if made is None or taken is None:
            yield 0, None, OPEN
        elif entry is not None:
            yield entry, entry, True
        elif taken:  # it went straight to its consumer
            yield taken[1], taken[1], False
        else:
            yield past.until, None, OPEN

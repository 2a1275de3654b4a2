"""A schedule as the timetable that methods work on: the way back from `_decode`."""

from ._graph import Graph
from ._schedule import Schedule


def encode(graph: Graph, schedule: Schedule) -> tuple[list[int], list[int], list[int]]:
    """Options, times and turns. The schedule has each task once, on one of its own units.

    Times are rounded down to ticks. That keeps a valid schedule valid, because every rule's own
    figures are whole ticks, and the turns keep the order of moves that come to share an instant.
    """
    plant, rows, tick = graph.plant, schedule._rows, graph.tick
    in_order = sorted(range(len(rows)), key=lambda n: (rows[n][4], rows[n][6] > rows[n][4], n))
    placed = {rows[n][:3]: (*rows[n][3:5], 2 * turn + 1) for turn, n in enumerate(in_order)}
    entered = {stay[:4]: stay[5] for stay in schedule._stays}
    options: list[int] = []
    starts: list[tuple[int, int]] = []
    entries: list[tuple[int, int]] = []
    option = 0
    for recipe in plant.recipes:
        stored = sorted(link for link in recipe.links if link.storage in plant.tanks)
        for batch in range(1, recipe.batches + 1):
            for task in recipe.tasks:
                unit, start, turn = placed[recipe.name, batch, task.name]
                options.append(option + list(task.times).index(unit))
                starts.append((start // tick, turn))
                option += len(task.times)
            for link in stored:
                maker, taker = recipe.tasks[link.source], recipe.tasks[link.target]
                enter = entered.get((recipe.name, batch, maker.name, taker.name))
                _, leave, turn = placed[recipe.name, batch, taker.name]
                if enter is None or None in maker.times:
                    entries.append((-1, turn + 1))
                else:  # what only passes through goes in just before it comes out
                    passes = enter // tick == leave // tick
                    entries.append((enter // tick, turn - 1 if passes else 2 * len(rows)))
    moves = starts + entries
    return options, [time for time, _ in moves], [turn for _, turn in moves]

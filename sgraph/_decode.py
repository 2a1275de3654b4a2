"""Gives a method's timetable its names and decimals back, and has it checked."""

from ._check import objective_of, violations
from ._graph import NEVER, Graph
from ._plant import StayRow, TaskRow
from ._policies import UIS
from ._schedule import Schedule
from ._values import ONE, plain


def objective_value(graph: Graph, cost: int) -> float | None:
    return None if cost == NEVER else plain(cost * graph.cost_step, ONE * ONE)


def decode(
    graph: Graph, cost: int, options: list[int], times: list[int], turns: list[int]
) -> Schedule:
    plant, tick = graph.plant, graph.tick
    if cost == NEVER:
        return Schedule(plant, [], [])
    rows: list[TaskRow] = []
    stays: list[StayRow] = []
    first, first_option, entry = 0, 0, graph.task_count
    for recipe in plant.recipes:
        choices = [choice for task in recipe.tasks for choice in task.times.items()]
        names = [task.name for task in recipe.tasks]
        holding = sorted(link for link in recipe.links if link.storage != UIS)
        for batch in range(1, recipe.batches + 1):
            chosen = [choices[n - first_option] for n in options[first : first + len(names)]]
            starts = [time * tick for time in times[first : first + len(names)]]
            held = [start + time for start, (_, time) in zip(starts, chosen, strict=True)]
            for source, target, storage, _, _ in holding:
                leaves = starts[target]
                if storage in plant.tanks:
                    if times[entry] >= 0:
                        leaves = times[entry] * tick
                        ends = names[source], names[target]
                        stays.append((recipe.name, batch, *ends, storage, leaves, starts[target]))
                    entry += 1
                held[source] = max(held[source], leaves)
            rows += [
                (recipe.name, batch, name, unit, start, start + time, until)
                for name, (unit, time), start, until in zip(
                    names, chosen, starts, held, strict=True
                )
            ]
            first += len(names)
            first_option += len(choices)
    if plant.allow_swaps:  # turns say little then, but an instant on a unit goes before a stretch
        turns = [turn + (row[6] > row[4]) * NEVER for turn, row in zip(turns, rows, strict=False)]
    rows = [rows[task] for _, _, task in sorted(zip(times, turns, range(len(rows)), strict=False))]
    faults = [str(fault) for fault in violations(plant, rows, stays)]
    if not faults and objective_of(plant, rows) != cost * graph.cost_step:
        faults = ["objective: the method's value is not the schedule's"]
    if faults:
        raise RuntimeError(f"sgraph made an invalid schedule; please report this bug. {faults[0]}")
    return Schedule(plant, rows, stays)

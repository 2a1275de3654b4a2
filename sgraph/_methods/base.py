"""What every method is to the rest of the package, and which rules a plant asks it to handle."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from .._graph import Graph
from .._plant import MAX_TASKS, Plant
from .._run import Run


class Job(NamedTuple):
    """A method reads `graph`, and gives its schedules and bounds to `run`."""

    graph: Graph
    run: Run
    threads: int
    options: Mapping[str, Any]


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    solve: Callable[[Job], None]
    rules: frozenset[str]
    proves: bool = True
    max_tasks: int = MAX_TASKS
    options: Mapping[str, Any] = field(default_factory=dict)  # with their defaults


INSTANT_ON_UNIT = "tasks of length zero on a unit"
BASIC_RULES = frozenset({"alternative units", "NIS", "max_wait", "min_wait", INSTANT_ON_UNIT})
ARC_RULES = BASIC_RULES | {"release", "deadline", "lags", "changeover", "tasks without a unit"}
ALL_RULES = ARC_RULES | {"tanks", "unavailable", "materials", "resources", "tardiness", "flow_time"}


def rules_of(plant: Plant) -> Iterator[str]:
    """The rules that the plant uses, some of them more than once."""
    if plant.objective != "makespan":
        yield plant.objective
    for recipe in plant.recipes:
        for link in recipe.links:
            yield from _used(
                NIS=link.storage == "NIS",
                tanks=link.storage in plant.tanks,
                max_wait=link.max_wait is not None,
                min_wait=link.min_wait,
            )
        for task in recipe.tasks:
            yield from _used(resources=task.uses)
            if len(task.times) > 1:
                yield "alternative units"
            elif None in task.times:
                yield "tasks without a unit"
            if None not in task.times and 0 in task.times.values():
                yield INSTANT_ON_UNIT
        yield from _used(release=recipe.release, deadline=recipe.deadline is not None)
    for unit in plant.units.values():
        yield from _used(changeover=unit.changeover, unavailable=unit.unavailable)
    yield from _used(materials=plant.materials, lags=plant.lags)


def _used(**rules: object) -> list[str]:
    return [rule for rule, used in rules.items() if used]

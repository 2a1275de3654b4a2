"""A validated plant that never changes. Every number is in millionths."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

from ._policies import Policy

OBJECTIVES = ("makespan", "tardiness", "flow_time")
MAX_TASKS = 200_000
MAX_ENTRIES = 5_000_000

TaskKey: TypeAlias = tuple[str, int, str]
"""Product, batch and task."""

TaskRow: TypeAlias = tuple[str, int, str, str | None, int, int, int]
"""A `ScheduledTask` with exact times, in millionths."""

StayRow: TypeAlias = tuple[str, int, str, str, str, int, int]
"""A `Stay` with exact times, in millionths."""


class Task(NamedTuple):
    name: str
    times: Mapping[str | None, int]  # the only key is None if the task needs no unit
    after: tuple[tuple[str, Policy], ...] | None  # None: the task listed before it
    policy: Policy
    consumes: Mapping[str, int]
    produces: Mapping[str, int]
    uses: Mapping[str, int]


class Link(NamedTuple):
    """An intermediate, between two positions in a recipe, with its policy resolved."""

    source: int
    target: int
    storage: str
    min_wait: int
    max_wait: int | None


class Recipe(NamedTuple):
    name: str
    batches: int
    release: int
    deadline: int | None
    due: int | None
    weight: int
    policy: Policy
    tasks: tuple[Task, ...] = ()
    links: tuple[Link, ...] = ()


class Unit(NamedTuple):
    changeover: Mapping[str, Mapping[str, int]]
    unavailable: tuple[tuple[int, int], ...]


class Workstation(NamedTuple):
    units: tuple[str, ...]
    accepts: tuple[str, ...] | None  # whose released units can move here; None: anyone's


class Material(NamedTuple):
    initial: int
    min: int
    max: int | None


class Lag(NamedTuple):
    source: TaskKey
    target: TaskKey
    min: int | None
    max: int | None


@dataclass(frozen=True)
class Plant:
    name: str | None
    time_unit: str | None
    objective: str
    allow_swaps: bool
    policy: Policy
    recipes: tuple[Recipe, ...]
    units: Mapping[str, Unit]
    lists_units: bool  # False: `units` was gathered from the tasks
    tanks: Mapping[str, int]
    materials: Mapping[str, Material]
    resources: Mapping[str, int]
    lags: tuple[Lag, ...]
    workstations: Mapping[str, Workstation]

    @property
    def task_count(self) -> int:
        return sum(recipe.batches * len(recipe.tasks) for recipe in self.recipes)


def describe(key: TaskKey) -> str:
    product, batch, task = key
    return f"task {task!r} of {product!r} (batch {batch})"

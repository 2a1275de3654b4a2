"""The levels of tanks, materials and resources over time, and the rules that limit them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from .._values import ONE, plain
from .layout import Layout, Violation


def levels(layout: Layout) -> dict[str, dict[str, list[tuple[int, int]]]]:
    """By kind and name: the level after each instant's changes, from time 0 on."""
    plant = layout.plant
    tanks = {name: defaultdict(int, {0: 0}) for name in plant.tanks}
    materials = {name: defaultdict(int, {0: m.initial}) for name, m in plant.materials.items()}
    resources = {name: defaultdict(int, {0: 0}) for name in plant.resources}
    for _, target, link, enter in layout.intermediates:
        if enter is not None:
            tanks[link.storage][enter] += ONE
            tanks[link.storage][layout.rows[target][4]] -= ONE
    for number, _, task in layout.tasks:
        start, finish = layout.rows[number][4:6]
        for name, amount in task.consumes.items():
            materials[name][start] -= amount
        for name, amount in task.produces.items():
            materials[name][finish] += amount
        for name, amount in task.uses.items():
            resources[name][start] += amount
            resources[name][finish] -= amount
    kinds = {"tank": tanks, "material": materials, "resource": resources}
    return {kind: {n: _running(c) for n, c in changes.items()} for kind, changes in kinds.items()}


def _running(changes: dict[int, int]) -> list[tuple[int, int]]:
    times = sorted(changes)
    return list(zip(times, accumulate(map(changes.__getitem__, times)), strict=True))


def level_violations(layout: Layout) -> Iterator[Violation]:
    plant = layout.plant
    if not (plant.tanks or plant.materials or plant.resources):
        return
    limits: dict[str, dict[str, tuple[int, int | None]]] = {
        "tank": {name: (0, slots * ONE) for name, slots in plant.tanks.items()},
        "material": {name: (m.min, m.max) for name, m in plant.materials.items()},
        "resource": {name: (0, capacity) for name, capacity in plant.resources.items()},
    }
    for kind, curves in levels(layout).items():
        for name, curve in curves.items():
            low, high = limits[kind][name]
            for time, level in curve:
                if level < low:
                    limit = f"below its minimum {plain(low)}"
                elif high is not None and level > high:
                    limit = f"above its capacity {plain(high)}"
                else:
                    continue
                yield Violation(
                    kind, f"{name!r} stands at {plain(level)} at time {plain(time)}, {limit}"
                )
                break

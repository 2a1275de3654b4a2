"""The most profitable batch counts that fit a horizon, with `sgraph.solve` as the subroutine.

This is how the S-graph literature maximises throughput. One more batch never shortens a schedule,
so counts that do not fit rule out all greater ones, and a cheap test settles each of the rest: is
there any schedule with the horizon as every deadline?

    python examples/throughput.py [HOURS]
"""

import sys
from collections.abc import Iterator

import sgraph

Counts = tuple[int, ...]

PROFITS = {"Lotion": 400, "Cream": 650, "Gel": 300}
RECIPES: dict[str, dict[str, dict[str, float]]] = {
    "Lotion": {"mix": {"Mixer1": 4, "Mixer2": 5.5}, "react": {"Reactor": 3}, "pack": {"Packer": 1}},
    "Cream": {"react": {"Reactor": 4}, "mix": {"Mixer1": 2, "Mixer2": 3}, "pack": {"Packer": 2.5}},
    "Gel": {"mix": {"Mixer2": 3}, "pack": {"Packer": 4}},
}


def profit(counts: Counts) -> int:
    return sum(count * each for count, each in zip(counts, PROFITS.values(), strict=True))


def schedule_within(counts: Counts, horizon: float) -> sgraph.Schedule:
    """Empty if the batches do not fit; with no time limit, that is a proof."""
    plant = sgraph.Problem(time_unit="h", storage=sgraph.NIS, max_wait=2)
    for (name, recipe), count in zip(RECIPES.items(), counts, strict=True):
        if count:
            product = plant.add_product(name, batches=count, deadline=horizon)
            for task, times in recipe.items():
                product.add_task(task, times)
    return sgraph.solve(plant, first_schedule=True, threads=1).schedule


def changed(counts: Counts, step: int) -> Iterator[Counts]:
    """With `step` batches more of each product in turn."""
    for product, count in enumerate(counts):
        if count + step >= 0:
            yield (*counts[:product], count + step, *counts[product + 1 :])


def most_profitable(horizon: float) -> tuple[Counts, sgraph.Schedule | None]:
    """Adds a batch at a time, and tries counts only if they fit with any one batch less."""
    nothing = (0,) * len(RECIPES)
    fitting: dict[Counts, sgraph.Schedule | None] = {nothing: None}
    frontier = [nothing]
    while frontier:
        larger = sorted({more for counts in frontier for more in changed(counts, 1)})
        frontier = []
        for counts in larger:
            hopeful = all(fewer in fitting for fewer in changed(counts, -1))
            if hopeful and (schedule := schedule_within(counts, horizon)):
                fitting[counts] = schedule
                frontier.append(counts)
    best = max(fitting, key=profit)
    return best, fitting[best]


if __name__ == "__main__":
    hours = float(sys.argv[1]) if sys.argv[1:] else 24
    counts, schedule = most_profitable(hours)
    made = ", ".join(f"{count} {name}" for name, count in zip(RECIPES, counts, strict=True))
    print(f"In {hours:g} h: {made}, for a profit of {profit(counts)}")
    for task in schedule or ():
        print(f"{task.start:5} {task.unit:8} {task.product} #{task.batch} {task.task}")

"""Small plants whose optimum a comment explains."""

import random


def chain(name, *steps, **keys):
    """A product from (unit, time) pairs."""
    tasks = [{"name": f"t{n}", "times": {unit: time}} for n, (unit, time) in enumerate(steps, 1)]
    return {"name": name, "tasks": tasks, **keys}


def plant(*products, **keys):
    return {"products": list(products), **keys}


def case_study(batches=(1, 1, 1, 1)):
    """A recipe that gives the zero-wait table of Hegyháti and others (2011)."""
    recipes = {
        "A": [("U1", 6), ("U3", 9), ("U4", 7)],
        "B": [("U2", 9), ("U3", 15), ("U4", 17)],
        "C": [("U4", 8), ("U1", 14), ("U2", 16)],
        "D": [("U2", 7), ("U3", 11), ("U1", 4)],
    }
    products = (chain(n, *recipes[n], batches=b) for n, b in zip(recipes, batches, strict=True))
    return plant(*products, storage="NIS", max_wait=0)


def job_shop(jobs, units, seed=0, **keys):
    rng = random.Random(seed)
    routes = (rng.sample(range(units), units) for _ in range(jobs))
    steps = ([(f"M{unit}", rng.randint(1, 99)) for unit in route] for route in routes)
    return plant(*(chain(f"J{n}", *job) for n, job in enumerate(steps)), **keys)


CROSSING = chain("A", ("X", 3), ("Y", 3)), chain("B", ("Y", 3), ("X", 3))
RING = [chain(a, (a, 1), (b, 1)) for a, b in ("XY", "YZ", "ZX")]
FORK = {
    "name": "A",
    "tasks": [
        {"name": "split", "times": {"X": 2}},
        {"name": "left", "times": {"X": 1}, "after": ["split"]},
        {"name": "right", "times": {"Y": 4}, "after": ["split"]},
    ],
}

OPTIMA = {
    # Side by side, trading units through storage at time 3.
    "storage lets products cross": (plant(*CROSSING), 6),
    "zero wait may still pass through storage": (plant(*CROSSING, max_wait=0), 6),
    # Both units are full at time 3, so one product has to wait for the other to end.
    "full units cannot swap": (plant(*CROSSING, storage="NIS"), 12),
    "unless swaps are allowed": (plant(*CROSSING, storage="NIS", allow_swaps=True), 6),
    # Two products can follow each other round; the third needs a unit that is empty.
    "nor can three rotate": (plant(*RING, storage="NIS"), 4),
    "a batch may stay in its unit": (plant(chain("A", ("X", 1), ("X", 2)), storage="NIS"), 3),
    # At time 2, `right` takes its share out and then `left` starts in the same unit.
    "the last output may stay": (plant(FORK, storage="NIS", max_wait=0), 6),
    # B's instant on X cannot fall inside A's run, so it comes first and A starts at 1.
    "an instant task takes its turn": (
        plant(chain("A", ("X", 4)), chain("B", ("Y", 1), ("X", 0), ("Y", 3))),
        5,
    ),
    "decimals are exact": (plant(chain("A", ("X", 0.1), ("Y", 0.2))), 0.3),
    "large and fine times need 64 bits": (
        plant(chain("A", ("X", 90_000_000.000001), ("Y", 1)), chain("B", ("X", 2)), max_wait=0),
        90_000_002.000001,
    ),
    "nothing takes time": (plant(chain("A", ("X", 0), ("Y", 0), batches=2), storage="NIS"), 0),
    "a wait cannot be both long and short": (
        plant(chain("A", ("X", 1), ("Y", 1)), min_wait=2, max_wait=1),
        None,
    ),
    "a deadline is met exactly": (plant(chain("A", ("X", 0.1), ("Y", 0.2), deadline=0.3)), 0.3),
    "a deadline is missed": (plant(chain("A", ("X", 3), batches=2, deadline=5)), None),
    # A, B, C needs no cleaning, although A to C directly would take 9.
    "cleaning counts between neighbours only": (
        plant(
            *(chain(name, ("X", 1)) for name in "CAB"),
            units={"X": {"changeover": {"A": {"C": 9}, "B": {"A": 9}, "C": {"A": 9, "B": 9}}}},
        ),
        3,
    ),
}

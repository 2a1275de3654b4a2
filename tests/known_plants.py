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
    # B then A needs no cleaning, and both fit in one instant in that order.
    "instant tasks are cleaned for in their turn": (
        plant(
            chain("A", ("X", 0)), chain("B", ("X", 0)), units={"X": {"changeover": {"A": {"B": 1}}}}
        ),
        0,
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


def single(name, time, unit=None, **keys):
    """A product of one task, which carries the keys."""
    place = {"times": {unit: time}} if unit else {"duration": time}
    return {"name": name, "tasks": [{"name": "t", **place, **keys}]}


RICH_OPTIMA = {
    "a free slot breaks a swap": (plant(*CROSSING, storage="T", tanks={"T": {}}), 6),
    # X can finish all three by 3 only if two wait in the tank; B then runs on X from 3 to 13.
    "two slots free the unit": (
        plant(
            chain("A", ("X", 1), ("Y", 3), batches=3),
            chain("B", ("X", 10)),
            storage="T",
            tanks={"T": {"slots": 2}},
        ),
        13,
    ),
    # Y opens at 6, and X cannot hold on over its own downtime, so it runs after it.
    "a closed unit holds nothing": (
        plant(
            chain("A", ("X", 2), ("Y", 1)),
            storage="NIS",
            units={"X": {"unavailable": [[3, 5]]}, "Y": {"unavailable": [[0, 6]]}},
        ),
        8,
    ),
    "a draw waits for its supply": (
        plant(
            single("A", 4, produces={"M": 1}),
            single("B", 3, consumes={"M": 1}),
            materials={"M": {}},
        ),
        7,
    ),
    # With no room at all, the supply must end exactly as the draw starts, at its release.
    "stock counts after the whole instant": (
        plant(
            single("A", 1, produces={"M": 2}),
            single("B", 1, consumes={"M": 2}) | {"release": 5},
            materials={"M": {"max": 0}},
        ),
        6,
    ),
    # Any two fit in 0.2, but all three do not.
    "resources add up exactly": (
        plant(single("A", 2, uses={"R": 0.1}) | {"batches": 3}, resources={"R": {"capacity": 0.2}}),
        4,
    ),
    # Eight run at once, and the ninth after them.
    "a wide resource": (
        plant(single("A", 2, uses={"R": 1}) | {"batches": 9}, resources={"R": {"capacity": 8}}),
        4,
    ),
    "one task can be too much": (
        plant(single("A", 1, uses={"R": 2}), resources={"R": {"capacity": 1}}),
        None,
    ),
    # The heavy product goes first and is 1 late; the light one is then 3 late.
    "weights order the late": (
        plant(
            chain("A", ("X", 2), due=2, weight=0.5),
            chain("B", ("X", 3), due=2, weight=4),
            objective="tardiness",
        ),
        5.5,
    ),
    "flow time counts from the release": (
        plant(chain("A", ("X", 5)), chain("B", ("X", 1), release=1), objective="flow_time"),
        8,
    ),
}


AWKWARD_NAMES = [
    *(
        "=1+1",
        "+A1",
        "-2",
        "@SUM(A1)",
        "<b>bold</b>",
        "</script><script>alert(1)</script>",
        "&amp;",
    ),
    *(
        "$x^2$",
        "$\\nocommand$",
        "_hidden",
        "%{x}",
        "a\\",
        'say "so"',
        "'quoted",
        "line\nbreak",
        "\x07",
    ),
    *(" padded ", "Case", "case", "007", "1.0", "1,234", "1:30", "-", "none", "all", "#N/A", "# 1"),
    *("time", "to", "Total", "notes", "Weigher", "R1 (h)", "uses steam", "a; b", "a", "b", "x, y"),
    *("_x0041_", ":colon", "Crème", "TRUE", "2027-01-04", "unit", "nis"),
]


def awkward_plant(names):
    """Each name is a product, a task, a unit, a tank, a material, a resource and a workstation."""
    first = names[0]
    products = [
        {
            "name": name,
            "storage": name,
            "tasks": [
                {"name": name, "times": {name: 1}, "uses": {name: 1}, "produces": {name: 1}},
                {"name": "end", "times": {first: 2}, "after": [{"task": name, "min_wait": 1}]},
            ],
        }
        for name in names
    ]
    return plant(
        *products,
        name=first,
        units={name: {"changeover": {name: {first: 1}}, "unavailable": [[2, 3]]} for name in names},
        tanks={name: {} for name in names},
        materials={name: {} for name in names},
        resources={name: {"capacity": 1} for name in names},
        workstations={name: {"units": [name], "accepts": names} for name in names},
        lags=[{"from": {"product": first, "task": first}, "to": {"product": first, "task": "end"}}],
    )


def busy_plant(products, batches=1, seed=0):
    """Five stages of three units, with a tank, changeovers, downtime and a stock."""
    rng = random.Random(seed)
    names = [f"P{n}" for n in range(products)]
    stages = ["mix", "react", "filter", "dry", "pack"]
    recipes = []
    for name in names:
        tasks = [
            {
                "name": stage,
                "times": {f"{stage.title()}{n}": time + rng.randint(0, 2) for n in (1, 2, 3)},
            }
            for stage in stages
            for time in [rng.randint(3, 9)]
        ]
        tasks[0] |= {"max_wait": 4, "consumes": {"feed": 10}}
        tasks[2]["storage"] = "Buffer"
        recipes.append({"name": name, "batches": batches, "tasks": tasks})
    units = {f"{stage.title()}{n}": {} for stage in stages for n in (1, 2, 3)}
    units["React1"]["changeover"] = {a: {b: 2 for b in names if a != b} for a in names}
    units["Pack1"]["unavailable"] = [[28, 36]]
    stocks = {
        "tanks": {"Buffer": {"slots": 2}},
        "materials": {"feed": {"initial": 10 * products * batches}},
    }
    return plant(*recipes, storage="NIS", time_unit="h", units=units, **stocks)

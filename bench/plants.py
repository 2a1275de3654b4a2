"""Seeded plants of the shapes that the literature uses, as the contents of plant files."""

import random

POLICIES = {
    "UIS": {},
    "UIS/LW": {"max_wait": 25},
    "UIS/ZW": {"max_wait": 0},
    "NIS": {"storage": "NIS"},
    "NIS/LW": {"storage": "NIS", "max_wait": 25},
    "NIS/ZW": {"storage": "NIS", "max_wait": 0},
}


def chains(recipes):
    return {
        "products": [
            {
                "name": f"P{p}",
                "tasks": [{"name": f"t{n}", "times": t} for n, t in enumerate(steps, 1)],
            }
            for p, steps in enumerate(recipes, 1)
        ]
    }


def job_shop(jobs, units, seed):
    """Each job visits each unit once, in its own order, for 1 to 99."""
    rng = random.Random(seed)
    routes = (rng.sample(range(units), units) for _ in range(jobs))
    return chains([{f"M{unit}": rng.randint(1, 99)} for unit in route] for route in routes)


def multistage(products, stages, seed, reversed_products=0):
    """`stages` gives each stage's number of parallel units, whose times differ by up to 40%."""
    rng = random.Random(seed)
    recipes = []
    for product in range(products):
        steps = []
        for stage, units in enumerate(stages, 1):
            base = rng.randint(15, 55)
            names = (f"S{stage}U{unit + 1}" for unit in range(units))
            steps.append({name: round(base * rng.uniform(0.85, 1.2)) for name in names})
        recipes.append(steps[::-1] if product < reversed_products else steps)
    return chains(recipes)

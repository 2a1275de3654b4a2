"""Seeded random plants, as the contents of plant files."""

import random

CORE = frozenset()
ARCS = frozenset({"dates", "lags", "min_wait", "changeover", "no unit"})
EVERYTHING = ARCS | {"downtime", "tanks", "materials", "resources", "objective"}


def random_plant(seed, tasks=6, rules=CORE, longest=6):
    """About `tasks` tasks. Each of `rules` is used in about half of the plants."""
    rng = random.Random(seed)
    used = {rule for rule in sorted(rules) if rng.random() < (0.45 if len(rules) > 1 else 1)}
    units = [f"U{n}" for n in range(rng.randint(2, 2 + tasks // 4))]
    plant = {"storage": rng.choice(["UIS", "NIS", "NIS"]), "allow_swaps": rng.random() < 0.2}
    if rng.random() < 0.3:
        plant["max_wait"] = rng.choice([0, 0, 2])
    if "tanks" in used:
        plant["tanks"] = {"T1": {"slots": 1}, "T2": {"slots": rng.choice([1, 2, 2, 3])}}
        plant["storage"] = rng.choice(["NIS", "T1", "T2"])
    maker = _Maker(rng, used, units, longest, ["UIS", "NIS", *plant.get("tanks", ())])
    plant["products"] = products = []
    while tasks > 0:
        length = min(tasks, rng.randint(1, 4))
        batches = min(tasks // length, rng.choice([1, 1, 1, 2, 3]))
        products.append(maker.product(f"P{len(products)}", length, batches))
        tasks -= length * batches
    if used & {"changeover", "downtime"}:
        plant["units"] = {unit: maker.unit(products) for unit in units}
    if "lags" in used:
        plant["lags"] = [maker.lag(products) for _ in range(rng.randint(1, 3))]
    if "materials" in used:
        plant["materials"] = {name: maker.material(name, products) for name in ("M1", "M2")}
    if "resources" in used:
        plant["resources"] = {name: {"capacity": rng.randint(3, 6)} for name in ("R1", "R2")}
    if "objective" in used:
        plant["objective"] = rng.choice(["tardiness", "flow_time"])
    return plant


class _Maker:
    def __init__(self, rng, used, units, longest, storages):
        self.rng, self.used, self.units = rng, used, units
        self.longest, self.storages = longest, storages
        self.zero_share = rng.choice([0, 0, 0.3])
        self.identical_units = rng.random() < 0.15
        self.choices = rng.choice([[1], [1, 1, 2], [1, 2, 3]])

    def chance(self, probability):
        return self.rng.random() < probability

    def time(self):
        return 0 if self.chance(self.zero_share) else self.rng.randint(1, self.longest)

    def policy(self, probability):
        policy = {}
        if self.chance(probability):
            policy["storage"] = self.rng.choice(self.storages)
        if self.chance(probability):
            policy["max_wait"] = self.rng.choice([None, 0, 1, 3])
        if "min_wait" in self.used and self.chance(0.2):
            policy["min_wait"] = least = self.rng.randint(1, 2)
            policy["max_wait"] = self.rng.choice([None, least, least + 2])
        return policy

    def product(self, name, length, batches):
        rng, branched = self.rng, self.chance(0.35)
        tasks = [self.task(n, branched) for n in range(length)]
        if branched and self.chance(0.3):
            rng.shuffle(tasks)
        product = {"name": name, "batches": batches, "tasks": tasks}
        if "dates" in self.used:
            product["release"] = rng.randint(0, self.longest)
            if self.chance(0.3):
                product["deadline"] = rng.randint(2, 5) * self.longest
        if "objective" in self.used:
            product["weight"] = rng.randint(0, 4)
            if self.chance(0.85):
                product["due"] = rng.randint(-1, 2 * self.longest)
        return product

    def task(self, position, branched):
        rng = self.rng
        task = {"name": f"t{position}", **self.policy(0.25)}
        if "no unit" in self.used and self.chance(0.25):
            task["duration"] = self.time()
        else:
            count = min(len(self.units), rng.choice(self.choices))
            times = task["times"] = {unit: self.time() for unit in rng.sample(self.units, count)}
            if self.identical_units and times.keys() & {"U0", "U1"}:
                times["U0"] = times["U1"] = self.time()
        if branched:
            earlier = rng.sample(range(position), min(position, rng.randint(0, 2)))
            task["after"] = [{"task": f"t{n}", **self.policy(0.2)} for n in earlier]
        if "materials" in self.used:
            for key in ("consumes", "produces"):
                task[key] = {name: rng.randint(1, 3) for name in ("M1", "M2") if self.chance(0.25)}
        if "resources" in self.used:
            task["uses"] = {name: rng.randint(1, 3) for name in ("R1", "R2") if self.chance(0.6)}
        return task

    def unit(self, products):
        rng, unit, names = self.rng, {}, [product["name"] for product in products]
        if "changeover" in self.used and self.chance(0.8):
            times = [0, 1, 2, self.longest, 2 * self.longest]
            unit["changeover"] = {
                a: {b: rng.choice(times) for b in names if self.chance(0.8)} for a in names
            }
        if "downtime" in self.used:
            begins = [rng.randint(0, 3 * self.longest) for _ in range(rng.randint(0, 2))]
            unit["unavailable"] = [[begin, begin + rng.randint(1, 3)] for begin in begins]
        return unit

    def lag(self, products):
        rng, lag = self.rng, {}
        for end in ("from", "to"):
            product = rng.choice(products)
            lag[end] = {
                "product": product["name"],
                "batch": rng.randint(1, product["batches"]),
                "task": rng.choice(product["tasks"])["name"],
            }
        if self.chance(0.7):
            lag["min"] = rng.randint(-self.longest, self.longest // 2)
        if self.chance(0.6):
            lag["max"] = rng.randint(0, 2 * self.longest)
        return lag

    def material(self, name, products):
        """Limits near the first and the last level, so that they bind but can often be met."""
        change = sum(
            product["batches"] * (task["produces"].get(name, 0) - task["consumes"].get(name, 0))
            for product in products
            for task in product["tasks"]
        )
        initial = self.rng.randint(0, 3)
        material = {"initial": initial, "min": initial + min(change, 0) - self.rng.randint(0, 2)}
        if self.chance(0.6):
            material["max"] = initial + max(change, 0) + self.rng.randint(0, 2)
        if self.chance(0.05):
            material["min"] = initial + 1
        return material

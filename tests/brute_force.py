"""Optimal values by plain enumeration, straight from the contents of a plant file."""

import itertools
from graphlib import CycleError, TopologicalSorter
from types import SimpleNamespace


def expand(plant):
    """Every task of every batch, and the intermediates between them."""
    tasks, links = [], []
    for product in plant["products"]:
        steps = product["tasks"]
        for batch in range(1, product.get("batches", 1) + 1):
            index = {step["name"]: len(tasks) + n for n, step in enumerate(steps)}
            for n, step in enumerate(steps):
                times = step.get("times") or {None: step["duration"]}
                key = product["name"], batch, step["name"]
                tasks.append(SimpleNamespace(key=key, times=times, product=product, step=step))
                for entry in step.get("after", [steps[n - 1]["name"]] if n else []):
                    entry = {"task": entry} if isinstance(entry, str) else entry
                    maker = next(other for other in steps if other["name"] == entry["task"])
                    policy = {"storage": "UIS", "min_wait": 0, "max_wait": None}
                    for level in (plant, product, maker, entry):
                        policy |= {key: level[key] for key in policy if key in level}
                    ends = {"source": index[entry["task"]], "target": index[step["name"]]}
                    links.append(SimpleNamespace(**ends, **policy))
    return tasks, links


def lag_arcs(plant, tasks):
    index = {task.key: n for n, task in enumerate(tasks)}
    for lag in plant.get("lags", []):
        a, b = (index[e["product"], e.get("batch", 1), e["task"]] for e in (lag["from"], lag["to"]))
        if "min" in lag:
            yield a, b, lag["min"]
        if "max" in lag:
            yield b, a, -lag["max"]


def cost(plant, tasks, finishes):
    """The objective of the tasks that have a finish so far."""
    objective = plant.get("objective", "makespan")
    if objective == "makespan":
        return max(finishes, default=0)
    costs = {}
    for task, finish in zip(tasks, finishes, strict=False):
        product = task.product
        since = product.get("due") if objective == "tardiness" else product.get("release", 0)
        own = 0 if since is None else product.get("weight", 1) * (finish - since)
        costs[task.key[:2]] = max(own, costs.get(task.key[:2], 0))
    return sum(costs.values())


def best_by_orders(plant):
    """Try every choice of units and every order on them. No tanks, materials or resources."""
    tasks, links = expand(plant)
    costs = []
    for units in itertools.product(*(task.times for task in tasks)):
        queues = [[n for n, own in enumerate(units) if own == u] for u in set(units) - {None}]
        for orders in itertools.product(*map(itertools.permutations, queues)):
            if (finishes := earliest_finishes(plant, tasks, links, units, orders)) is not None:
                costs.append(cost(plant, tasks, finishes))
    return min(costs, default=None)


def earliest_finishes(plant, tasks, links, units, orders):
    times = [task.times[unit] for task, unit in zip(tasks, units, strict=True)]
    specs = [plant.get("units", {}).get(unit, {}) for unit in units]
    held_for = [
        [k.target for k in links if k.source == n and k.storage == "NIS"] for n in range(len(tasks))
    ]
    moves = [(k.source, k.target, times[k.source] + k.min_wait) for k in links]
    for a, b in (pair for order in orders for pair in itertools.pairwise(order)):
        gap = specs[a].get("changeover", {}).get(tasks[a].key[0], {}).get(tasks[b].key[0], 0)
        gap *= tasks[a].key[:2] != tasks[b].key[:2]
        moves += [(a, b, times[a] + gap), *((c, b, gap) for c in held_for[a] if c != b)]
    if not plant.get("allow_swaps") and _has_cycle(moves):
        return None
    arcs = moves + list(lag_arcs(plant, tasks))
    arcs += [
        (k.target, k.source, -times[k.source] - k.max_wait) for k in links if k.max_wait is not None
    ]
    starts = [task.product.get("release", 0) for task in tasks]
    while True:
        if not settle(starts, arcs):
            return None
        clashes = [
            (n, end)
            for n, spec in enumerate(specs)
            for begin, end in spec.get("unavailable", [])
            if starts[n] < end
            and max([starts[n] + times[n], *(starts[c] for c in held_for[n])]) > begin
        ]
        if not clashes:
            break
        starts[clashes[0][0]] = clashes[0][1]
    finishes = [start + time for start, time in zip(starts, times, strict=True)]
    late = any(f > t.product.get("deadline", f) for t, f in zip(tasks, finishes, strict=True))
    return None if late else finishes


def settle(starts, arcs):
    for _ in range(len(starts) + 1):
        before = list(starts)
        for a, b, weight in arcs:
            starts[b] = max(starts[b], starts[a] + weight)
        if starts == before:
            return True
    return False


def _has_cycle(arcs):
    sorter = TopologicalSorter()
    for a, b, _ in arcs:
        sorter.add(b, a)
    try:
        sorter.prepare()
    except CycleError:
        return True
    return False


def cheaper_by_times(plant, limit, horizon, is_valid):
    """A result within the horizon that costs less than `limit`, or None.

    Tries every unit, start and tank entry, and leaves the rules to `is_valid`. It only skips what
    plainly breaks a wait or overlaps on a unit.
    """
    tasks, links = expand(plant)
    placed = []  # unit, start, finish

    def fits(unit, start, finish):
        own = [*placed, (unit, start, finish)]
        for k in links:
            if max(k.source, k.target) == len(placed):
                wait = own[k.target][1] - own[k.source][2]
                if wait < k.min_wait or (k.max_wait is not None and wait > k.max_wait):
                    return False
        return unit is None or all(u != unit or f <= start or finish <= s for u, s, f in placed)

    def extend():
        if len(placed) == len(tasks):
            return next(filter(is_valid, _with_every_entry(tasks, links, placed)), None)
        for unit, time in tasks[len(placed)].times.items():
            for start in range(horizon - time + 1):
                if cost(plant, tasks, [*(f for _, _, f in placed), start + time]) >= limit:
                    break
                if fits(unit, start, start + time):
                    placed.append((unit, start, start + time))
                    found = extend()
                    placed.pop()
                    if found:
                        return found
        return None

    return extend()


def _with_every_entry(tasks, links, placed):
    held = [k for k in links if k.storage != "UIS"]
    choices = [
        [None, *(range(placed[k.source][2], placed[k.target][1] + 1) if k.storage != "NIS" else ())]
        for k in held
    ]
    for entries in itertools.product(*choices):
        rows = [
            dict(
                zip(
                    ("product", "batch", "task", "unit", "start", "finish", "held_until"),
                    (*t.key, *p, p[2]),
                    strict=True,
                )
            )
            for t, p in zip(tasks, placed, strict=True)
        ]
        stays = []
        for k, enter in zip(held, entries, strict=True):
            maker, taken = rows[k.source], placed[k.target][1]
            maker["held_until"] = max(maker["held_until"], taken if enter is None else enter)
            if enter is not None:
                ends = {"from": maker["task"], "to": rows[k.target]["task"]}
                stays.append(maker | ends | {"tank": k.storage, "enter": enter, "leave": taken})
        yield {"tasks": rows, "stays": stays}

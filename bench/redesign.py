"""`milp`, `decomposition` and `auto` on generated plants of the two shapes of Basán and others."""

import argparse
import random

import sgraph


def assembly_plant(products, stations, part_routes, parts, final_route, seed):
    """Each part follows a route of workstations, whose units are identical; then all are joined."""
    rng, problem = random.Random(seed), sgraph.Problem()
    units = [[f"W{w}U{n}" for n in range(count)] for w, count in enumerate(stations)]
    for number in range(products):
        product, ends = problem.add_product(f"P{number}"), []
        for part in range(parts):
            for step, station in enumerate(part_routes[part % len(part_routes)]):
                times = dict.fromkeys(units[station], rng.randint(5, 40))
                product.add_task(f"part {part}.{step}", times, after=None if step else [])
            ends.append(f"part {part}.{step}")
        for step, station in enumerate(final_route):
            times = dict.fromkeys(units[station], rng.randint(5, 40))
            product.add_task(f"final {step}", times, after=None if step else ends)
    return problem


def moulds(count):
    """24 tasks for each mould of 5 parts, on 16 units; the second workstation has two purposes."""
    routes = [(0, 1, 2, 3, 1), (0, 2, 4, 5), (0, 1, 3, 5), (0, 2, 4, 1), (0, 3, 4, 5, 1)]
    return assembly_plant(count, (3, 2, 2, 2, 2, 2, 2, 1), routes, 5, (6, 7), count)


PLANTS = {f"{count} moulds": moulds(count) for count in (4, 6, 8)}
PLANTS["25 products"] = assembly_plant(25, (8, 13, 9, 3, 9), [(0, 1, 2)], 2, (3, 1, 4), 1)

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=10, help="for each method and plant")
    args = parser.parse_args()
    print("| Plant | Tasks | `milp` | `decomposition` | `auto` | Released | After moving |")
    print("|---" * 7 + "|")
    for name, problem in PLANTS.items():
        cells = []
        for method in ("milp", "decomposition", "auto"):
            result = sgraph.solve(problem, method, time_limit=args.seconds, threads=1)
            proved = ", proved" * (result.status == "optimal")
            cells.append(f"{result.makespan or 'none'} ({result.statistics.seconds:.1f} s{proved})")
        found = sgraph.redesign(problem, time_limit=args.seconds, threads=1)
        cells.append(
            f"{len(found.released)} at {found.result.makespan}" + ", proved" * found.proved
        )
        cells.append(f"{found.relocated_result.makespan} ({len(found.moves)} moved)")
        print(f"| {name} | {len(result.schedule)} |", " | ".join(cells), "|", flush=True)

"""Reruns the experiment of Hegyháti and others (2021), on generated plants of its shapes.

The paper's processing times are not available. Its text gives the number of products of each
example, which examples share a plant, and the stages of the second; the other stages are ours.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from statistics import geometric_mean

import plants

import sgraph

STAGES = [(2, 2), (2, 3), (2, 3, 2), (2, 2, 2), (2, 3, 2, 2), (2, 3, 2, 3, 2)]
# Examples E1 to E13: which plant, and how many of its products.
EXAMPLES = list(
    zip(
        [0, 1, 2, 3, 4, 5, 0, 1, 2, 3, 4, 5, 4],
        [11, 9, 8, 7, 8, 5, 9, 10, 9, 9, 9, 6, 10],
        strict=True,
    )
)
POLICIES = ["UIS", "UIS/ZW", "NIS", "NIS/ZW"]
METHODS = ["auto", "neg", "recursive", "zw-arcs", "zw-graph", "slp"]
METHODS += [f"rlp{model}{copying}" for model in "123" for copying in "cs"]


def hybrid(products, seed):
    """Four stages, with NIS/UW, NIS/ZW and UIS/UW between them."""
    plant = plants.multistage(products, STAGES[4], seed)
    for product in plant["products"]:
        for task, policy in zip(product["tasks"], ["NIS", "NIS/ZW", "UIS"], strict=False):
            task |= plants.POLICIES[policy]
    return plant


def families(fewer):
    sized = [(number, max(products - fewer, 2)) for number, products in EXAMPLES]
    return {
        name: [
            plants.multistage(products, STAGES[number], number, turned) | plants.POLICIES[policy]
            for number, products in sized
            for policy in POLICIES[: 2 if turned else 4]  # its multipurpose plants are UIS
        ]
        for name, turned in (("multistage", 0), ("multipurpose", 4))
    } | {"hybrid": [hybrid(products, number) for number, products in sized if number == 4]}


def run(job):
    plant, method, seconds, work_bound = job
    options = None if method == "auto" else {"work_bound": work_bound}
    problem = sgraph.Problem.from_dict(plant)
    result = sgraph.solve(problem, method, time_limit=seconds, threads=1, options=options)
    return result.status == "optimal", result.objective, result.statistics


def report(family, runs):
    """Times and nodes are against `neg`'s, over the plants that both prove."""
    for method, own in runs.items():
        both = [(a, b) for a, b in zip(own, runs["neg"], strict=True) if a[0] and b[0]]
        if any(a[1] != b[1] for a, b in both):
            raise SystemExit(f"{method} and neg prove different optima on a {family} plant")
        gaps = [a[1] / best[1] - 1 for a, best in zip(own, runs["auto"], strict=True) if a[1]]
        cells = [f"{sum(a[0] for a in own)} of {len(own)}", f"{sum(gaps) / max(len(gaps), 1):.1%}"]
        for figure in ("seconds", "nodes"):
            ratios = [
                max(getattr(a[2], figure), 1e-6) / getattr(b[2], figure)
                for a, b in both
                if a[2].nodes
            ]
            cells.append(f"{geometric_mean(ratios):.3g}" if ratios else "-")
        print(f"| {family} | `{method}` |", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=1, help="for each method and plant")
    parser.add_argument(
        "--fewer", type=int, default=0, help="products to leave out of each example"
    )
    parser.add_argument(
        "--work-bound", action="store_true", help="add sgraph's remaining-work bound"
    )
    parser.add_argument("--processes", type=int, default=1)
    args = parser.parse_args()
    print("| Plants | Method | Proved | Above `auto` | Time | Nodes |\n" + "|---" * 6 + "|")
    with ProcessPoolExecutor(args.processes) as pool:
        for family, cases in families(args.fewer).items():
            jobs = {
                m: [(plant, m, args.seconds, args.work_bound) for plant in cases] for m in METHODS
            }
            report(family, {method: list(pool.map(run, own)) for method, own in jobs.items()})

"""Schwindt's two methods beside the default, on folders of ProGen/max files or generated plants."""

import argparse
import random
from pathlib import Path
from statistics import fmean

import sgraph

METHODS = ("auto", "storage-bnb", "priority-rule")


def process_plant(batches, seed):
    """Three stages of two dedicated units each, joined by two silos of limited capacity."""
    rng, problem = random.Random(seed), sgraph.Problem()
    for silo in ("S1", "S2"):
        problem.add_material(silo, max=rng.randint(4, 7))
    for line in (1, 2):
        amount = rng.randint(2, 4)
        for stage in (1, 2, 3):
            problem.add_product(f"stage {stage}, line {line}", batches=batches).add_task(
                "run",
                {f"U{stage}{line}": rng.randint(2, 9)},
                consumes={f"S{stage - 1}": amount} if stage > 1 else None,
                produces={f"S{stage}": amount} if stage < 3 else None,
            )
    return problem


def compare(name, problems, seconds):
    """The deviation is from the best value that any of the methods finds."""
    runs = {
        m: [sgraph.solve(p, m, time_limit=seconds, threads=1) for p in problems] for m in METHODS
    }
    best = [
        min((r.objective for r in row if r.schedule), default=None)
        for row in zip(*runs.values(), strict=True)
    ]
    for method, results in runs.items():
        gaps = [r.objective / b - 1 for r, b in zip(results, best, strict=True) if r.schedule]
        proved = sum(r.status in ("optimal", "infeasible") for r in results)
        print(
            f"| {name} | `{method}` | {len(gaps)} of {len(best) - best.count(None)} "
            f"| {proved} of {len(best)} | {fmean(gaps or [0]):.2%} "
            f"| {1000 * fmean(r.statistics.seconds for r in results):.1f} ms |",
            flush=True,
        )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="*", type=Path)
    parser.add_argument("--seconds", type=float, default=1)
    args = parser.parse_args()
    print("| Plants | Method | Scheduled | Proved | Deviation | Mean time |\n" + "|---" * 6 + "|")
    generated = [process_plant(batches, seed) for batches in (2, 5, 10, 15) for seed in range(3)]
    compare("generated", generated, args.seconds)
    for folder in args.folders:
        compare(folder.name, [sgraph.read(path) for path in sorted(folder.iterdir())], args.seconds)

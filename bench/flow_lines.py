"""Magiera's five groups, on generated lines: the heuristic beside the exact two-level method."""

import argparse
import sys
from pathlib import Path
from statistics import fmean, geometric_mean

import sgraph

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from random_lines import random_line

# Machines, stages, operations, products and buffer places; then his deviation and time, in percent.
GROUPS = [
    ((4, 2, 10, 3, 8), 6.5, 0.69),
    ((5, 2, 12, 4, 10), 6.4, 0.64),
    ((6, 4, 14, 6, 12), 5.6, 0.60),
    ((6, 4, 16, 7, 12), 5.2, 0.58),
    ((8, 4, 18, 8, 16), 4.9, 0.53),
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=5)
    args = parser.parse_args()
    print(
        "| Group | Deviation | Magiera's | Exact time / heuristic's | Magiera's |\n"
        + "|---" * 5
        + "|"
    )
    for number, (shape, deviation, share) in enumerate(GROUPS, 1):
        lines = [random_line(seed, *shape) for seed in range(args.seeds)]
        runs = [
            [sgraph.solve_line(line, m).result for m in ("heuristic", "exact")] for line in lines
        ]
        own = fmean(rough.makespan / exact.makespan - 1 for rough, exact in runs)
        ratio = geometric_mean(b.statistics.seconds / a.statistics.seconds for a, b in runs)
        print(
            f"| {number} | {own:.1%} | {deviation}% | {ratio:.1f} | {100 / share:.0f} |", flush=True
        )

"""Resident memory over 100,000 small solves, on Linux."""

import resource
from pathlib import Path

import plants

import sgraph


def megabytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * resource.getpagesize() / 1e6


if __name__ == "__main__":
    shops = [plants.job_shop(3, 3, seed=1), plants.multistage(3, [2, 1], seed=1)]
    documents = [shop | policy for shop in shops for policy in plants.POLICIES.values()]
    for done in range(1, 100_001):
        problem = sgraph.Problem.from_dict(documents[done % len(documents)])
        sgraph.solve(problem, "neg" if done % 5 == 0 else "auto", callback=lambda _: None).to_dict()
        if done in (1000, 10_000, 50_000, 100_000):
            print(f"{done:7,} solves: {megabytes():.2f} MB")

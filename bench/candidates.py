"""Random candidates for the evaluator."""

import numpy as np
import plants

import sgraph


def job_shop_candidates(jobs, units, policy, count=1000):
    """Orders that keep each recipe's. Where anything blocks, whole jobs go one after another."""
    document = plants.job_shop(jobs, units, seed=1) | plants.POLICIES[policy]
    evaluator, rng = sgraph.Evaluator(sgraph.Problem.from_dict(document)), np.random.default_rng(1)
    keys = np.sort(rng.random((count, jobs, units if policy == "UIS" else 1)))
    keys = np.broadcast_to(keys, (count, jobs, units)).reshape(count, -1)
    return evaluator, [next(iter(own)) for own in evaluator.times], keys.argsort(kind="stable")

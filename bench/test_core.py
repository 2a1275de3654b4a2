"""pytest-benchmark: DBM updates beside NumPy, and the node rate of `neg`."""

import dbm_updates
import plants
import pytest

import sgraph


@pytest.mark.parametrize("size", dbm_updates.SHOPS)
@pytest.mark.parametrize("side", ["sgraph", "numpy"])
def test_dbm_updates(benchmark, side, size):
    trace, max_weight = dbm_updates.traced_search(size, "NIS/LW")
    benchmark.group = f"DBM updates, {size} nodes"
    if side == "sgraph":
        assert benchmark(dbm_updates.with_dbm, size, trace, max_weight).longest_path(0, 1) > 0
    else:
        assert benchmark(dbm_updates.with_numpy, size, trace.tolist())[0, 1] > 0


@pytest.mark.parametrize("policy", ["UIS", "NIS", "NIS/ZW"])
def test_neg_nodes_per_second(benchmark, policy):
    problem = sgraph.Problem.from_dict(plants.job_shop(10, 5, seed=1) | plants.POLICIES[policy])
    benchmark.group = "neg, 50 tasks"
    spent = benchmark(sgraph.solve, problem, "neg", work_limit=2 * 10**7).statistics
    benchmark.extra_info["nodes per second"] = rate = round(spent.nodes / spent.seconds)
    print(f"{policy}: {rate:,} nodes per second")
    assert spent.nodes > 0

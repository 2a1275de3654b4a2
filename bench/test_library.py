"""pytest-benchmark: whole calls. With one thread and no time limit, their work repeats exactly."""

import plants
import pytest
from candidates import job_shop_candidates

import sgraph

PROOFS = {
    "job shop 3x3": plants.job_shop(3, 3, seed=1),
    **{
        f"job shop 10x8, {p}": plants.job_shop(10, 8, seed=1) | plants.POLICIES[p]
        for p in ("UIS", "NIS", "UIS/ZW")
    },
    "multistage 8x3, NIS": plants.multistage(8, [2, 2, 2], seed=1) | plants.POLICIES["NIS"],
}


@pytest.mark.parametrize("name", PROOFS)
def test_proof(benchmark, name):
    benchmark.group = "proofs"
    result = benchmark(sgraph.solve, sgraph.Problem.from_dict(PROOFS[name]), threads=1)
    benchmark.extra_info["work"] = result.statistics.work
    assert result.status == "optimal"


@pytest.mark.parametrize("policy", ["UIS", "NIS", "NIS/ZW"])
@pytest.mark.parametrize(
    "limit", [{"first_schedule": True}, {"work_limit": 3 * 10**7}], ids=["first", "improved"]
)
def test_large_plant(benchmark, policy, limit):
    benchmark.group = "2,000 tasks"
    problem = sgraph.Problem.from_dict(plants.job_shop(100, 20, seed=1) | plants.POLICIES[policy])
    result = benchmark(sgraph.solve, problem, threads=1, **limit)
    benchmark.extra_info["makespan"] = result.makespan
    assert result.schedule


@pytest.mark.parametrize("policy", ["UIS", "NIS", "NIS/LW"])
def test_evaluator(benchmark, policy):
    benchmark.group = "evaluator, 1,000 candidates of 100 tasks"
    evaluator, units, orders = job_shop_candidates(10, 10, policy)
    objectives, _ = benchmark(evaluator.evaluate_many, units, orders)
    assert objectives.max() < float("inf")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_reading(benchmark, tmp_path, suffix):
    benchmark.group = "reading 2,000 tasks"
    problem = sgraph.Problem.from_dict(plants.job_shop(100, 20, seed=1))
    sgraph.write(problem, tmp_path / f"plant.{suffix}")
    assert benchmark(sgraph.read, tmp_path / f"plant.{suffix}").to_dict() == problem.to_dict()

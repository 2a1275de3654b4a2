"""`solve`: from a problem, through a method, to a checked result."""

import math
import time
from collections.abc import Mapping
from typing import Any

from . import _values as values
from ._decode import decode
from ._graph import NEVER, Graph
from ._methods import method_for, options_for
from ._methods.base import Job, Method
from ._problem import Problem, plant_of
from ._result import Interrupted, Result, Statistics, Status
from ._run import Run
from ._schedule import Schedule

MAX_THREADS = 1024


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    work_limit: int | None = None,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Find the best schedule. Every schedule has passed `check` before it is returned.

    The search ends with a proof, after `time_limit` seconds, or after `work_limit` steps (see
    `Statistics.work`). `options` are the method's own. Ctrl-C raises `Interrupted`, which holds
    the best result so far.
    """
    began = time.perf_counter()
    plant = plant_of(problem)
    chosen = method_for(method, plant)
    settings = options_for(chosen, options)
    seconds = _limit(time_limit, "time_limit")
    work = NEVER if work_limit is None else values.count(work_limit, "work_limit", NEVER, 0)
    seed = values.count(seed, "seed", 2**64 - 1, 0)
    threads = 1 if threads is None else values.count(threads, "threads", MAX_THREADS)
    graph = Graph(plant)
    run = Run(graph, time.perf_counter() - began, seconds, work, 0.0, seed, None)
    try:
        chosen.solve(Job(graph, run, threads, settings))
    except KeyboardInterrupt as interrupt:
        run.stop(interrupt)
    if run.error is None:
        return _result(graph, run, chosen, began)
    if isinstance(run.error, KeyboardInterrupt):
        raise Interrupted(_result(graph, run, chosen, began)) from None
    raise run.error


def _limit(value: object, name: str) -> float:
    if value is None or value == math.inf:
        return math.inf
    if type(value) is float and value >= 0:
        return value
    return values.millionths(value, name) / values.ONE


def _result(graph: Graph, run: Run, method: Method, began: float) -> Result:
    bound = run.bound if method.proves else 0
    cost, *timetable = run.best()
    status: Status
    if cost == NEVER:
        status = "infeasible" if bound == NEVER else "unknown"
        schedule = Schedule(graph.plant, [], [])
    else:
        status = "optimal" if method.proves and bound >= cost else "feasible"
        schedule = decode(graph, cost, *timetable)
    nodes, conflicts, work = run.counts
    return Result(
        status=status,
        objective=_value(graph, cost),
        bound=_value(graph, bound),
        makespan=values.plain(max([row[5] for row in schedule._rows])) if schedule else None,
        schedule=schedule,
        statistics=Statistics(
            method=method.name,
            seconds=time.perf_counter() - began,
            nodes=nodes,
            conflicts=conflicts,
            work=work,
        ),
    )


def _value(graph: Graph, cost: int) -> float | None:
    return None if cost == NEVER else values.plain(cost * graph.cost_step, values.ONE**2)

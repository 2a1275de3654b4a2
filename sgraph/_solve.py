"""`solve`: from a problem, through a method, to a checked result."""

import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from . import _values as values
from ._decode import decode, objective_value
from ._graph import NEVER, Graph
from ._methods import method_for, options_for
from ._methods.base import Job, Method
from ._problem import Problem, plant_of
from ._result import Interrupted, Progress, Result, Statistics, Status
from ._run import Run

MAX_THREADS = 1024
_SECONDS_TO_CHECK_A_TASK = 1e-5  # taken off the time limit, so that the check fits inside it


def solve(
    problem: Problem,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    threads: int | None = None,
    seed: int = 0,
    gap: float = 0.0,
    work_limit: int | None = None,
    first_schedule: bool = False,
    callback: Callable[[Progress], bool | None] | None = None,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Find the best schedule. Every schedule has passed `check` before it is returned.

    The search ends with a proof, or earlier: after `time_limit` seconds, once the result's gap is
    at most `gap` (0.05 is 5%), after `work_limit` steps (see `Statistics.work`), or with the
    `first_schedule` found. With no limit, a large plant runs until Ctrl-C, which raises
    `Interrupted` with the best result so far.

    `threads` defaults to the cores that the process may use. One thread with the same `seed`, and
    no time limit, gives the same result on every run. `callback` is called with a `Progress` for
    each better schedule or bound, and stops the search by returning `True`. `options` are the
    method's own.
    """
    began = time.perf_counter()
    plant = plant_of(problem)
    chosen = method_for(method, plant)
    settings = options_for(chosen, options)
    seconds = math.inf if time_limit is None else values.amount(time_limit, "time_limit")
    gap = math.inf if values.flag(first_schedule, "first_schedule") else values.amount(gap, "gap")
    work = NEVER if work_limit is None else values.count(work_limit, "work_limit", NEVER, 0)
    seed = values.count(seed, "seed", 2**64 - 1, 0)
    threads = usable_cores() if threads is None else values.count(threads, "threads", MAX_THREADS)
    graph = Graph(plant)
    seconds -= min(seconds / 4, _SECONDS_TO_CHECK_A_TASK * graph.task_count)
    listener = None if callback is None else _Listener(graph, began, callback)
    run = Run(graph, time.perf_counter() - began, seconds, work, min(gap, 1), seed, listener)
    try:
        chosen.solve(Job(graph, run, threads, settings))
    except KeyboardInterrupt as interrupt:
        run.stop(interrupt)
    if run.error is None:
        return _result(graph, run, chosen, began)
    if isinstance(run.error, KeyboardInterrupt):
        raise Interrupted(_result(graph, run, chosen, began)) from None
    raise run.error


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class _Listener:
    """Passes each improvement to the user's callback: one at a time, and never a stale one."""

    def __init__(self, graph: Graph, began: float, callback: Callable[[Progress], object]) -> None:
        self._graph, self._began, self._callback = graph, began, callback
        self._lock = threading.Lock()
        self._told = NEVER, 0

    def __call__(self, run: Run) -> None:
        with self._lock:
            cost, *timetable = run.best()
            state = cost, min(run.bound, cost)
            if state == self._told or run.error is not None:
                return
            self._told = state
            progress = Progress(
                time.perf_counter() - self._began,
                objective_value(self._graph, cost),
                objective_value(self._graph, state[1]),
                lambda: decode(self._graph, cost, *timetable),
            )
            if self._callback(progress):
                run.stop()


def _result(graph: Graph, run: Run, method: Method, began: float) -> Result:
    bound = run.bound if method.proves else 0
    cost, *timetable = run.best()
    status: Status
    if cost == NEVER:
        status = "infeasible" if bound == NEVER else "unknown"
    else:
        status = "optimal" if method.proves and bound >= cost else "feasible"
    schedule = decode(graph, cost, *timetable)
    nodes, conflicts, work = run.counts
    return Result(
        status=status,
        objective=objective_value(graph, cost),
        bound=objective_value(graph, bound),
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

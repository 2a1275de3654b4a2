"""One plant on several workers. Each round starts them all from the best schedule so far.

Workers keep nothing between rounds, so a lost one costs its share of a round and no more. The
first job of a round also proves; rounds double in length, so its restarts at most double a proof.
"""

import math
import time
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any

from .._errors import InputError
from .._graph import NEVER
from .._methods.auto import Technique
from .._plant import Plant
from .._result import Interrupted, Milestone, Progress, Result, Statistics, Status
from .._schedule import Schedule
from .._search import Settings, Start, search
from .executors import as_executor, slots_of

_FIRST_ROUND = 1.0  # seconds
_POLL = 0.05
_TRAVEL = 0.15  # for a job to get there, and its result to come back
_GRACE = 1.0  # beyond the time limit, for results on their way


def search_in_rounds(
    plant: Plant, settings: Settings, start: Start, executor: Any, all_slots: bool
) -> Result:
    if settings.method != "auto" or settings.work != NEVER:
        raise InputError("executor: works with the method 'auto', and without a work_limit")
    jobs = (all_slots and slots_of(executor)) or settings.threads
    rounds = _Rounds(plant, settings, start)
    try:
        rounds.run(as_executor(executor), jobs)
    except KeyboardInterrupt:
        raise Interrupted(rounds.result()) from None
    return rounds.result()


def _job(plant: Plant, settings: Settings, start: Start, seconds: float) -> Result:
    began = time.perf_counter()  # the clocks of two machines have nothing in common
    return search(plant, settings._replace(began=began, deadline=began + seconds), start)


class _Rounds:
    def __init__(self, plant: Plant, settings: Settings, start: Start) -> None:
        self.plant, self.settings, self.start = plant, settings, start
        self.best: Result | None = None
        self.bound: float | None = 0
        self.history: list[Milestone] = []
        self.counts = [0, 0, 0]
        self.stopped = False

    def run(self, executor: Any, jobs: int) -> None:
        settings, length, seed = self.settings, _FIRST_ROUND, self.settings.seed
        # An easy plant never leaves this process, and a hard one has a schedule from the outset.
        local = settings._replace(threads=1, callback=None)
        self._take(_job(self.plant, local, self.start, min(settings.seconds_left, 0.1)))
        while not self.stopped and (left := settings.seconds_left - _TRAVEL) > 0:
            seconds = left if left < 2 * length else length
            pending = set()
            for number in range(jobs):
                seed = (seed + 1) % 2**64
                options = {"_without": Technique.PROVER} if number else settings.options
                remote = local._replace(seed=seed, cancel=None, options=options)
                pending.add(executor.submit(_job, self.plant, remote, self.start, seconds))
            self._gather(pending)
            length *= 2

    def _gather(self, pending: set[Future[Result]]) -> None:
        cancel, last = self.settings.cancel, self.settings.deadline + _GRACE
        failures: list[BaseException] = []
        jobs = len(pending)
        try:
            while pending and not self.stopped and time.perf_counter() < last:
                done, pending = wait(pending, _POLL, FIRST_COMPLETED)
                for future in done:
                    if (error := future.exception()) is None:
                        self._take(future.result())
                    else:
                        failures.append(error)
                self.stopped |= cancel is not None and cancel.is_set()
        finally:
            for future in pending:
                future.cancel()
        # A worker's death is borne. An invalid schedule is a bug, and must be seen.
        for error in failures:
            if len(failures) == jobs or type(error) is RuntimeError:
                raise error

    def _take(self, found: Result) -> None:
        spent = found.statistics
        self.counts = [
            a + b
            for a, b in zip(self.counts, (spent.nodes, spent.conflicts, spent.work), strict=True)
        ]
        before = self.best and self.best.objective, self.bound
        if self.best is None or (
            found.schedule and (found.objective or 0) < _or_infinite(self.best.objective)
        ):
            self.best = found
            self.start = Start(found.schedule) if found.schedule else self.start
        self.bound = (
            None if found.bound is None or self.bound is None else max(self.bound, found.bound)
        )
        best = self.best
        progress = Progress(self._seconds(), best.objective, self.bound, lambda: best.schedule)
        self.stopped |= self.bound is None or _or_infinite(progress.gap) <= self.settings.gap
        if (best.objective, self.bound) != before:
            self.history = [*self.history[-255:], (progress.seconds, best.objective, self.bound)]
            self.stopped |= bool(self.settings.callback and self.settings.callback(progress))

    def _seconds(self) -> float:
        return time.perf_counter() - self.settings.began

    def result(self) -> Result:
        objective = self.best.objective if self.best else None
        nodes, conflicts, work = self.counts
        return Result(
            status=_status(objective, self.bound),
            objective=objective,
            bound=self.bound,
            makespan=self.best.makespan if self.best else None,
            schedule=self.best.schedule if self.best else Schedule(self.plant, [], []),
            statistics=Statistics(
                method="auto", seconds=self._seconds(), nodes=nodes, conflicts=conflicts, work=work
            ),
            history=self.history,
        )


def _or_infinite(value: float | None) -> float:
    return math.inf if value is None else value


def _status(objective: float | None, bound: float | None) -> Status:
    if objective is None:
        return "infeasible" if bound is None else "unknown"
    return "optimal" if objective == bound else "feasible"

"""The methods of Basán and others: the whole MILP, and its decomposition by product."""

import math
from collections.abc import Collection

from .._formats.files import FilePath, naming, write_bytes
from .._graph import Graph
from .._linear import Model, solve_milp
from .._rules import ARC_RULES
from .base import Job, Method
from .general_precedence import GeneralPrecedence, Sequences, earliest_starts, offer
from .lp_times import LpTimes


def whole_model(graph: Graph, clock: LpTimes | None = None) -> GeneralPrecedence:
    built = GeneralPrecedence(graph, range(graph.task_count), {}, clock)
    for first, second in graph.twin_rows():
        built.model.gap(built.start[first], built.start[second], 0)
    return built


def _write(model: Model, path: FilePath) -> None:
    with naming(path):
        write_bytes(path, model.as_file(str(path).rpartition(".")[2].lower()))


def _milp(job: Job) -> None:
    graph, run = job.graph, job.run
    if job.options["write"] is not None:
        _write(whole_model(graph, LpTimes(graph, in_time_units=True)).model, job.options["write"])
    built = whole_model(graph)
    # One round is the rule. More are needed only where ticks are finer than HiGHS's tolerances.
    while not run.must_stop():
        answer = solve_milp(built.model, run.seconds_left, run.must_stop, seed=run.seed)
        if answer.values is not None:
            offer(graph, run, built.sequences(answer.values))
        run.prove_bound(built.clock.bound(answer.bound))
        if run.must_stop(nodes=answer.nodes) or not answer.finished or answer.values is None:
            return
        built.forbid(answer.values)
        built.model.upper[built.makespan] = built.clock.cutoff(run.cost)


class _Decomposition:
    """A batch stands for the paper's product with its subassemblies."""

    def __init__(self, job: Job) -> None:
        self.graph, self.run = job.graph, job.run
        self.batches = [
            range(b.first_task, b.first_task + b.task_count) for b in job.graph.batch_rows()
        ]
        self.sequences: Sequences = {}
        self.makespan = math.inf

    def reschedule(self, free: Collection[int], seconds: float, *, inserting: bool) -> bool:
        """Take the best schedule with these tasks set free, unless it is worse. Says if it did."""
        kept = {unit: [t for t in own if t not in free] for unit, own in self.sequences.items()}
        built = GeneralPrecedence(self.graph, free, kept)
        start = built.choices_of(self.sequences) if not inserting else self._appended(built, free)
        answer = solve_milp(
            built.model, seconds, self.run.must_stop, seed=self.run.seed, start=start
        )
        self.run.must_stop(nodes=answer.nodes)
        if answer.values is None:
            return False
        sequences = built.sequences(answer.values)
        timed = earliest_starts(self.graph, sequences)
        if timed is None or (timed[0] > self.makespan and not inserting):
            return False
        self.sequences, self.makespan = sequences, timed[0]
        return True

    @staticmethod
    def _appended(built: GeneralPrecedence, free: Collection[int]) -> dict[int, float]:
        """A new batch can always go after all others, which spares HiGHS a search for a start."""
        return {order: 1.0 for (first, _), order in built.ahead.items() if first not in free}

    def construct(self) -> bool:
        for done, batch in enumerate(self.batches):
            share = self.run.seconds_left / (len(self.batches) - done + 1)
            if not (
                self.reschedule(batch, share, inserting=True)
                or self.reschedule(batch, self.run.seconds_left, inserting=True)
            ):
                return False
        offer(self.graph, self.run, self.sequences)
        return True

    def improve(self, released: int) -> None:
        windows, before = range(max(1, len(self.batches) - released + 1)), math.inf
        while self.makespan < before:
            before = self.makespan
            for first in windows:
                if self.run.must_stop():
                    return
                free = {task for batch in self.batches[first : first + released] for task in batch}
                if self.reschedule(free, self.run.seconds_left / len(windows), inserting=False):
                    offer(self.graph, self.run, self.sequences)


def _decomposition(job: Job) -> None:
    search = _Decomposition(job)
    if search.construct():
        for released in range(1, job.options["released"] + 1)[: len(search.batches)]:
            search.improve(released)


_RULES = ARC_RULES - {"changeover"}

MILP = Method(
    "milp",
    "the general-precedence MILP, in HiGHS",
    _milp,
    _RULES,
    max_tasks=300,
    options={"write": None},
)

DECOMPOSITION = Method(
    "decomposition",
    "inserts batches one by one with the MILP, then reschedules a few at a time",
    _decomposition,
    _RULES - {"lags", "deadline"},
    proves=False,
    max_tasks=500,
    options={"released": 2},
)

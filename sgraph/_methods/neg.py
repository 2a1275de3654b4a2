"""Equipment-based branch and bound with negative wait arcs (Hegyháti and others, 2021)."""

from .._core import NegativeArcs, Search
from .base import ARC_RULES, Job, Method

MAX_MATRIX_TASKS = 1000  # the matrix grows with the square of the tasks, and its trail faster


def _solve(job: Job) -> None:
    Search(job.run, NegativeArcs(), job.options["work_bound"]).solve()


NEG = Method(
    "neg",
    "S-graph branch and bound; wait limits are negative arcs",
    _solve,
    ARC_RULES,
    max_tasks=MAX_MATRIX_TASKS,
    options={"work_bound": True},
)

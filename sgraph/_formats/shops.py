"""Job shop benchmarks. Job 1 becomes product `J1`, and units keep their numbers, as `M0`, `M1`."""

from typing import Any

from .lines import Line, expect_lines, numeric_lines


def parse_jobshop(text: str) -> dict[str, Any]:
    """OR-Library: jobs and units, then for each job its unit (from 0) and time pairs."""
    lines = numeric_lines(text)
    units = _shop_header(lines)
    lines[0].end()
    jobs = []
    for line in lines[1:]:
        steps = []
        while line.remaining:
            steps.append(_options(line, 1, 0, units - 1))
        jobs.append(steps)
    return _chains(jobs)


def parse_fjsplib(text: str) -> dict[str, Any]:
    """FJSPLIB: for each job its number of tasks, then each task's options, with units from 1."""
    lines = numeric_lines(text)
    units = _shop_header(lines)
    if lines[0].remaining:
        lines[0].decimal("the mean number of units for a task")
    lines[0].end()
    jobs = []
    for line in lines[1:]:
        tasks = range(line.whole("the number of tasks", 1))
        jobs.append([_options(line, line.whole("a number of units", 1), 1, units) for _ in tasks])
        line.end()
    return _chains(jobs)


def parse_fjsp_dag(text: str) -> dict[str, Any]:
    """Birgin and others: counts, arcs, then each task's options. A connected part is a product."""
    lines = numeric_lines(text)
    tasks, arcs, units = (lines[0].whole(f"the number of {n}") for n in ("tasks", "arcs", "units"))
    lines[0].end()
    expect_lines(lines, arcs + tasks, "arcs and tasks")
    after: list[list[str]] = [[] for _ in range(tasks)]
    leader = list(range(tasks))

    def root(task: int) -> int:
        while leader[task] != task:
            leader[task] = leader[leader[task]]
            task = leader[task]
        return task

    for line in lines[1 : 1 + arcs]:
        source, target = line.whole("a task", 0, tasks - 1), line.whole("a task", 0, tasks - 1)
        line.end()
        after[target].append(f"t{source}")
        leader[root(source)] = root(target)
    parts: dict[int, list[dict[str, Any]]] = {}
    for task, line in enumerate(lines[1 + arcs :]):
        times = _options(line, line.whole("a number of units", 1), 0, units - 1)
        line.end()
        parts.setdefault(root(task), []).append(
            {"name": f"t{task}", "times": times, "after": after[task]}
        )
    return _plant(list(parts.values()))


def _shop_header(lines: list[Line]) -> int:
    jobs, units = lines[0].whole("the number of jobs", 1), lines[0].whole("the number of units", 1)
    expect_lines(lines, jobs, "jobs")
    return units


def _options(line: Line, count: int, first_unit: int, last_unit: int) -> dict[str, Any]:
    times = {}
    for _ in range(count):
        unit = f"M{line.whole('a unit', first_unit, last_unit)}"
        if unit in times:
            raise line.error(f"a task lists unit {unit[1:]} twice")
        times[unit] = line.decimal("a time")
    return times


def _chains(jobs: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return _plant([[{"name": f"t{n}", "times": t} for n, t in enumerate(job, 1)] for job in jobs])


def _plant(recipes: list[list[dict[str, Any]]]) -> dict[str, Any]:
    return {"products": [{"name": f"J{n}", "tasks": tasks} for n, tasks in enumerate(recipes, 1)]}

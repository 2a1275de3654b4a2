"""`solve_many`: several scenarios at once, on any executor."""

from collections.abc import Callable, Iterable
from inspect import signature
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any

from . import _values as values
from ._errors import InputError
from ._methods import method_for
from ._problem import Problem, plant_of
from ._result import Result
from ._solve import solve, thread_count

if TYPE_CHECKING:
    from concurrent.futures import Executor


def solve_many(
    problems: Iterable[Problem],
    executor: "Executor | None" = None,
    *,
    on_result: Callable[[int, Result], object] | None = None,
    **arguments: Any,
) -> list[Result]:
    """Solve each problem with the same `arguments` of `solve`, and return the results in order.

    `executor` is any `concurrent.futures` executor, or a Dask client; by default it is a thread
    for each core. Each solve has one thread unless `threads` says otherwise, and `time_limit` is
    for each. `on_result` is called here with each position and result as it arrives. If a scenario
    fails, the others still finish and reach `on_result`; then its exception is raised. After
    Ctrl-C, too, what `on_result` has had is all that there is.
    """
    from concurrent.futures import ThreadPoolExecutor
    from threading import Event

    from ._spread.executors import as_executor

    scenarios, arguments = list(problems), {"threads": 1} | arguments
    signature(solve).bind(None, **arguments)
    for number, problem in enumerate(scenarios):
        try:
            method_for(arguments.get("method", "auto"), plant_of(problem))
        except InputError as error:
            raise type(error)(f"problems[{number}]: {error}") from None
    values.function(on_result, "on_result")
    given = arguments.get("cancel")
    if executor is not None:
        if given is not None and not isinstance(executor, ThreadPoolExecutor):
            raise InputError("cancel: an event reaches threads only, not this executor's workers")
        return _gathered(as_executor(executor), scenarios, arguments, on_result)
    failed = Event()  # without it, Ctrl-C would wait for the solves that are running
    either = SimpleNamespace(is_set=lambda: failed.is_set() or bool(given and given.is_set()))
    with ThreadPoolExecutor(thread_count(None), "sgraph") as own:
        try:
            return _gathered(own, scenarios, arguments | {"cancel": either}, on_result)
        finally:
            failed.set()


def _gathered(
    executor: "Executor",
    scenarios: list[Problem],
    arguments: dict[str, Any],
    on_result: Callable[[int, Result], object] | None,
) -> list[Result]:
    from concurrent.futures import as_completed

    futures = {executor.submit(_one, own, arguments): n for n, own in enumerate(scenarios)}
    try:
        for future in as_completed(futures):
            if on_result is not None and future.exception() is None:
                on_result(futures[future], future.result())
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    for future, number in futures.items():
        if (error := future.exception()) is not None:
            error.add_note(f"while solving problems[{number}]")
            raise error
    return [future.result() for future in futures]


def _one(problem: Problem, arguments: dict[str, Any]) -> Result:
    """Keeps the arguments away from the executor, which may have keywords of its own."""
    return solve(problem, **arguments)

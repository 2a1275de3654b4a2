"""A Dask client stands for its executor, so that callers need not ask it for one."""

from concurrent.futures import Executor
from typing import Any

from .._errors import InputError


def as_executor(given: Any) -> Executor:
    if isinstance(given, type):
        raise InputError(
            f"executor: must be an instance, such as {given.__name__}(), not the class"
        )
    executor = given.get_executor(pure=False) if hasattr(given, "get_executor") else given
    if not hasattr(executor, "submit"):
        kinds = "a concurrent.futures executor or a Dask client"
        raise InputError(f"executor: must be {kinds}, not {type(given).__name__}")
    return executor  # type: ignore[no-any-return]


def slots_of(given: Any) -> int | None:
    """How many calls run at once, where the executor shows that."""
    if hasattr(given, "nthreads"):
        return sum(given.nthreads().values()) or None
    return getattr(given, "_max_workers", None)

"""Schedules for batch plants, on the S-graph model. The names listed here are the public API."""

from ._check import Violation, check
from ._errors import InputError, InputWarning, UnsupportedError
from ._formats import read, write
from ._line import LineResult, solve_line
from ._methods.own_bound import Node
from ._policies import NIS, UIS, After
from ._problem import Problem, Product
from ._redesign import Redesign, redesign
from ._result import Interrupted, Progress, Result, Statistics
from ._schedule import Schedule, ScheduledTask, Stay
from ._solve import solve

__version__ = "0.1.0"

__all__ = [
    "NIS",
    "UIS",
    "After",
    "InputError",
    "InputWarning",
    "Interrupted",
    "LineResult",
    "Node",
    "Problem",
    "Product",
    "Progress",
    "Redesign",
    "Result",
    "Schedule",
    "ScheduledTask",
    "Statistics",
    "Stay",
    "UnsupportedError",
    "Violation",
    "check",
    "read",
    "redesign",
    "solve",
    "solve_line",
    "write",
]

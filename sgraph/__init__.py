"""Schedules for batch plants, on the S-graph model. The names listed here are the public API."""

from ._check import Violation
from ._check_result import check
from ._core import DBM, Cycle
from ._errors import InputError, InputWarning, UnsupportedError
from ._evaluator import Evaluation, Evaluator
from ._formats.plants import read
from ._line import LineResult, solve_line
from ._many import solve_many
from ._methods.own_bound import Node
from ._policies import NIS, UIS, After
from ._problem import Problem, Product
from ._redesign import Redesign, redesign
from ._result import Conflict, Interrupted, Progress, Result, Statistics
from ._schedule import Schedule, ScheduledTask, Stay
from ._solve import solve
from ._whatif import Saving, WhatIf, whatif
from ._write import write

__version__ = "0.1.0"

__all__ = [
    "DBM",
    "NIS",
    "UIS",
    "After",
    "Conflict",
    "Cycle",
    "Evaluation",
    "Evaluator",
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
    "Saving",
    "Schedule",
    "ScheduledTask",
    "Statistics",
    "Stay",
    "UnsupportedError",
    "Violation",
    "WhatIf",
    "check",
    "read",
    "redesign",
    "solve",
    "solve_line",
    "solve_many",
    "whatif",
    "write",
]

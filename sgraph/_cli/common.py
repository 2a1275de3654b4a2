"""Arguments and output that several subcommands share."""

import argparse
import json
import math
import sys
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from typing import Any, TypeAlias

from .._formats import PARSERS, read
from .._policies import INHERIT, NIS, UIS
from .._problem import Problem
from .._report.text import printable

AddParser: TypeAlias = Callable[..., argparse.ArgumentParser]

YES, NO, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130


def note(message: str) -> None:
    print("sgraph: " + "\n".join(map(printable, message.split("\n"))), file=sys.stderr)


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=1))


def number(text: str) -> Decimal:
    try:
        value = Decimal(text)
    except InvalidOperation:
        value = Decimal(math.nan)
    if value.is_nan() or value < 0:
        raise argparse.ArgumentTypeError(f"must be a number from 0 up, not {text!r}")
    return value


def seconds(text: str) -> float:
    return float(number(text))


def _storage(text: str) -> str:
    return text.upper() if text.upper() in (UIS, NIS) else text


def add_plant_arguments(parser: argparse.ArgumentParser, name: str = "FILE") -> None:
    parser.add_argument("plant", metavar=name, help="the plant file")
    group = parser.add_argument_group("reading the plant")
    group.add_argument(
        "--format", choices=PARSERS, help="the file's format (default: by its suffix or contents)"
    )
    group.add_argument(
        "--storage",
        type=_storage,
        default=INHERIT,
        metavar="UIS|NIS",
        help="default storage of intermediates: unlimited, none, or a tank's name",
    )
    group.add_argument(
        "--max-wait",
        type=number,
        default=INHERIT,
        metavar="T",
        help="default limit on an intermediate's wait: 0 is zero wait, inf is unlimited",
    )
    group.add_argument(
        "--allow-swaps",
        action="store_true",
        default=INHERIT,
        help="let full units exchange their contents in one instant",
    )


def add_seed_argument(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")


def read_plant(args: argparse.Namespace) -> Problem:
    return read(
        args.plant,
        args.format,
        storage=args.storage,
        max_wait=args.max_wait,
        allow_swaps=args.allow_swaps,
    )

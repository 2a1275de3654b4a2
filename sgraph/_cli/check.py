"""`sgraph check`."""

import argparse

from .._check import check
from .._formats import json_text
from .._formats.files import naming, read_text
from .._report.text import printable
from .common import NO, YES, AddParser, add_plant_arguments, read_plant


def add_to(add_parser: AddParser) -> None:
    parser = add_parser(
        "check",
        help="check that a plant can run a schedule",
        description="Check a schedule against every rule of a plant, and say which rule breaks "
        "and where. Give the same policy flags as for the solve.",
        epilog="Example: sgraph solve plant.toml --json > result.json; "
        "sgraph check plant.toml result.json",
    )
    parser.set_defaults(run=run)
    add_plant_arguments(parser, "PLANT")
    parser.add_argument("result", metavar="RESULT", help="the result file")


def run(args: argparse.Namespace) -> int:
    problem = read_plant(args)
    with naming(args.result):
        broken = check(problem, json_text.parse(read_text(args.result)))
    print("\n".join(printable(str(violation)) for violation in broken) or "valid")
    return NO if broken else YES

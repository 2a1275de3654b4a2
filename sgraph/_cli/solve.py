"""`sgraph solve`."""

import argparse

from .._methods import METHODS
from .._result import Interrupted
from .._solve import solve
from .common import NO, YES, AddParser, add_plant_arguments, note, print_json, read_plant, seconds


def add_to(add_parser: AddParser) -> None:
    parser = add_parser(
        "solve",
        help="find the best schedule for a plant",
        description="Find the best schedule for a plant, and print it as a table and a Gantt "
        "chart. A time limit or Ctrl-C gives the best schedule so far.",
        epilog="Example: sgraph solve plant.toml --storage NIS --max-wait 2 --time-limit 30",
    )
    parser.set_defaults(run=run)
    add_plant_arguments(parser)
    search = parser.add_argument_group("the search")
    search.add_argument(
        "--method", default="auto", metavar="M", help=f"{', '.join(METHODS)} (default: auto)"
    )
    search.add_argument("--time-limit", type=seconds, metavar="S", help="stop after S seconds")
    search.add_argument("--threads", type=int, metavar="N", help="threads to use")
    search.add_argument("--seed", type=int, default=0, metavar="N", help="random seed (default: 0)")
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print the result file, and no more")


def run(args: argparse.Namespace) -> int:
    problem = read_plant(args)
    try:
        result = solve(
            problem, args.method, time_limit=args.time_limit, threads=args.threads, seed=args.seed
        )
    except Interrupted as interrupt:
        note("interrupted; this is the best so far")
        result = interrupt.result
    if args.json:
        print_json(result.to_dict())
    else:
        from .._report.terminal import print_result

        print_result(result)
    return YES if result.schedule else NO

"""`sgraph solve`."""

import argparse

from .._errors import InputError
from .._problem import Problem
from .._result import Interrupted, Result
from .._solve import solve
from .common import (
    NO,
    YES,
    AddParser,
    add_plant_arguments,
    add_seed_argument,
    note,
    number,
    print_json,
    read_plant,
    seconds,
)
from .progress import live_line

DEFAULT_SECONDS = 30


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
    add_search_arguments(parser)
    output = parser.add_argument_group("output")
    output.add_argument("--json", action="store_true", help="print the result file, and no more")
    output.add_argument(
        "--write-model", metavar="OUT", help="with --method milp: save the model as .lp or .mps"
    )


def add_search_arguments(parser: argparse.ArgumentParser) -> None:
    search = parser.add_argument_group("the search")
    search.add_argument(
        "--method", default="auto", metavar="M", help="see `sgraph methods` (default: auto)"
    )
    search.add_argument(
        "--time-limit",
        type=seconds,
        metavar="S",
        help=f"stop after S seconds; inf runs to a proof (default: {DEFAULT_SECONDS}, "
        "unless another limit is given)",
    )
    search.add_argument(
        "--gap", type=_share, metavar="G", help="stop when proved within G of the best: 0.05 or 5%%"
    )
    search.add_argument(
        "--work-limit", type=int, metavar="N", help="stop after N steps; repeatable on one thread"
    )
    search.add_argument("--first-schedule", action="store_true", help="stop at the first schedule")
    search.add_argument("--threads", type=int, metavar="N", help="default: all usable cores")
    add_seed_argument(search)


def _share(text: str) -> float:
    share = float(number(text.removesuffix("%"))) / (100 if text.endswith("%") else 1)
    if share > 1:
        raise argparse.ArgumentTypeError(f"must be at most 1; for {text} percent, write {text}%")
    return share


def _search(problem: Problem, args: argparse.Namespace) -> Result:
    limits = args.time_limit, args.gap, args.work_limit
    unlimited = limits == (None, None, None) and not args.first_schedule
    try:
        with live_line() as callback:
            result = solve(
                problem,
                args.method,
                time_limit=DEFAULT_SECONDS if unlimited else args.time_limit,
                threads=args.threads,
                seed=args.seed,
                gap=args.gap or 0.0,
                work_limit=args.work_limit,
                first_schedule=args.first_schedule,
                callback=callback,
                options={"write": args.write_model} if args.write_model else None,
            )
    except Interrupted as interrupt:
        note("interrupted; this is the best so far")
        return interrupt.result
    timed_out = result.statistics.seconds > 0.7 * DEFAULT_SECONDS
    if unlimited and timed_out and result.status in ("feasible", "unknown"):
        note(
            f"stopped after the default {DEFAULT_SECONDS} s; to search longer, give "
            "--time-limit 300, or --time-limit inf to run to a proof"
        )
    return result


def run(args: argparse.Namespace) -> int:
    if args.write_model and args.method != "milp":
        raise InputError("--write-model needs --method milp")
    problem = read_plant(args)
    plant = problem._plant()
    if plant.objective == "tardiness" and all(recipe.due is None for recipe in plant.recipes):
        note("warning: the objective is tardiness, but no product has a due date")
    result = _search(problem, args)
    if args.json:
        print_json(result.to_dict())
    else:
        from .._report.terminal import print_result

        print_result(result)
    return YES if result.schedule else NO

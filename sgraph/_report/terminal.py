"""A result in the terminal: a table, a Gantt chart and a headline."""

from collections.abc import Iterable, Iterator, Sequence
from math import floor, log10

from rich.cells import cell_len, set_cell_size
from rich.console import Console
from rich.text import Text

from .._result import Result
from .._schedule import Schedule
from .text import PALETTE, figure, headline, printable

MAX_ROWS = 200


def print_result(result: Result) -> None:
    console, schedule = Console(highlight=False), result.schedule
    if schedule:
        if len(schedule) <= MAX_ROWS:
            print_table(
                ["product", "batch", "task", "unit", "start", "finish", "held until"], schedule
            )
            if schedule.stays:
                print_table(
                    ["product", "batch", "from", "to", "tank", "enter", "leave"], schedule.stays
                )
        else:
            print(f"{len(schedule):,} tasks are too many for a table here; --json has them all.\n")
        for line in _gantt(schedule, max(console.width, 40)):
            console.print(line, soft_wrap=True)
    spent = result.statistics
    print(
        printable(headline(result)),
        f"({spent.method}, {spent.nodes:,} nodes, {spent.seconds:.3f} s)",
    )


def print_table(titles: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> None:
    """Text goes left and numbers right. No cell is cut or wrapped, so that it can be copied."""
    rows = list(rows)
    numeric = [any(isinstance(row[n], int | float) for row in rows) for n in range(len(titles))]
    cells = [list(titles), *([_cell(value) for value in row] for row in rows)]
    widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    for row in cells:
        padded = []
        for text, width, right in zip(row, widths, numeric, strict=True):
            padding = " " * (width - cell_len(text))
            padded.append(padding + text if right else text + padding)
        print("  ".join(padded).rstrip())
    print()


def _cell(value: str | float | None) -> str:
    if value is None:
        return "-"
    return printable(value) if isinstance(value, str) else figure(value)


def _gantt(schedule: Schedule, width: int) -> Iterator[Text]:
    plant = schedule._plant
    end = max(task.held_until for task in schedule)
    colours = {recipe.name: PALETTE[n % len(PALETTE)] for n, recipe in enumerate(plant.recipes)}
    lanes: dict[str, list[tuple[str, float, float, float]]] = {unit: [] for unit in plant.units}
    for task in schedule:
        lane = task.unit or f"({task.product} {task.task})"
        lanes.setdefault(lane, []).append((task.product, task.start, task.finish, task.held_until))
    if not end or len(lanes) > MAX_ROWS:
        return
    margin = min(max(cell_len(printable(lane)) for lane in lanes), width // 4)
    columns = width - margin - 2
    for lane, bars in lanes.items():
        cells = [(" ", "")] * columns
        for product, *times in bars:
            start, finish, held = (round(time / end * columns) for time in times)
            start = min(start, columns - 1)
            finish = max(finish, start + 1)
            name = "".join(c for c in printable(product) if cell_len(c) == 1) or "#"
            bar = (
                f"[{name:=<{finish - start - 2}.{finish - start - 2}}]"
                if finish - start > 2
                else name
            )
            fill = bar.ljust(finish - start, "=")[: finish - start]
            cells[start:finish] = [(letter, f"black on {colours[product]}") for letter in fill]
            cells[finish:held] = [("~", colours[product])] * (held - finish)
        line = Text.assemble(set_cell_size(printable(lane), margin), " |", *cells)
        line.rstrip()
        yield line
    yield from (Text(" " * (margin + 2) + line) for line in _axis(end, columns))
    holds = any(task.held_until > task.finish for task in schedule)
    yield Text(" " * (margin + 2) + "[==] processing   ~~ holding its output\n" if holds else "")


def _axis(end: float, columns: int) -> tuple[str, str]:
    rough = end * max(10, len(figure(end)) + 3) / columns
    step = next(
        m * 10.0 ** floor(log10(rough))
        for m in (1, 2, 5, 10)
        if m * 10.0 ** floor(log10(rough)) >= rough
    )
    ruler, labels = ["-"] * columns, ""
    for mark in range(int(end / step) + 1):
        column, label = min(round(mark * step / end * columns), columns - 1), figure(mark * step)
        ruler[column] = "+"
        labels = labels.ljust(min(column, columns - len(label))) + label + " "
    return "".join(ruler), labels.rstrip()

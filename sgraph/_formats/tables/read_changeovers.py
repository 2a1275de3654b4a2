"""A sheet of changeovers, in any of the shapes that people keep."""

import itertools
import re

from ..._errors import InputError
from ..typed import trimmed
from . import columns
from .draft import Draft, Entry
from .sheets import Cell, Sheet
from .table import Record, Table, carried

CHANGEOVER_TITLE = re.compile(
    r"(?:change[ -]?overs?|cleaning)(?: times| matrix)?(?:[\s_:-]+(.*))?", re.I
)


def read_changeovers(draft: Draft, sheet: Sheet) -> None:
    """Rows of unit, from, to and time; or a matrix, from its rows' products to its columns'."""
    products = draft.names["products"]
    table, corner = _changeover_table(draft, sheet)
    is_long = "to" in table.columns and "time" in table.columns
    if is_long:
        table.ignore(table.others)
    headings = [cell for key, cell in table.columns.items() if key in ("to", "time")] + table.others
    targets = [] if is_long else [(products.find(cell), cell) for cell in headings]
    title = CHANGEOVER_TITLE.fullmatch(trimmed(sheet.name or ""))
    default = Cell((title and title[1]) or corner, sheet, table.header, 1)
    if default.value is None and "unit" not in table.columns:
        raise InputError(
            f"{sheet.place(table.header)}: for which unit are these? Add a column 'unit' "
            "(which may say 'all'), or name the sheet like 'changeovers R1'"
        )
    first: Cell | None = None
    general = []
    for record, named in carried(table.records(), "unit"):
        units = draft.named_units(named if "unit" in table.columns else default)
        first = first if first and is_long and record["from"].value is None else record["from"]
        cells = [(target, record.under(cell)) for target, cell in targets if record.has(cell)]
        if is_long:
            record["time"].filled()
            if any(products.means_every(end) for end in (first, record["to"])):
                general.append((units, first, record))
                continue
            cells = [(products.find(record["to"]), record["time"])]
        for unit in units:
            row = unit.setdefault("changeover", {}).setdefault(products.find(first), {})
            for target, cell in cells:
                draft.read(row, target, cell, "time")
    for units, first, record in general:
        _fill_changeovers(draft, units, first, record)


def _fill_changeovers(draft: Draft, units: list[Entry], first: Cell, record: Record) -> None:
    """A row with `all` holds between different products, wherever no other row does."""
    products, time = draft.names["products"], draft.value("time", record["time"])
    sources, targets = (
        list(products.known) if products.means_every(end) else [products.find(end)]
        for end in (first, record["to"])
    )
    for unit, source in itertools.product(units, sources):
        row = unit.setdefault("changeover", {}).setdefault(source, {})
        row |= {target: time for target in targets if target != source and target not in row}


def _changeover_table(draft: Draft, sheet: Sheet) -> tuple[Table, object]:
    """A bare matrix has no heading `from`; its corner, which is returned, may name its unit."""
    if not columns.CHANGEOVERS.header_row(sheet, ["from"]):
        products = draft.names["products"]
        for number, row in sheet.rows.items():
            cells = [Cell(value, sheet, number, column) for column, value in row.items()]
            corner = None if products.get(cells[0]) else cells.pop(0)
            if cells and cells[0].column > 1 and all(map(products.get, cells)):
                if corner and re.match(r"to\W+from", str(corner.value), re.I):
                    raise corner.error(
                        "the rows must be the products before, and the columns those after"
                    )
                header = {cells[0].column - 1: "from"} | {c.column: c.value for c in cells}
                unit = corner and draft.names["units"].get(corner) and corner.value
                # Any other corner is read as a title, which may say `minutes`.
                title = {0: {1: corner.value}} if corner and not unit else {}
                headed = sheet._replace(rows={**title, **sheet.rows, number: header})
                return Table(headed, columns.CHANGEOVERS, ["from"], number), unit
    return Table(sheet, columns.CHANGEOVERS, ["from"]), None

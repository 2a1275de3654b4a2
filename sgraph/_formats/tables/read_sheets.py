"""The sheets of a workbook beside its tasks. `READERS` has them in the order of reading."""

import itertools
import re
from collections.abc import Callable, Iterator
from typing import Any

from ..._errors import InputError
from ..._policies import POLICY_KEYS
from ..typed import keyword, trimmed
from . import columns
from .draft import Draft, Entry
from .names import EVERY, Names
from .sheets import Cell, Sheet
from .table import Headings, Record, Table

CHANGEOVER_TITLE = re.compile(
    r"(?:change[ -]?overs?|cleaning)(?: times| matrix)?(?:[\s_:-]+(.*))?", re.I
)


def _records(sheet: Sheet, headings: Headings, *required: str) -> Iterator[Record]:
    table = Table(sheet, headings, required)
    table.ignore(table.others)
    return table.records()


def _carried(records: Iterator[Record], key: str) -> Iterator[tuple[Record, Cell]]:
    """With the cell under `key`, which may be given only where it changes."""
    last = None
    for record in records:
        last = record[key] if last is None or record[key].value is not None else last
        yield record, last


def _units(draft: Draft, sheet: Sheet) -> None:
    listed = draft.plant.setdefault("units", {})
    for record in _records(sheet, columns.UNITS, "unit"):
        listed[draft.names["units"].add_new(record["unit"])] = {}
    if not listed:
        del draft.plant["units"]


def _tanks(draft: Draft, sheet: Sheet) -> None:
    for record in _records(sheet, columns.TANKS, "tank"):
        name = draft.names["storages"].add_new(record["tank"])
        draft.read(
            draft.plant.setdefault("tanks", {}).setdefault(name, {}), "slots", record["slots"]
        )


def _materials(draft: Draft, sheet: Sheet) -> None:
    for record in _records(sheet, columns.MATERIALS, "material"):
        name = draft.names["materials"].add_new(record["material"])
        stock = draft.plant.setdefault("materials", {}).setdefault(name, {})
        for key in ("initial", "min", "max"):
            draft.read(stock, key, record[key], "level")


def _resources(draft: Draft, sheet: Sheet) -> None:
    for record in _records(sheet, columns.RESOURCES, "resource", "capacity"):
        name = draft.names["resources"].add_new(record["resource"])
        capacity = draft.value("capacity", record["capacity"])
        draft.plant.setdefault("resources", {})[name] = {"capacity": capacity}


def _products(draft: Draft, sheet: Sheet) -> None:
    rows: dict[str, int] = {}
    for record in _records(sheet, columns.PRODUCTS, "product"):
        name = draft.names["products"].find(record["product"])
        if rows.setdefault(name, record.number) != record.number:
            raise record["product"].error(
                f"{name!r} is in row {rows[name]} already; add up its batches there"
            )
        product = draft.products[name]
        for key in (*columns.PRODUCT_FIGURES, *POLICY_KEYS):
            draft.read(product, key, record[key])


def _intermediates(draft: Draft, sheet: Sheet) -> None:
    records = _records(sheet, columns.INTERMEDIATES, "product", "from", "to")
    for record, named in _carried(records, "product"):
        product = draft.names["products"].find(named)
        source, target = (draft.task_names[product].find(record[end]) for end in ("from", "to"))
        tasks = list(draft.tasks[product])
        listed_before = tasks[: tasks.index(target)][-1:]
        after = draft.tasks[product][target].setdefault("after", listed_before)
        after[:] = [{"task": link} if isinstance(link, str) else link for link in after]
        link = next((link for link in after if link["task"] == source), None)
        if link is None:
            raise record["from"].error(f"{target!r} does not come after {source!r}")
        for key in POLICY_KEYS:
            draft.read(link, key, record[key])


def _named_units(draft: Draft, cell: Cell) -> list[Entry]:
    listed, names = draft.listed_units(), draft.names["units"]
    if _means_every(names, cell):
        return list(listed.values())
    return [listed[unit] for unit in names.find_all(cell) or [names.find(cell)]]


def _downtime(draft: Draft, sheet: Sheet) -> None:
    for record, named in _carried(_records(sheet, columns.DOWNTIME, "unit", "from", "to"), "unit"):
        window: list[Any] = [draft.value(end, record[end]) for end in ("from", "to")]
        if window[1] < window[0]:
            raise record["to"].error(f"ends before it begins, at {record['from'].value}")
        for unit in _named_units(draft, named):
            unit.setdefault("unavailable", []).append(window)


def _changeovers(draft: Draft, sheet: Sheet) -> None:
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
    for record, named in _carried(table.records(), "unit"):
        units = _named_units(draft, named if "unit" in table.columns else default)
        first = first if first and is_long and record["from"].value is None else record["from"]
        cells = [(target, record.under(cell)) for target, cell in targets if record.has(cell)]
        if is_long:
            record["time"].filled()
            if any(_means_every(products, end) for end in (first, record["to"])):
                general.append((units, first, record))
                continue
            cells = [(products.find(record["to"]), record["time"])]
        for unit in units:
            row = unit.setdefault("changeover", {}).setdefault(products.find(first), {})
            for target, cell in cells:
                draft.read(row, target, cell, "time")
    for units, first, record in general:
        _fill_changeovers(draft, units, first, record)


def _means_every(names: Names, cell: Cell) -> bool:
    return keyword(str(cell.value)) in EVERY and not names.get(cell)


def _fill_changeovers(draft: Draft, units: list[Entry], first: Cell, record: Record) -> None:
    """A row with `all` holds between different products, wherever no other row does."""
    products, time = draft.names["products"], draft.value("time", record["time"])
    sources, targets = (
        list(products.known) if _means_every(products, end) else [products.find(end)]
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
                title = (
                    {0: {1: corner.value}} if corner and not unit else {}
                )  # it may say `minutes`
                headed = sheet._replace(rows={**title, **sheet.rows, number: header})
                return Table(headed, columns.CHANGEOVERS, ["from"], number), unit
    return Table(sheet, columns.CHANGEOVERS, ["from"]), None


def _lags(draft: Draft, sheet: Sheet) -> None:
    required = [column for column in columns.LAG_ENDS if not column.endswith("batch")]
    for record in _records(sheet, columns.LAGS, *required):
        lag: Entry = {}
        for side in ("from", "to"):
            product = draft.names["products"].find(record[f"{side}_product"])
            task = draft.task_names[product].find(record[f"{side}_task"])
            lag[side] = {"product": product, "task": task}
            draft.read(lag[side], "batch", record[f"{side}_batch"])
            if lag[side].get("batch", 1) > (batches := draft.products[product].get("batches", 1)):
                raise record[f"{side}_batch"].error(f"{product!r} has only {batches}")
        for key in ("min", "max"):
            draft.read(lag, key, record[key], "lag")
        draft.plant.setdefault("lags", []).append(lag)


def _workstations(draft: Draft, sheet: Sheet) -> None:
    records = list(_records(sheet, columns.WORKSTATIONS, "workstation", "units"))
    names = draft.names["workstations"]
    for name, record in [(names.add_new(record["workstation"]), record) for record in records]:
        station = {"units": draft.names["units"].find_all(record["units"])}
        if record["accepts"].value is not None:
            station["accepts"] = names.find_all(record["accepts"])
        draft.plant.setdefault("workstations", {})[name] = station


READERS: dict[str, Callable[[Draft, Sheet], None]] = {
    "units": _units,
    "tanks": _tanks,
    "materials": _materials,
    "resources": _resources,
    "products": _products,
    "intermediates": _intermediates,
    "changeovers": _changeovers,
    "downtime": _downtime,
    "lags": _lags,
    "workstations": _workstations,
}

"""Sheets of cells, and the table that a sheet holds under its header."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import NamedTuple, TypeAlias

from ..._dates import standard_unit
from ..._errors import InputError, shown
from ..typed import Numbers, folded, keyword, warn

Grid: TypeAlias = Sequence[Sequence[object]]
"""A sheet to write: its header, and then its rows."""

NOTHING = frozenset({"-", "\u2013", "\u2014", "--", "n/a", "none"})
REMARKS = frozenset({"note", "notes", "comment", "comments", "remark", "remarks", "description"})

_TOTALS = frozenset({"total", "totals", "total:", "grand total", "sum"})
_WITH_UNIT = re.compile(r"(.+?)\s*[(\[]\s*(?:in )?(\w+\.?)\s*[)\]]|(.+?)(?: in|,| ?/) ?(\w+)", re.I)


class Sheet(NamedTuple):
    name: str | None  # None for a CSV file
    rows: Mapping[int, Mapping[int, object]]  # numbered from 1, trimmed, and without blanks
    decimal_mark: str | None = "."  # the one to expect
    widths: Mapping[int, int] = {}  # of each row, if commas part the cells

    def place(self, row: int | None = None, column: int | None = None) -> str:
        parts = [] if self.name is None else [f"sheet {self.name!r}"]
        parts += [] if row is None else [f"row {row}"]
        parts += [] if column is None else [f"column {_letters(column)}"]
        return ", ".join(parts) or "the table"


class Fault(NamedTuple):
    """A cell that has no usable value. That matters only if the cell is read."""

    cause: str


class Cell(NamedTuple):
    value: object
    sheet: Sheet
    row: int
    column: int
    heading: str = ""

    @property
    def place(self) -> str:
        heading = f" ({shown(self.heading)[1:-1]})" if self.heading else ""
        return self.sheet.place(self.row, self.column) + heading

    @property
    def is_nothing(self) -> bool:
        """Blank, or a dash."""
        value = self.value
        return value is None or (isinstance(value, str) and value.lower() in NOTHING)

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}")

    def filled(self) -> object:
        if isinstance(self.value, Fault):
            raise self.error(self.value.cause)
        if self.value is None:
            raise self.error("must not be blank")
        return self.value


def numbers_for(sheets: Sequence[Sheet], start_date: object) -> Numbers:
    cells = (value for sheet in sheets for row in sheet.rows.values() for value in row.values())
    texts = {value for value in cells if isinstance(value, str)}
    return Numbers(texts, sheets[0].decimal_mark, start_date)


def _letters(column: int) -> str:
    return _letters((column - 1) // 26) + chr(65 + (column - 1) % 26) if column else ""


def split_heading(heading: str) -> tuple[str, str | None]:
    """`time (min)` is `time` in the unit `min`."""
    match = _WITH_UNIT.fullmatch(heading) if len(heading) < 200 else None
    if match and (unit := standard_unit(match[2] or match[4])):
        return match[1] or match[3], unit
    return heading, None


class Headings:
    """The columns that a table can have, each with its other spellings."""

    def __init__(self, *plain: str, **spellings: str) -> None:
        every = dict.fromkeys(plain, "") | spellings
        self._keys = {keyword(w): key for key, own in every.items() for w in (key, *own.split())}
        self._own = {keyword(key): key for key in every}

    def key(self, heading: object) -> str | None:
        if not isinstance(heading, str):
            return None
        return self._keys.get(keyword(split_heading(heading)[0]).rstrip(":*"))

    def meant(self, heading: str) -> str | None:
        """The column of which this heading may be a misspelling."""
        word = keyword(split_heading(heading)[0])
        close = get_close_matches(word[:50], self._own, n=1, cutoff=0.8)
        return self._own[close[0]] if close and word.isalpha() else None

    def header_row(self, sheet: Sheet, required: Collection[str]) -> int | None:
        for number, row in sheet.rows.items():
            if len(row) >= len(required) and set(map(self.key, row.values())) >= set(required):
                return number
        return None


class Table:
    """`columns` has the known headings' cells by key, and `others` the remaining ones."""

    def __init__(
        self, sheet: Sheet, headings: Headings, required: Collection[str], header: int | None = None
    ) -> None:
        header = header or headings.header_row(sheet, required)
        if header is None:
            raise _no_header(sheet, headings, required)
        self.sheet, self.header, self._headings = sheet, header, headings
        self._required = required
        self.columns: dict[str, Cell] = {}
        self.others: list[Cell] = []
        for column, heading in sheet.rows[header].items():
            cell, key = Cell(heading, sheet, header, column), headings.key(heading)
            if key in self.columns:
                raise cell.error(f"{heading!r} repeats the column {self.columns[key].value!r}")
            if key is not None:
                self.columns[key] = cell
            elif keyword(str(heading)) not in REMARKS:
                self.others.append(cell)

    def ignore(self, headings: Sequence[Cell]) -> None:
        for cell in headings:
            if meant := self._headings.meant(str(cell.value)):
                raise cell.error(f"unknown column {shown(cell.value)}; did you mean {meant!r}?")
            warn(f"{cell.place}: the column {shown(cell.value)} is not read")

    def records(self) -> Iterator["Record"]:
        """Every row under the header, but for remarks, totals and repeats of the header."""
        titles = self.sheet.rows[self.header]
        again = {column: folded(str(title)) for column, title in titles.items()}
        first_title = min(titles)
        below = {number: row for number, row in self.sheet.rows.items() if number > self.header}
        self._refuse_split_numbers(below)
        for number, row in below.items():
            column, first = next(iter(row.items()))
            if len(row) == 1 and isinstance(first, str) and first.startswith("#"):
                continue
            if (
                len(row) > 1
                and folded(str(first)) == again.get(column)
                and again == {column: folded(str(value)) for column, value in row.items()}
            ):
                continue
            if self._is_total(row):
                continue
            for column in row.keys() - titles.keys() - {c.column for c in self.columns.values()}:
                if column > first_title:
                    _stray(Cell(row[column], self.sheet, number, column))
            yield Record(self, number)

    def _is_total(self, row: Mapping[int, object]) -> bool:
        """A label and then only numbers, in a row that could not be read as data."""
        label, *rest = row.values()
        return (
            folded(str(label)) in _TOTALS
            and any(self.columns[key].column not in row for key in self._required)
            and bool(rest)
            and all(not isinstance(value, str) or value[0].isdigit() for value in rest)
        )

    def _refuse_split_numbers(self, rows: Mapping[int, Mapping[int, object]]) -> None:
        widths = self.sheet.widths
        if not widths or {widths[number] for number in rows} <= {widths[self.header] + 1}:
            return  # a comma may end every line
        for number, row in rows.items():
            for column in row if widths[number] > widths[self.header] else ():
                if f"{row[column]}".isdigit() and f"{row.get(column + 1)}".isdigit():
                    raise InputError(
                        f"{self.sheet.place(number, column)}: the row has more cells than the "
                        f"header; if {row[column]},{row[column + 1]} is one number, use a point"
                    )


class Record:
    """A row of a table."""

    def __init__(self, table: Table, number: int) -> None:
        self._table, self.number, self._row = table, number, table.sheet.rows[number]

    def __getitem__(self, key: str) -> Cell:
        """Blank if the table has no such column."""
        heading = self._table.columns.get(key)
        return (
            self.under(heading) if heading else Cell(None, self._table.sheet, self.number, 1, key)
        )

    def under(self, heading: Cell) -> Cell:
        value = self._row.get(heading.column)
        return Cell(value, heading.sheet, self.number, heading.column, str(heading.value))

    def has(self, heading: Cell) -> bool:
        return heading.column in self._row


def _stray(cell: Cell) -> None:
    if not isinstance(cell.value, str) or cell.value[0].isdigit():
        raise cell.error(f"{shown(cell.value)} has no heading above it")
    warn(f"{cell.place}: {shown(cell.value)} has no heading above it, and is not read")


def _no_header(sheet: Sheet, headings: Headings, required: Collection[str]) -> InputError:
    found = {
        n: set(map(headings.key, row.values())) & set(required) for n, row in sheet.rows.items()
    }
    best = max(found, key=lambda number: len(found[number]), default=None)
    wanted = ", ".join(required)
    if best is None or not found[best]:
        return InputError(f"{sheet.place()}: no row is a header with the columns {wanted}")
    missing = next(key for key in required if key not in found[best])
    return InputError(f"{sheet.place(best)}: the header lacks {missing!r}; it needs {wanted}")

"""An Excel workbook as a list of sheets, through openpyxl."""

import io
import warnings
import zipfile
from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal
from typing import Any

from ..._errors import InputError, require, shown
from ..typed import trimmed
from .sheets import Fault, Grid, Sheet

MAX_UNPACKED_BYTES = 1_000_000_000
_MAX_ROWS, _MAX_COLUMNS, _MAX_TEXT = 1_048_576, 16_384, 32_767
_OLD_OR_LOCKED = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OR_LOCKED))


def parse(data: bytes) -> list[Sheet]:
    if data.startswith(_OLD_OR_LOCKED):
        raise InputError("this is an .xls file or has a password; save it as a plain .xlsx file")
    if b"opendocument" in data[:200]:
        raise InputError("this is an OpenDocument file; save it as an .xlsx or a CSV file")
    book = _load(data, results=False)
    cells = (cell for page in book.worksheets for cell in page._cells.values())
    results = _load(data, results=True) if any(c.data_type == "f" for c in cells) else book
    sheets = [_sheet(page, results[page.title]) for page in book.worksheets]
    if not any(sheet.rows for sheet in sheets):
        raise InputError("the workbook is empty")
    return [sheet for sheet in sheets if sheet.rows]


def _load(data: bytes, *, results: bool) -> Any:
    openpyxl = require("openpyxl", "excel")
    try:
        size = sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
        if size <= MAX_UNPACKED_BYTES:
            with warnings.catch_warnings():  # about styles and extensions, which do not matter here
                warnings.filterwarnings("ignore", module="openpyxl")
                return openpyxl.load_workbook(io.BytesIO(data), data_only=results, keep_links=False)
    except MemoryError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML libraries
        raise InputError(f"this is not a readable .xlsx workbook ({shown(error)})") from None
    raise InputError(f"the workbook unpacks to over {MAX_UNPACKED_BYTES // 10**6:,} MB")


def _sheet(page: Any, results: Any) -> Sheet:
    """Goes by the cells that exist: a format alone can reach to the millionth row."""
    found = {}
    for position, cell in page._cells.items():
        result = results._cells.get(position, cell)
        value = trimmed(result.value) if isinstance(result.value, str) else result.value
        if result.data_type == "e":
            value = Fault(f"holds the error {value}")
        elif cell.data_type == "f" and value is None and result.data_type not in ("s", "str"):
            value = Fault("its formula has no stored result; open the workbook and save it again")
        if value is not None and value != "":
            found[position] = value
    for merged in page.merged_cells.ranges:
        value = found.get((merged.min_row, merged.min_col))
        # Text merged across columns is a title, and stays in one cell.
        columns = 1 if isinstance(value, str) else merged.max_col - merged.min_col + 1
        for row in range(merged.min_row, merged.max_row + 1) if value is not None else ():
            found.update({(row, merged.min_col + n): value for n in range(columns)})
    rows: dict[int, dict[int, object]] = {}
    for row, column in sorted(found):
        rows.setdefault(row, {})[column] = found[row, column]
    return Sheet(page.title, rows)


def dump(grids: Mapping[str, Grid]) -> bytes:
    openpyxl = require("openpyxl", "excel")
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, grid in grids.items():
        if len(grid) > _MAX_ROWS or len(grid[0]) > _MAX_COLUMNS:
            raise InputError(f"the sheet {title!r} would be larger than Excel allows")
        page = book.create_sheet(title)
        for number, row in enumerate(grid, 1):
            for column, value in enumerate(row, 1):
                if value is not None:
                    _fill(page.cell(number, column), value)
        page.freeze_panes = "A2"
        for column, cell in enumerate(page[1]):
            cell.font = openpyxl.styles.Font(bold=True)
            cell.fill = openpyxl.styles.PatternFill("solid", fgColor="DDEBF7")
            longest = max(len(str(row[column] or "")) for row in grid[:500])
            page.column_dimensions[cell.column_letter].width = min(max(longest + 3, 9), 80)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _fill(cell: Any, value: object) -> None:
    value = str(value) if isinstance(value, Decimal) else value  # more digits than Excel keeps
    if isinstance(value, str) and len(value) > _MAX_TEXT:
        raise InputError(f"{shown(value)} is longer than an Excel cell allows")
    cell.value = value
    if isinstance(value, datetime):
        cell.number_format = "yyyy-mm-dd hh:mm" + ":ss" * (value.second > 0)
    elif isinstance(value, str):
        cell.data_type = "s"
        if value.startswith(("=", "+", "-", "@")):
            cell.quotePrefix = True  # so that it stays text when it is edited

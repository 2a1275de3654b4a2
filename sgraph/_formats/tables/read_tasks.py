"""The table of tasks: long, with a row for each unit that can run one, or wide, with a column."""

import re

from ..._errors import InputError, shown
from ..._policies import POLICY_KEYS
from ..typed import trimmed, warn
from . import columns
from .draft import Draft, Entry
from .names import Names, text_of
from .sheets import Cell
from .table import TOTAL, Record, Table, split_heading

_AMOUNT = re.compile(r"(.+?)\s*[:=]\s*([^:=;\n]+?)\s*(?:[;\n]|, |$)\s*")


class TaskReader:
    def __init__(self, draft: Draft, table: Table) -> None:
        self.draft, self.table = draft, table
        self.is_long = "unit" in table.columns
        self.time = "time" if "time" in table.columns else "duration"
        self.flows: list[tuple[Cell, str, str]] = []
        self.units: dict[str, Cell] = {}
        self.product: str | None = None
        self.task: Entry | None = None
        self.first_cells: dict[tuple[str, ...], Cell] = {}  # of products, tasks and options
        self.afters: list[tuple[str, Entry, Cell]] = []
        self.has_gaps = False
        self.first_zero: Cell | None = None
        self._sort_columns()

    def _sort_columns(self) -> None:
        table, unread = self.table, []
        for cell in table.others:
            heading = str(cell.value)
            if flow := columns.FLOW.fullmatch(heading):
                names = self.draft.names[columns.FLOWS[flow[1].lower()]]
                self.flows.append((cell, flow[1].lower(), names.find(cell._replace(value=flow[2]))))
            elif self.is_long or (columns.is_no_unit(heading) and not self._is_listed(cell)):
                unread.append(cell)
            else:
                self._add_unit_column(cell)
        table.ignore(unread)
        header = table.sheet.place(table.header)
        if self.is_long and self.time not in table.columns:
            raise InputError(f"{header}: the header has 'unit', but no 'time'")
        if not self.is_long and (
            "time" in table.columns or not (self.units or self.time in table.columns)
        ):
            raise InputError(
                f"{header}: the header needs 'unit' and 'time', or else a column for each unit"
            )

    def _is_listed(self, cell: Cell) -> bool:
        return "units" in self.draft.plant and self.draft.names["units"].get(cell) is not None

    def _add_unit_column(self, cell: Cell) -> None:
        name = cell
        if isinstance(cell.value, str) and not self._is_listed(cell):
            heading = split_heading(cell.value)[0]
            on_unit = columns.ON_UNIT.fullmatch(heading)
            meant = columns.TASKS.meant(heading)
            if not on_unit and heading[0] != '"' and (meant or columns.may_be_a_figure(heading)):
                other = f"a misspelt {meant!r}" if meant else "a figure that sgraph has no use for"
                raise cell.error(
                    f"{shown(heading)} could be a unit or {other}; for a unit, write "
                    f"'time on {heading}', and to have the column skipped, write 'notes'"
                )
            name = cell._replace(value=on_unit[1] if on_unit else heading)
        unit = self.draft.unit(name)
        if unit in self.units:
            raise cell.error(f"the unit {unit!r} has a column already")
        self.units[unit] = cell

    def read(self) -> None:
        for record in self.table.records():
            self._read_record(record)
        if not self.draft.products:
            raise InputError(
                f"{self.table.sheet.place(self.table.header)}: no task follows the header"
            )
        for product, tasks in self.draft.tasks.items():
            if not tasks:
                raise self.first_cells[product,].error(
                    f"the product {shown(product)} has no task; a remark must begin with #"
                )
        for product, task, cell in self.afters:
            after = self.draft.task_names[product].find_all(cell)
            self.draft.put(task, "after", after, cell)
        for product, tasks in self.draft.tasks.items():
            self._point_out_doubtful_order(product, tasks)
        if self.first_zero and not self.has_gaps and len(self.units) > 1:
            warn(
                f"{self.first_zero.place}: 0 is read as taking no time; "
                "where a unit cannot run a task, leave the cell blank"
            )

    def _point_out_doubtful_order(self, product: str, tasks: dict[str, Entry]) -> None:
        numbers = [int(name) for name in tasks if name.isdecimal() and len(name) < 9]
        if len(numbers) == len(tasks) and numbers != sorted(numbers) and not self.afters:
            place = self.first_cells[product,].place
            warn(f"{place}: the tasks of {product!r} run in the order of their rows")
        for name, previous in columns.doubtful_followers(list(tasks.values())).items():
            warn(
                f"{self.first_cells[product, name].place}: with 'after' blank, {name!r} "
                f"follows {previous!r}; for no prerequisite, write -"
            )

    def _read_record(self, record: Record) -> None:
        draft = self.draft
        own = ("task", "unit", "time", "duration", "after", *POLICY_KEYS, *columns.FLOWS)
        headings = [*self.units.values(), *(heading for heading, _, _ in self.flows)]
        has_task = any(record[key].value is not None for key in own) or any(
            map(record.has, headings)
        )
        figures = {
            key: record[column]
            for column, key in columns.PRODUCT_COLUMNS.items()
            if column in self.table.columns
        }
        named = record["product"]
        if named.value is not None:
            self._begin_product(named)
        elif not has_task and all(cell.value is None for cell in figures.values()):
            return
        if self.product is None:
            raise named.error("must not be blank")
        if TOTAL.fullmatch(str((cell := record["task"]).value)):
            advice = "a task of that name must stand in double quotes"
            return warn(f"{cell.place}: the row is taken for a total, and is not read; {advice}")
        for key, cell in figures.items():
            draft.read(draft.products[self.product], key, cell)
        if has_task:
            self._read_task(record, self.product)

    def _begin_product(self, cell: Cell) -> None:
        product = self.draft.names["products"].add(cell)
        if product != self.product:
            self.product, self.task = product, None
        if product not in self.draft.products:
            self.draft.products[product], self.draft.tasks[product] = {}, {}
            self.draft.task_names[product] = Names("task")
            self.first_cells[product,] = cell

    def _read_task(self, record: Record, product: str) -> None:
        draft, cell = self.draft, record["task"]
        if cell.value is not None or self.task is None or not self.is_long:
            name = draft.task_names[product].add(cell)
            tasks, first = draft.tasks[product], self.first_cells.setdefault((product, name), cell)
            if first is not cell and not self.is_long:
                raise cell.error(f"{product!r} has the task {name!r} in row {first.row} already")
            if (
                first is not cell
                and name != next(reversed(tasks))
                and "after" not in self.table.columns
            ):
                warn(
                    f"{cell.place}: read as another unit for {name!r} of row {first.row}; "
                    "a further step needs a name of its own"
                )
            self.task = tasks.setdefault(name, {"name": name})
        task = self.task
        if self.is_long:
            self._read_option(record, product, task)
        else:
            self._read_options(record, task)
        if ("times" in task) == ("duration" in task):
            fault = (
                "has both units and a duration without one" if "times" in task else "has no time"
            )
            raise cell.error(f"{task['name']!r} of {product!r} {fault}")
        for key in POLICY_KEYS:
            draft.read(task, key, record[key])
        if record["after"].value is not None:
            self.afters.append((product, task, record["after"]))
        self._read_flows(record, task)

    def _read_option(self, record: Record, product: str, task: Entry) -> None:
        cell, draft = record["unit"], self.draft
        if cell.is_nothing:
            if self.time == "time" and not record["duration"].is_nothing:
                return draft.read(task, "duration", record["duration"])
            if cell.value is None:
                raise cell.error("must not be blank; for a task that needs no unit, write -")
            return draft.put(task, "duration", draft.value("time", record[self.time]), cell)
        unit = draft.unit(cell)
        first = self.first_cells.setdefault((product, task["name"], unit), cell)
        if first is not cell:
            raise cell.error(
                f"{task['name']!r} of {product!r} has {unit!r} in row {first.row} already"
            )
        if columns.SEVERAL_UNITS.search(unit) and not text_of(cell)[1]:
            warn(
                f"{cell.place}: {shown(unit)} is read as one unit; give each unit a row of its own"
            )
        task.setdefault("times", {})[unit] = draft.value("time", record[self.time])
        if self.time == "time":
            draft.read(task, "duration", record["duration"])

    def _read_options(self, record: Record, task: Entry) -> None:
        times = {}
        for unit, heading in self.units.items():
            if record.has(heading) and not (cell := record.under(heading)).is_nothing:
                times[unit] = self.draft.value("time", cell)
                if times[unit] == 0:
                    self.first_zero = self.first_zero or cell
        self.has_gaps |= len(times) < len(self.units)
        if times:
            task["times"] = times
        self.draft.read(task, "duration", record["duration"])

    def _read_flows(self, record: Record, task: Entry) -> None:
        """A column such as `consumes malt`, or a cell such as `malt: 450; hops: 2`."""
        amounts = [(flow, name, record.under(heading)) for heading, flow, name in self.flows]
        for flow, kind in columns.FLOWS.items():
            if not (cell := record[flow]).is_nothing:
                text = str(cell.filled())
                if len(text) > 2000 or _AMOUNT.sub("", text):
                    raise cell.error(f"must be like 'steam: 2; crew: 1', but is {shown(text)}")
                for name, amount in _AMOUNT.findall(text):
                    found = self.draft.names[kind].find(cell._replace(value=trimmed(name) or None))
                    amounts.append((flow, found, cell._replace(value=amount)))
        for flow, name, cell in amounts:
            if not cell.is_nothing:
                self.draft.read(task.setdefault(flow, {}), name, cell, "amount")

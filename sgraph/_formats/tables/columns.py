"""The columns of a plant's sheets, for the reader and the writer alike."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from ..._policies import POLICY_KEYS
from ..typed import keyword
from .table import REMARKS, Headings, split_heading

FLOWS = {"consumes": "materials", "produces": "materials", "uses": "resources"}
PRODUCT_FIGURES = ("batches", "release", "deadline", "due", "weight")

# In the table of tasks, these columns belong to the whole plant or to the row's product.
PLANT_COLUMNS = {
    "plant": "name",
    **{key: key for key in ("time_unit", "objective", "allow_swaps")},
    **{f"default_{key}": key for key in POLICY_KEYS},
}
PRODUCT_COLUMNS = {key: key for key in PRODUCT_FIGURES} | {f"product_{k}": k for k in POLICY_KEYS}

PRODUCT = "products job product_name"
TASK = "tasks step operation stage task_name"
UNIT = "units machine equipment vessel unit_name"
_DATES = {
    "due": "due_date",
    "release": "release_date release_time",
    "batches": "number_of_batches no_of_batches #_batches batch_count",
}
_POLICY = {"storage": "storage_policy", "max_wait": "maximum_wait", "min_wait": "minimum_wait"}

TASKS = Headings(
    *PLANT_COLUMNS,
    *PRODUCT_COLUMNS,
    *FLOWS,
    "duration",
    product=PRODUCT,
    task=TASK,
    unit=UNIT,
    time="times processing_time process_time",
    after="predecessor predecessors prerequisite prerequisites",
    **_DATES,
    **_POLICY,
)
TASKS_NEED = ("product", "task")
SETTINGS = Headings(
    "time_unit",
    "objective",
    "allow_swaps",
    "format",
    name="plant",
    **{key: f"default_{key} {others}" for key, others in _POLICY.items()},
)
PRODUCTS = Headings(*PRODUCT_FIGURES, product=f"{PRODUCT} name", **_DATES, **_POLICY)
UNITS = Headings(unit=f"{UNIT} name")
TANKS = Headings(tank="tanks name", slots="")
MATERIALS = Headings(material="materials name", initial="", min="minimum", max="maximum")
RESOURCES = Headings(resource="resources name", capacity="")
WORKSTATIONS = Headings("accepts", workstation="workstations name", units="unit")
DOWNTIME = Headings("reason", unit=UNIT, to="end until", **{"from": "start begin"})
CHANGEOVERS = Headings(
    unit=UNIT, to="to_product", time="duration", **{"from": r"from_product from/to from\to"}
)
LAG_ENDS = tuple(
    f"{side}_{part}" for side in ("from", "to") for part in ("product", "batch", "task")
)
LAGS = Headings(*LAG_ENDS, min="minimum", max="maximum")
INTERMEDIATES = Headings(product=PRODUCT, to="to_task", **{"from": "from_task"}, **_POLICY)

SEVERAL_UNITS = re.compile(r"[,;/]| or ", re.I)
ON_UNIT = re.compile(r"time\s+on\s+(.+)", re.I | re.S)
FLOW = re.compile(r"(consumes|produces|uses)[\s:_]+(.+)", re.I | re.S)

# A wide table's other columns are its units, but these are surely none.
_NOT_UNITS = REMARKS | {
    *("#", "id", "no", "no.", "nr", "nr.", "index", "row", "order", "sequence", "unnamed:0"),
    *("total", "sum", "average", "priority", "quantity", "amount", "size", "batchsize"),
    *("cost", "price", "profit", "customer", "status", "color", "colour"),
}


# A heading with one of these words may well be some other figure.
_FIGURE_WORDS = {
    *("time", "times", "wait", "waiting", "hold", "life", "lead", "delay", "min", "max"),
    *("start", "finish", "date", "due", "earliest", "latest", "seq", "step"),
    *("batch", "batches", "qty", "quantity", "count", "kg", "litres", "tonnes", "volume"),
    *("setup", "changeover", "cleaning", "operators", "crew", "margin", "rate", "yield"),
}


def may_be_a_figure(heading: str) -> bool:
    return not _FIGURE_WORDS.isdisjoint(re.findall(r"[^\W_]+", heading.lower()))


def is_no_unit(heading: str) -> bool:
    return keyword(split_heading(heading)[0]) in _NOT_UNITS


def reads_as_unit(heading: str) -> bool:
    """Whether a wide table takes this heading, as it stands, for a unit's name."""
    return not (
        TASKS.key(heading)
        or TASKS.meant(heading)
        or is_no_unit(heading)
        or may_be_a_figure(heading)
        or split_heading(heading)[1]
        or ON_UNIT.fullmatch(heading)
        or FLOW.fullmatch(heading)
    )


def reads_as_product(heading: str) -> bool:
    """The same for a product above a changeover matrix."""
    return not (
        CHANGEOVERS.key(heading) or keyword(heading) in REMARKS or split_heading(heading)[1]
    )


def doubtful_followers(tasks: Sequence[Mapping[str, Any]]) -> dict[str, str]:
    """Tasks without `after` that join the one before them later on, as a second branch would."""
    afters = (task.get("after", ()) for task in tasks)
    joins = [{a if isinstance(a, str) else a["task"] for a in own} for own in afters if own[1:]]
    return {
        task["name"]: previous["name"]
        for previous, task in pairwise(tasks)
        if "after" not in task and any({previous["name"], task["name"]} <= own for own in joins)
    }

"""Reading and writing plant files: which format a file has, and who parses it."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from .. import _values as values
from .._errors import InputError, unknown
from .._policies import INHERIT, Inherit
from .._problem import Problem, plant_of
from .._values import Number
from . import json_text, progen, shops, toml_text
from .document import from_document, to_document
from .files import FilePath, naming, read_text, write_bytes

_BENCHMARKS: dict[str, Callable[[str], Any]] = {
    "jobshop": shops.parse_jobshop,
    "fjsplib": shops.parse_fjsplib,
    "fjsp-dag": shops.parse_fjsp_dag,
    "sch": progen.parse_sch,
}
PARSERS: dict[str, Callable[[str], Any]] = {
    "json": json_text.parse,
    "toml": toml_text.parse,
    **_BENCHMARKS,
}
_WRITERS: dict[str, Callable[[Any], str]] = {"json": json_text.dump, "toml": toml_text.dump}
_SUFFIXES = {".json": "json", ".toml": "toml", ".fjs": "fjsplib", ".sch": "sch"}


def read(
    path: FilePath,
    format: str | None = None,
    *,
    storage: str | Inherit = INHERIT,
    max_wait: Number | Inherit | None = INHERIT,
    allow_swaps: bool | Inherit = INHERIT,
) -> Problem:
    """Read a plant file.

    Without `format`, the suffix or else the contents decide. `storage`, `max_wait` and
    `allow_swaps` replace the file's plant-level defaults.
    """
    if format is not None and format not in PARSERS:
        raise InputError(f"format: {unknown('format', format, PARSERS)}")
    given = {"storage": storage, "max_wait": max_wait, "allow_swaps": allow_swaps}
    overrides = {key: value for key, value in given.items() if value is not INHERIT}
    with naming(path):
        text = read_text(path)
        format = format or _SUFFIXES.get(Path(path).suffix.lower())
        document = PARSERS[format](text) if format else _parse_unlabelled(text)
        return from_document({**values.mapping(document, "plant"), **overrides})


def _parse_unlabelled(text: str) -> Any:
    if text.lstrip().startswith("{"):
        return json_text.parse(text)
    if "products" in text and "=" in text:
        return toml_text.parse(text)
    readings, complaints = {}, []
    for name, parse in _BENCHMARKS.items():
        try:
            readings[name] = parse(text)
        except InputError as error:
            complaints.append(f"\n  as {name}: {error}")
    if len(readings) > 1:
        raise InputError(
            f"the file is valid as {' and as '.join(readings)}; give its format (--format)"
        )
    if not readings:
        raise InputError(
            "the file is not JSON or TOML, and fits no other format:" + "".join(complaints)
        )
    return readings.popitem()[1]


def write(problem: Problem, path: FilePath, format: str | None = None) -> None:
    """Save a problem as JSON or TOML. Without `format`, the suffix decides."""
    document = to_document(plant_of(problem), exact=True)
    with naming(path):
        format = format or Path(path).suffix.lower().lstrip(".")
        if format not in _WRITERS:
            raise InputError(
                f"cannot write a plant as {format!r}; choose from {', '.join(_WRITERS)}"
            )
        write_bytes(path, (_WRITERS[format](document).rstrip("\n") + "\n").encode())

"""JSON with exact decimals, in which a repeated key is an error."""

import json
from decimal import Decimal, InvalidOperation
from typing import Any

from .._errors import InputError, shown


def parse(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"{place}: not valid JSON: {error.msg}") from None
    except InputError:
        raise
    except (ValueError, InvalidOperation):
        raise InputError("a number has too many digits") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries: dict[str, Any] = {}
    for key, value in pairs:
        if key in entries:
            owner = f" of {shown(entries['name'])}" if "name" in entries else ""
            raise InputError(f"duplicate key {shown(key)} in one object{owner}")
        entries[key] = value
    return entries


def dump(value: Any, indent: str = "") -> str:
    """One line for anything short, so that a task or a row reads as a line."""
    line = _line(value)
    if len(indent) + len(line) <= 130 or not isinstance(value, dict | list):
        return line
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + dump(entry, inner) for entry in value) + f"\n{indent}]"
    lines = (f"{inner}{_line(key)}: {dump(entry, inner)}" for key, entry in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def _line(value: Any) -> str:
    try:
        return json.dumps(value, ensure_ascii=False)
    except TypeError:  # it holds a Decimal
        if isinstance(value, dict):
            return "{" + ", ".join(f"{_line(k)}: {_line(v)}" for k, v in value.items()) + "}"
        if isinstance(value, list):
            return "[" + ", ".join(map(_line, value)) + "]"
        return str(value)

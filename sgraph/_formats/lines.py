"""Lines of numbers, as the benchmark formats have them."""

import re
from decimal import Decimal
from typing import Any, cast

from .._errors import InputError, shown
from .typed import Numbers, trimmed

_NUMBER = re.compile(r"[+-]?(\d{1,30}([.,]\d{0,30})?|\.\d{1,30}|\d{1,9}:[0-5]\d)", re.ASCII)
_COMMA_BETWEEN_NUMBERS = re.compile(r"^[\d\s.]*\d,(\s|[\d.]*,)[\d\s.,]*$", re.ASCII | re.M)


class Line:
    """Hands out a line's numbers in turn, and says where one is wrong or missing."""

    def __init__(self, number: int, words: list[str], numbers: Numbers) -> None:
        self.number, self.words, self._next = number, words, 0
        self._numbers = numbers

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.number}: {cause}")

    @property
    def remaining(self) -> int:
        return len(self.words) - self._next

    def decimal(self, what: str, *, signed: bool = False) -> int | Decimal:
        if not self.remaining:
            raise self.error(f"ends where {what} should follow")
        word = self.words[self._next]
        self._next += 1
        if not _NUMBER.fullmatch(word):
            raise self.error(f"{what} must be a number, but is {shown(word)}")
        value: Any = (
            int(word) if word.isdigit() else self._numbers.time(word, f"line {self.number}")
        )
        if value < 0 and not signed:
            raise self.error(f"{what} must not be negative, but is {word}")
        return cast(int | Decimal, value)

    def whole(self, what: str, low: int = 0, high: int = 10**6) -> int:
        value = self.decimal(what, signed=True)
        if value != int(value) or not low <= value <= high:
            allowed = f"a whole number from {low} to {high}" if low < high else low
            raise self.error(f"{what} must be {allowed}, but is {value}")
        return int(value)

    def end(self) -> None:
        if self.remaining:
            raise self.error(f"has more numbers than expected, from {self.words[self._next]} on")


def numeric_lines(text: str) -> list[Line]:
    """The lines from the first that begins with a number, without comments and blank lines."""
    lines: list[Line] = []
    blanks = '[];"' + "," * bool(_COMMA_BETWEEN_NUMBERS.search(text[:2000]))
    text = text.translate(dict.fromkeys(map(ord, blanks), " "))
    numbers = Numbers({word for word in text.split() if not word.isdigit()}, ".")
    numbers.time_unit = "h"
    for number, line in enumerate(text.split("\n"), 1):
        words = trimmed(line.partition("#")[0]).split()
        if not words or set("".join(words)) == {"+"}:  # OR-Library rules off its instances
            continue
        if lines or all(_NUMBER.fullmatch(word) for word in words[:2]):
            lines.append(Line(number, words, numbers))
    if not lines:
        raise InputError("no line of numbers was found")
    return lines


def expect_lines(lines: list[Line], count: int, what: str) -> None:
    if len(lines) - 1 != count:
        raise lines[0].error(f"announces {count} lines of {what}, but {len(lines) - 1} follow")

"""Lines of numbers, as the benchmark formats have them."""

import re
from decimal import Decimal

from .._errors import InputError, shown

_NUMBER = re.compile(r"[+-]?(\d{1,30}(\.\d{0,30})?|\.\d{1,30})", re.ASCII)


class Line:
    """Hands out a line's numbers in turn, and says where one is wrong or missing."""

    def __init__(self, number: int, words: list[str]) -> None:
        self.number, self.words, self._next = number, words, 0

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
        value = Decimal(word) if "." in word else int(word)
        if value < 0 and not signed:
            raise self.error(f"{what} must not be negative, but is {word}")
        return value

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
    for number, line in enumerate(text.split("\n"), 1):
        words = line.partition("#")[0].replace("[", " ").replace("]", " ").split()
        if not words or set("".join(words)) == {"+"}:  # OR-Library rules off its instances
            continue
        if lines or all(_NUMBER.fullmatch(word) for word in words[:2]):
            lines.append(Line(number, words))
    if not lines:
        raise InputError("no line of numbers was found")
    return lines


def expect_lines(lines: list[Line], count: int, what: str) -> None:
    if len(lines) - 1 != count:
        raise lines[0].error(f"announces {count} lines of {what}, but {len(lines) - 1} follow")

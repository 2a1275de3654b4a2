"""The one place where bytes become text, and where files are written."""

import codecs
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeAlias

from .._errors import InputError, InputWarning

FilePath: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 200_000_000

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)


@contextmanager
def naming(path: FilePath) -> Iterator[None]:
    """Put the file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{os.fspath(path)}: {error}") from None
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: {error.strerror or error}") from error
    except RecursionError:
        raise InputError(f"{os.fspath(path)}: the file is nested too deeply") from None


def read_text(path: FilePath) -> str:
    with open(path, "rb") as file:
        data = bytearray()
        while chunk := file.read(1 << 20):
            data += chunk
            if len(data) > MAX_BYTES:
                raise InputError(f"the file is too large; the limit is {MAX_BYTES // 10**6} MB")
    text = _decode(bytes(data)).lstrip("\ufeff").rstrip("\x1a")
    if "\0" in text:
        raise InputError("this is not a text file")
    if not text.strip():
        raise InputError("the file is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and data[:2].count(0) == 1 and len(data) > 1:
        marked = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    complaint = f"line {line} is not valid {(marked or 'utf-8').upper()}"
    if marked is None and b"\0" not in data:
        try:
            text = data.decode("cp1252")
        except UnicodeDecodeError:
            pass
        else:
            advice = "read as Windows-1252. If names look wrong, save the file as UTF-8"
            warnings.warn(f"{complaint}; {advice}", InputWarning, stacklevel=2)
            return text
    raise InputError(f"{complaint}; save the file as UTF-8 text")


def write_bytes(path: FilePath, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    target = Path(os.path.realpath(path))
    if target.exists() and not target.is_file():
        target.write_bytes(data)  # a device or a pipe must not be replaced
        return
    scratch = target.with_name(f".sgraph-{os.urandom(6).hex()}.tmp")
    try:
        scratch.write_bytes(data)
        if target.exists():
            scratch.chmod(target.stat().st_mode)
        scratch.replace(target)
    finally:
        scratch.unlink(missing_ok=True)

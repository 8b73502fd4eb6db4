"""Reads users' text files, and replaces files whole."""
import codecs
import gzip
import lzma
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
MOST_TITLE_LINES = 50
MOST_BYTES = 256 << 20


class InputError(ValueError):
    """A fault that the user can mend. The message names the file, the place and the cause."""


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a sibling to write, which takes the place of `path` only if all goes well."""
    draft = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {os.strerror(error.errno) if error.errno else error}") from error
    finally:
        if draft.exists():
            draft.unlink()


def read_text(path: Path) -> str:
    """Plain, gzip or xz; UTF-8 or UTF-16. Other bytes can stand only in titles and comments, so they are let pass."""
    try:
        with path.open("rb") as stream:
            start = stream.peek(6)
            if start.startswith((b"\x1f\x8b", b"\xfd7zXZ")):
                raw = (gzip.open(stream) if start[0] == 0x1f else lzma.open(stream)).read(MOST_BYTES + 1)
            else:
                raw = stream.read(MOST_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from error
    if len(raw) > MOST_BYTES:
        raise InputError(f"{path}: holds more than {MOST_BYTES >> 20} MiB of text")
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if 0 in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    return raw.decode("utf-8-sig", "replace")


def leading_numbers(line: str) -> list[float]:
    """The first two fields, as far as they are numbers. Between semicolons or tabs, they may have a decimal comma."""
    if ";" in line or ("\t" in line and "." not in line):
        line = line.replace(",", ".")
    elif re.match(r"[-+\d]+(,\d\S*\s|\s+[-+\d]+,\d)", line) and "." not in line:
        return []
    numbers = []
    for field in re.split(r"\s*[,;]\s*|\s+", line)[:2]:
        try:
            numbers.append(float(re.sub("[dD]", "e", field.strip("\"'").replace("\u2212", "-"))))
        except ValueError:
            break
    return numbers


def read_curve(path: Path, what: str) -> tuple[Array, Array]:
    """The first two columns, by ascending wavelength. Titles may stand above them, and # comments anywhere."""
    rows: list[list[float]] = []
    titles = 0
    for number, raw_line in enumerate(read_text(path).splitlines(), 1):
        line = raw_line.partition("#")[0].strip()
        if not line.strip(",;\t \x1a"):
            continue
        row = leading_numbers(line)
        if len(row) == 2 and 0 < row[0] < np.inf:
            rows.append(row)
        elif rows or len(row) == 2 or titles == MOST_TITLE_LINES or re.match(r"[\d.,]+[\s,;]+[-+.\d]", line):
            raise InputError(f"{path}:{number}: expected a positive wavelength and {what}, with decimal points, "
                             f"but found {line[:60]!r}")
        else:
            titles += 1
    if len(rows) < 2:
        raise InputError(f"{path}: expected two or more rows of a wavelength and {what}")
    wavelength, values = np.array(sorted(rows, key=lambda row: row[0])).T
    return wavelength, values

"""A text table with named columns, some of which may hold words."""
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from astropy.io import ascii
from numpy.typing import NDArray

from ..files import Array, InputError, decode, read_bytes
from .archives import described_format, through_astropy
from .contents import refuse_foreign, split_lines
from .fields import COMMENT, DECORATION, END_COMMENT, Line, split_fields
from .heading import labels_in
from .numbers import Notation, is_number
from .plain_text import LONGEST_LINE, MOST_TITLE_LINES


class Row(NamedTuple):
    place: str  # as a message gives it after the file's name
    fields: list[str]


@dataclass(frozen=True)
class NamedTable:
    file: str
    labels: list[str]
    rows: list[Row]  # each as wide as the labels
    notation: Notation

    def listed(self) -> str:
        return ", ".join(map(repr, self.labels[:12]))

    def texts(self, column: int) -> list[str]:
        return [row.fields[column].strip().strip('"').strip() for row in self.rows]

    def numbers(self, column: int, skipped: NDArray[np.bool_] | None = None) -> Array:
        """NaN in a gap, and in the rows that are `skipped`."""
        values = np.full(len(self.rows), np.nan)
        for number, row in enumerate(self.rows):
            try:
                if skipped is None or not skipped[number]:
                    values[number] = self.notation.value(row.fields[column])
            except ValueError as error:
                expected = f"a number {error}".strip()
                raise InputError(f"{self.file}{row.place}: expected {expected} in column "
                                 f"{self.labels[column]!r}, but found {row.fields[column][:40]!r}") from None
        return values


def from_described_text(lines: Sequence[str], table_format: str, file: str) -> NamedTable:
    with through_astropy(file, table_format.upper()):
        table = ascii.read([line for line in lines if line.strip()], format=table_format, guess=False)
        labels = [f"{name} ({table[name].unit})" if table[name].unit else name for name in table.colnames]
        rows = [Row(f": row {number}", list(map(str, row))) for number, row in enumerate(table, 1)]
    return NamedTable(file, labels, rows, Notation([], " "))


def split_under(heading: Line, rows: Sequence[Line]) -> tuple[str, list[str], list[list[str]]]:
    """The separator, the labels and the rows' fields, by the separator that makes most rows as wide as the heading."""
    def agreement(separator: str) -> float:
        widths = [len(split_fields(row.text, separator)) for row in rows[:50]]
        width = len(labels_in(heading, separator, max(widths)))
        # Decimal commas, or blanks in a field, may split the rows as well as the true separator does.
        is_shared = separator == " " or separator in heading.text
        return (widths.count(width) + is_shared / 2) * (width > 1 and max(widths) > 1)
    separator = max(";|\t, ", key=agreement)
    fields = [split_fields(row.text, separator) for row in rows]
    return separator, labels_in(heading, separator, max(map(len, fields[:50]))), fields


def find_names(lines: Sequence[Line], is_key: Callable[[str], bool]) -> int | None:
    """The last line that names the key among its columns, above the first row of numbers that follows one."""
    found = None
    for place, line in enumerate(lines[:MOST_TITLE_LINES]):
        words = [word for word in re.split(r"[\s,;|]+", COMMENT.sub("", line.text, 1)) if word]
        if not COMMENT.match(line.text) and any(map(is_number, words)) and found is not None:
            break
        if len(words) > 1 and any(is_key(word.strip('"')) for word in words[:20]) and not any(map(is_number, words)):
            found = place
    return found


def read_named_table(path: Path, is_key: Callable[[str], bool], examples: str) -> NamedTable:
    """The heading is told from titles and remarks by a column that `is_key`."""
    file, raw = str(path), read_bytes(path)
    refuse_foreign(raw, file, "text or CSV")
    texts = split_lines(decode(raw), file)
    unnamed = InputError(f"{file}: expected a line that names the columns, as in {examples}, with rows below it")
    if table_format := described_format(texts):
        table = from_described_text(texts, table_format, file)
    else:
        lines = [Line(number, text) for number, text in enumerate(texts, 1) if not DECORATION.fullmatch(text)]
        if too_long := next((line for line in lines if len(line.text) > LONGEST_LINE), None):
            raise InputError(f"{file}:{too_long.number}: the line is too long for a row of a table")
        if (place := find_names(lines, is_key)) is None:
            raise unnamed
        # Files that were joined repeat their heading.
        rows = [Line(line.number, END_COMMENT.sub("", line.text)) for line in lines[place + 1:]
                if not COMMENT.match(line.text) and line.text != lines[place].text]
        if not rows:
            raise unnamed
        table = from_rows(lines[place], rows, file)
    if not table.rows or not any(map(is_key, table.labels)):
        raise unnamed
    return table


def from_rows(heading: Line, rows: Sequence[Line], file: str) -> NamedTable:
    separator, labels, table = split_under(heading, rows)
    width = len(labels)
    for row, fields in zip(rows, table):
        # Between blanks, a missing field would shift the others. A last column of words may hold blanks.
        is_short = len(fields) < width and separator == " "
        is_long = any(fields[width:]) and (separator != " " or is_number(fields[width - 1]))
        if is_short or is_long:
            raise InputError(f"{file}:{row.number}: expected the {width} fields that line {heading.number} names, but "
                             f"found {len(fields)}; write nan for a missing value")
    notation = Notation((field for fields in table for field in fields[:width]), separator)
    return NamedTable(file, labels, [Row(f":{row.number}", (fields + [""] * width)[:width])
                                     for row, fields in zip(rows, table)], notation)

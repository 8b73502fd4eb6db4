"""Columns of text below any titles. Astropy's reader would take a title for the names, and tells no line of a fault."""
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..files import Array, InputError, warn
from .columns import FLUX, Column, Curve, Role, choose_columns, is_axis
from .fields import COMMENT, DECORATION, END_COMMENT, Line, split_fields, usual_separator
from .heading import CARD, Heading, find_heading, labels_in, unit_in_notes
from .numbers import Notation, is_gap, is_number
from .units import is_flux, is_spectral, stated_unit

MOST_TITLE_LINES = 5000
LONGEST_LINE = 20_000
ROWS_SAMPLED = 40


@dataclass(frozen=True)
class Layout:
    """What the last rows have in common."""
    separator: str
    numeric: tuple[bool, ...]  # for each column

    @classmethod
    def of(cls, rows: Sequence[Line]) -> "Layout":
        separator = usual_separator(rows)
        sample = [split_fields(row.text, separator) for row in reversed(rows)]
        widths = Counter(map(len, sample))
        width = max(widths, key=lambda width: (widths[width], width > 1))
        columns = zip(*(fields for fields in sample if len(fields) == width))
        return cls(separator, tuple(sum(map(is_number, column)) > sum(
            not (is_number(field) or is_gap(field)) for field in column) for column in columns))

    def fits(self, line: Line) -> bool:
        fields = split_fields(line.text, self.separator)
        kept = [field for field, numeric in zip(fields, self.numeric) if numeric]
        is_as_wide = len(fields) == len(self.numeric) or (self.separator != " " and not any(fields[len(self.numeric):]))
        return is_as_wide and bool(kept) and is_number(kept[0]) and all(is_number(x) or is_gap(x) for x in kept[1:2])


def fault(file: str, line: Line, role: Role, advice: str = "") -> InputError:
    return InputError(f"{file}:{line.number}: expected a positive wavelength and a {role.name}"
                      f"{advice and ', ' + advice}, but found {line.text.strip()[:60]!r}")


def starts_with_number(line: Line) -> bool:
    return bool(re.match(r"[\s\"',;|]*[-+.]?\d", line.text))


def divide(texts: Sequence[str], file: str, role: Role) -> tuple[list[Line], list[Line], Layout]:
    """The lines above the first row, the rows, and their layout."""
    lines = [Line(number, text) for number, text in enumerate(texts, 1) if not DECORATION.fullmatch(text)]
    if too_long := next((line for line in lines if len(line.text) > LONGEST_LINE), None):
        raise InputError(f"{file}:{too_long.number}: the line is too long for a row of a table")
    rows = [Line(line.number, END_COMMENT.sub("", line.text)) for line in lines if not COMMENT.match(line.text)]
    # A FITS header may hold anything up to its END.
    ends = [place for place, row in enumerate(rows[:-1][:MOST_TITLE_LINES]) if row.text.strip() == "END"]
    rows = rows[ends[0] + 1:] if ends and CARD.match(rows[0].text) else rows
    rows = [row for row in rows if not CARD.match(row.text)]
    last = rows[-10 * ROWS_SAMPLED:]
    sample = [row for row in last if starts_with_number(row)] or [
        row for row in last if sum(map(is_number, re.split(r"[\s,;|]", row.text))) > 1]
    if not sample:
        raise InputError(f"{file}: expected two or more rows of a wavelength and a {role.name}")
    layout = Layout.of(sample[-ROWS_SAMPLED:])
    first = next((place for place, row in enumerate(rows[:MOST_TITLE_LINES]) if layout.fits(row)), None)
    if first is None or len(layout.numeric) < 2:
        raise fault(file, sample[0], role, "with decimal points" if "," in sample[0].text else "")
    return [line for line in lines if line.number < rows[first].number], rows[first:], layout


def check_titles(above: Sequence[Line], heading: Heading, layout: Layout, file: str, role: Role) -> None:
    """A damaged first row must not pass for a title."""
    for line in above[-ROWS_SAMPLED:]:
        if COMMENT.match(line.text) or CARD.match(line.text) or (heading.line and line.number <= heading.line.number):
            continue
        fields = split_fields(line.text, layout.separator)
        numbers = sum(map(is_number, fields))
        is_as_wide = len(fields) == len(layout.numeric)
        if numbers and (heading.line and not COMMENT.match(heading.line.text) or is_as_wide and is_gap(fields[0])
                        or is_as_wide and line == above[-1] and re.search(r"\d", fields[0]) and numbers < 3
                        and (is_number(fields[1]) or re.search(r"\d", fields[1]))):
            raise fault(file, line, role)
        if numbers > 1 and line == above[-1]:
            warn(f"{file}:{line.number}: {line.text.strip()[:60]!r} is taken for a title, since it is unlike the rows")
    if heading.line is None and above and not COMMENT.match(above[-1].text):
        labels = labels_in(above[-1], layout.separator, len(layout.numeric))
        if len(labels) > 2 and any(map(is_axis, labels[1:])) and any(map(role.is_named_by, labels)) \
                and layout.separator in above[-1].text and len(layout.numeric) > 2:
            raise InputError(f"{file}:{above[-1].number}: {len(labels)} names head {len(layout.numeric)} columns")


def unnamed_columns(table: Sequence[Sequence[str]], layout: Layout, file: str) -> tuple[int, int]:
    """The first two with numbers, unless the first only counts the rows."""
    numeric = [number for number, has_numbers in enumerate(layout.numeric) if has_numbers] or [0]
    counts = [fields[numeric[0]].strip('"') for fields in table[:ROWS_SAMPLED] if len(fields) > numeric[0]]
    if len(numeric) > 2 and any(counts == list(map(str, range(start, start + len(counts)))) for start in (0, 1)):
        warn(f"{file}: column {numeric[0] + 1} counts the rows, so the next two are read")
        return numeric[1], numeric[2]
    # Between commas, an empty column is one whose values are missing.
    return numeric[0], numeric[1] if len(numeric) > 1 and layout.separator == "\t" else numeric[0] + 1


def parse_columns(rows: Sequence[Line], table: Sequence[Sequence[str]], chosen: tuple[int, int], layout: Layout,
                  file: str, role: Role) -> Array:
    """As [axis or ordinate, row]."""
    width = len(layout.numeric)
    notation = Notation((fields[number] for fields in table for number in chosen if number < len(fields)),
                        layout.separator)
    values, short = [], []
    for row, fields in zip(rows, table):
        if len(fields) <= max(chosen):
            raise fault(file, row, role)
        if layout.separator == "," and any(fields[width:]):
            raise fault(file, row, role, f"in {width} fields like the other rows")
        try:
            axis, ordinate = (notation.value(fields[number]) for number in chosen)
        except ValueError as error:
            raise fault(file, row, role, str(error)) from None
        if 0 < axis < np.inf:
            values.append((axis, ordinate))
        elif not (np.isnan(axis) and np.isnan(ordinate)):
            raise fault(file, row, role)
        if layout.separator == " " and len(fields) < width:
            short.append(row.number)
    if short:
        warn(f"{file}:{short[0]}: {len(short)} of the rows have fewer fields than the others; the last are taken to be "
             "the missing ones")
    return np.array(values).reshape(-1, 2).T


def without_stray_title(values: Array, first: Line, file: str) -> Array:
    """A date, or a count of rows and columns, may have the very shape of a row."""
    others = np.abs(values[1, 1:][np.isfinite(values[1, 1:])])
    if re.fullmatch(r"[\d\s,;]+", first.text) and 0 < others.max(initial=0) < 1e-6 * values[1, 0]:
        warn(f"{file}:{first.number}: {first.text.strip()[:60]!r} is taken for a title, since it is unlike the rows")
        return values[:, 1:]
    return values


def read_plain_text(texts: Sequence[str], file: str, role: Role) -> Curve:
    above, rows, layout = divide(texts, file, role)
    width = len(layout.numeric)
    heading = find_heading(above, layout.separator, width, role)
    check_titles(above, heading, layout, file, role)
    if heading.line:
        # Files that were joined repeat their heading.
        rows = [row for row in rows if row.text != heading.line.text]
    table = [split_fields(row.text, layout.separator) for row in rows]
    # Tabs that align the rows leave empty columns, which the names do not count.
    if layout.separator == "\t" and heading.line and heading.line.text.count("\t") < width - 1:
        layout = Layout(" ", tuple(numeric for numeric, field in zip(layout.numeric, table[0]) if field))
        table = [split_fields(row.text, " ") for row in rows]
    chosen = choose_columns(heading.labels, file, role) if any(heading.labels) else unnamed_columns(table, layout, file)
    values = without_stray_title(parse_columns(rows, table, chosen, layout, file, role), rows[0], file)
    axis, ordinate = (Column(number, heading.labels[number], heading.units[number], column)
                      for number, column in zip(chosen, values))
    notes = above[-MOST_TITLE_LINES:]
    if not stated_unit(axis, is_spectral):
        axis = replace(axis, unit=unit_in_notes(notes, "wavelength|wave|lambda", "CUNIT1|WAT1_001", is_spectral))
    if role is FLUX and not stated_unit(ordinate, is_flux):
        ordinate = replace(ordinate, unit=unit_in_notes(notes, "flux|fluxe|flam|fnu", "BUNIT", is_flux))
    return Curve(file, axis, ordinate)

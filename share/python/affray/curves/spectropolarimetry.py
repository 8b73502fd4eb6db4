"""Reads observed q and u against wavelength."""
import re
from pathlib import Path

import numpy as np
from astropy import units as u

from ..files import InputError, decode, read_bytes
from ..polarisation import Polarisation
from .columns import Column, Curve, is_auxiliary, is_axis, words_of
from .contents import refuse_foreign, split_lines
from .fields import COMMENT, DECORATION, END_COMMENT, Line, split_fields, usual_separator
from .named_table import NamedTable, find_names, from_rows, read_named_table
from .units import to_angstroms

EXAMPLE = "'wavelength q q_err u u_err'"
# What the columns of a file without names are taken for, by their number.
USUAL_COLUMNS = {3: "wavelength q u", 5: "wavelength q q_err u u_err",
                 9: "wavelength p p_err q q_err u u_err angle angle_err"}


def read_table(path: Path) -> NamedTable:
    raw = read_bytes(path)
    refuse_foreign(raw, str(path), "text or CSV")
    lines = [Line(number, text) for number, text in enumerate(split_lines(decode(raw), str(path)), 1)
             if not DECORATION.fullmatch(text)]
    rows = [Line(line.number, END_COMMENT.sub("", line.text)) for line in lines if not COMMENT.match(line.text)]
    if not rows or find_names(lines, is_axis) is not None:
        return read_named_table(path, is_axis, EXAMPLE)
    separator = usual_separator(rows[:50])
    if (width := len(split_fields(rows[0].text, separator))) not in USUAL_COLUMNS:
        raise InputError(f"{path}:{rows[0].number}: {width} columns need a line that names them, as in {EXAMPLE}")
    return from_rows(Line(rows[0].number, USUAL_COLUMNS[width].replace(" ", separator)), rows, str(path))


def columns_of(table: NamedTable, stokes: str) -> tuple[int, int | None]:
    """That of q or u, and that of its error if there is one."""
    named = [number for number, label in enumerate(table.labels)
             if re.search(rf"\b(?:d|sig|err)?{stokes}(?:err)?\b", words_of(label))]
    errors = [number for number in named
              if is_auxiliary(table.labels[number]) or stokes not in words_of(table.labels[number]).split()]
    if len(values := [number for number in named if number not in errors]) != 1:
        raise InputError(f"{table.file}: expected one column for {stokes}, as in {EXAMPLE}, among {table.listed()}")
    return values[0], errors[0] if errors else None


def read_polarisation(path: Path | str, wavelength_unit: u.UnitBase | None = None) -> Polarisation:
    """q and u are in percent, unless their names say "fraction". Rows with a gap are left out."""
    table = read_table(Path(path))
    place = next(number for number, label in enumerate(table.labels) if is_axis(label))
    axis = Column(place, table.labels[place], "", table.numbers(place))
    angstroms = to_angstroms(Curve(table.file, axis, axis), wavelength_unit)
    (q_column, q_error), (u_column, u_error) = columns_of(table, "q"), columns_of(table, "u")
    unit = 1 if "frac" in table.labels[q_column].lower() else 0.01
    q, u_ = unit * table.numbers(q_column), unit * table.numbers(u_column)
    known = np.flatnonzero(np.isfinite(angstroms) & np.isfinite(q) & np.isfinite(u_))
    if len(known) < 2:
        raise InputError(f"{path}: expected two or more wavelengths with finite q and u")
    if (degree := np.median(np.hypot(q, u_)[known])) > 1:
        raise InputError(f"{path}: its polarisation is {degree:.0%} in the median; give q and u over I, in percent")
    order = known[np.argsort(angstroms[known], kind="stable")]
    error = None
    if q_error is not None and u_error is not None:
        error = unit * np.hypot(table.numbers(q_error), table.numbers(u_error))[order] / np.sqrt(2)
    return Polarisation(angstroms[order] * u.AA, q[order], u_[order], error)

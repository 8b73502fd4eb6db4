"""Observed light curves: magnitudes by band, or bolometric luminosities, against time."""
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from astropy import units as u

from ..files import Array, InputError, warn
from .columns import words_of
from .named_table import NamedTable, read_named_table

TIME = re.compile(r"(?:obs |rest )?(?:[mhb]?jd|t|time|phase|epoch|days?|date)(?: obs| rest| mjd| d| days?)?")
BAND = re.compile(r"(?:pass)?band(?:pass)?|filter|filt|flt")
MAGNITUDE = re.compile(r"(?:ab |vega |app |abs )?(?:m|mag|magnitude|magpsf)")
LUMINOSITY = re.compile(r"(?P<log>log(?:10)? ?)?(?:bolometric )?(?:l|lum|luminosity)(?: ?bol)?(?: ergs?| w| lsun)?")
ERROR = re.compile(r"err|unc|sig|^[de] ?(?:m|mag|magnitude|l|lbol|lum)$")
ERROR_AFFIX = r"(?i:e|d|err|error|unc|sig|sigma)"
LIMIT = re.compile(r"(?:is )?(?:upper ?)?limit|ul|nondetection")
POWERS = {r"ergs?(?:/s(?:ec)?|[ ._]?s\^?-1)?": u.erg / u.s, "w": u.W, "l_?sun|l_?sol|sollum": u.L_sun, "": u.erg / u.s}
# Of any transient, in erg/s: a flux or a logarithm lies outside.
PLAUSIBLE_LUMINOSITIES = 1e30, 1e55
# Catalogues write 99.999 and the like for a missing magnitude.
FAINTEST_MAGNITUDE = 50


@dataclass(frozen=True)
class Series:
    time: Array  # in days, on the file's own clock
    value: Array
    error: Array  # as [below or above, point]; NaN if there is none


@dataclass(frozen=True)
class Photometry:
    file: str
    bands: dict[str, Series]  # magnitudes
    bolometric: Series | None = None  # in erg/s


def columns_like(table: NamedTable, pattern: re.Pattern[str]) -> list[int]:
    return [number for number, label in enumerate(table.labels) if pattern.fullmatch(words_of(label))]


def series_of(time: Array, value: Array, errors: Sequence[Array]) -> Series:
    known = np.flatnonzero(np.isfinite(time) & np.isfinite(value))
    error = np.abs([errors[0], errors[-1]]) if errors else np.full((2, len(time)), np.nan)
    return Series(time[known], value[known], error[:, known])


def error_columns(table: NamedTable, column: int) -> list[int]:
    """One, or the lower and the upper: those that are named after it, or else those that follow it at once."""
    def is_nameless_error(number: int) -> bool:
        words = words_of(table.labels[number]).split() if number < len(table.labels) else []
        return bool(ERROR.search(" ".join(words))) and not set(words) & {words_of(label) for label in others}
    own = re.escape(re.split(r"\s*[(\[]", table.labels[column])[0])
    others = [label for label in table.labels if label != table.labels[column] and not ERROR.search(words_of(label))]
    named = re.compile(rf"(?:{ERROR_AFFIX}[ _]?{own}|{own}[ _]?{ERROR_AFFIX})(?: ?[(\[].*)?")
    found = [number for number, label in enumerate(table.labels) if named.fullmatch(label)][:1] or [
        number for number in (column + 1, column + 2) if all(map(is_nameless_error, range(column + 1, number + 1)))]
    return found[::-1] if found and re.search(r"plus|up|hi|\+", table.labels[found[0]].lower()) else found


def magnitudes_in(table: NamedTable, column: int) -> tuple[Array, list[Array]]:
    """With their errors. NaN for an upper limit."""
    limits = np.array([row.fields[column].strip("\" ").startswith((">", "<")) for row in table.rows])
    for flag in columns_like(table, LIMIT):
        limits |= [text.lower() in ("1", "t", "true", "y", "yes", ">", "<") for text in table.texts(flag)]
    if limits.any():
        warn(f"{table.file}: {limits.sum()} upper limits are left out")
    values = table.numbers(column, skipped=limits)
    return np.where(abs(values) < FAINTEST_MAGNITUDE, values, np.nan), [
        table.numbers(number, skipped=limits) for number in error_columns(table, column)]


def one_band_a_row(table: NamedTable, time: Array, band: int) -> dict[str, Series]:
    if not (columns := columns_like(table, MAGNITUDE)):
        raise InputError(f"{table.file}: none of the columns {table.listed()} holds the magnitude; name it 'mag'")
    (values, errors), names = magnitudes_in(table, columns[0]), np.array(table.texts(band))
    return {name: series_of(time[names == name], values[names == name], [error[names == name] for error in errors])
            for name in dict.fromkeys(names.tolist()) if name}


def one_band_a_column(table: NamedTable, time: Array, known_bands: Sequence[str]) -> dict[str, Series]:
    names = [re.sub(r"^mag[ _]?|[ _]?[(\[]?mag[)\]]?$", "", label) for label in table.labels]
    if {"b", "v"} & set(names) - set(known_bands):
        raise InputError(f"{table.file}: the case of a band's name counts: UBVRI are Johnson's, and ugriz Sloan's")
    return {name: series_of(time, *magnitudes_in(table, column))
            for column, name in enumerate(names) if name in known_bands}


def power_unit(table: NamedTable, column: int) -> float:
    """In erg/s."""
    label = table.labels[column]
    name = r"^(?:log(?:10)?[\s_(\[]*)?(?:bolometric[ _])?(?:luminosity|lum|l)(?:[ _]?bol)?[\s_()\[\]/]*"
    text = re.sub(name, "", label.lower()).rstrip(")] ")
    scale = re.match(r"(?:1e|10\^|10\*\*)\+?(\d\d)\s*", text)
    for pattern, unit in POWERS.items():
        if re.fullmatch(pattern, text[scale.end() if scale else 0:]):
            return float(unit.to(u.erg / u.s)) * 10**int(scale[1] if scale else 0)
    raise InputError(f"{table.file}: column {label!r}: expected a luminosity in erg/s, W or Lsun")


def luminosities_in(table: NamedTable, time: Array, column: int) -> Series:
    values, errors = table.numbers(column), [table.numbers(number) for number in error_columns(table, column)]
    if table.labels[column].lower().startswith("log"):
        with np.errstate(all="ignore"):
            errors = errors and [10**values * (1 - 10**-abs(errors[0])), 10**values * (10**abs(errors[-1]) - 1)]
            values = 10**values
    unit = power_unit(table, column)
    series = series_of(time, values * unit, [error * unit for error in errors])
    least, most = PLAUSIBLE_LUMINOSITIES
    if len(series.value) and not least < series.value.max() < most:
        raise InputError(f"{table.file}: column {table.labels[column]!r} reaches {series.value.max():.3g} erg/s, "
                         "unlike a supernova; name it with its unit, as in 'L (1e43 erg/s)' or 'log L (erg/s)'")
    return series


def times_in(table: NamedTable, column: int) -> Array:
    """In days."""
    unit = re.search(r"[(\[/]\s*(s|sec|h|hr|hours?)\s*[)\]]?$", table.labels[column].lower())
    return table.numbers(column) / (1 if unit is None else 24 if unit[1].startswith("h") else 86400)


def read_photometry(path: Path | str, known_bands: Sequence[str] = (*"UBVRIJHKugriz", "Ks", "Rc", "Ic")) -> Photometry:
    """The columns need names: a time, and then a band and a magnitude, some of the `known_bands`, or a luminosity."""
    def is_time(label: str) -> bool:
        return bool(TIME.fullmatch(words_of(re.sub(r"\s*[-+]\s*[\d.]+$", "", label))))
    table = read_named_table(Path(path), is_time, "'MJD band mag err', 'time B V' or 'time luminosity'")
    clocks = [number for number, label in enumerate(table.labels) if is_time(label)]
    # A calendar date may stand beside the MJD.
    clock = next((number for number in clocks if words_of(table.labels[number]) != "date"), clocks[0])
    time, band = times_in(table, clock), columns_like(table, BAND)
    if len(timeless := np.flatnonzero(np.isnan(time))):
        warn(f"{path}{table.rows[timeless[0]].place}: {len(timeless)} of the rows have no time, and are left out")
    power = [number for number, label in enumerate(table.labels)
             if LUMINOSITY.fullmatch(words_of(re.sub(r"(?i)^(log(?:10)?)\s*\(", r"\1 ", label)))]
    bands = one_band_a_row(table, time, band[0]) if band else one_band_a_column(table, time, known_bands)
    bands = {name: series for name, series in bands.items() if len(series.time)}
    bolometric = luminosities_in(table, time, power[0]) if power and not band else None
    if not bands and not (bolometric and len(bolometric.time)):
        raise InputError(f"{path}: none of the columns {table.listed()} holds magnitudes or luminosities; name them as "
                         "in 'MJD band mag err', 'time B V' or 'time luminosity'")
    counts = [f"{len(series.time)} in {name}" for name, series in {**bands, "bol": bolometric}.items() if series]
    logging.getLogger("affray").debug(f"{path}: the time is in {table.labels[clock]!r}; points: {', '.join(counts)}")
    return Photometry(str(path), bands, bolometric)


def since_explosion(photometry: Photometry, explosion: float | None, redshift: float, last_day: float) -> Photometry:
    """In days of the rest frame."""
    def shifted(series: Series) -> Series:
        return replace(series, time=(series.time - (explosion or 0)) / (1 + redshift))
    every = [*photometry.bands.values(), *filter(None, [photometry.bolometric])]
    clock = np.concatenate([series.time for series in every])
    days = np.concatenate([shifted(series).time for series in every])
    if not np.any((days > 0) & (days <= last_day)) or explosion is None and days.min() < 0:
        raise InputError(f"{photometry.file}: its times run from {clock.min():.9g} to {clock.max():.9g}, and the "
                         f"model's up to {last_day:g} d after the explosion; give the explosion's time on that file's "
                         "clock, with --explosion")
    return Photometry(photometry.file, {name: shifted(series) for name, series in photometry.bands.items()},
                      photometry.bolometric and shifted(photometry.bolometric))

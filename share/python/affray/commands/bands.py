"""The options that choose bands, and their system of magnitudes."""
import argparse
import os
import warnings
from collections.abc import Sequence
from pathlib import Path

from astropy import units as u

from ..bands import SYSTEMS
from ..files import InputError, InputWarning, warn
from ..observation import Filter, band_flux, magnitude, read_filter, read_spectrum
from ..photometer import Photometer
from .options import WAVELENGTH_UNITS, Noted, labels_of, warn_if_idle

# No star that defines a system of magnitudes is further from AB.
LARGEST_STANDARD_OFFSET = 10


def standard_of(arguments: argparse.Namespace, bands: Sequence[Filter]) -> tuple[u.Quantity, u.Quantity] | None:
    warn_if_idle(arguments, ["--standard-unit"], arguments.standard, "--standard")
    if not arguments.standard:
        return None
    unit = WAVELENGTH_UNITS.get(arguments.standard_unit or arguments.wavelength_unit)
    standard = read_spectrum(arguments.standard, unit, arguments.flux_unit)
    for band in bands:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InputWarning)
            try:
                band_flux(*standard, band, f"the standard {arguments.standard}")
            except InputError as error:
                raise InputError(f"{error}; --standard-unit gives that of the standard alone") from None
            offset = magnitude(*standard, band)
        if abs(offset) > LARGEST_STANDARD_OFFSET:
            warn(f"{arguments.standard}: its AB magnitude in {band.name} is {offset:.1f}; check --flux-unit")
    return standard


def photometer_of(arguments: argparse.Namespace, words: Sequence[str]) -> Photometer:
    """A word is a filter's file if there is one of that name. Colours know it by its name without the ending."""
    paths = [Path(word) for word in dict.fromkeys(words) if os.path.exists(word) and not os.path.isdir(word)]
    warn_if_idle(arguments, ["--response"], paths, "a filter's file")
    if arguments.system and arguments.standard:
        raise InputError("--system and --standard contradict each other")
    if arguments.system == "vega" and paths:
        raise InputError(f"{paths[0]}: Vega magnitudes in a filter of your own need Vega's spectrum, as --standard")
    counts_photons = None if arguments.response is None else arguments.response == "photons"
    names = dict(zip(paths, labels_of(paths, [path.stem for path in paths])))
    filters = {name: read_filter(path, counts_photons, WAVELENGTH_UNITS.get(arguments.wavelength_unit))
               for path, name in names.items()}
    if clash := next((word for word in words if word in filters and Path(word) not in names), None):
        raise InputError(f"{clash}: names both a bundled band and a filter's file; rename the file")
    columns = [names.get(Path(word), word) for word in words]
    bands = Photometer(columns, "ab", filters).filters
    return Photometer(columns, arguments.system, filters, standard_of(arguments, list(bands.values())))


def add_band_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--system", action=Noted, type=str.lower, choices=SYSTEMS,
        help="of the magnitudes; default: Vega for UBVRI and JHK, and else AB")
    add("--response", action=Noted, choices=["energy", "photons"],
        help="what the filters' files count; default: what each says, or energy")
    add("--standard", action=Noted, type=Path, metavar="FILE", help="a spectrum of magnitude 0, such as Vega's")
    add("--standard-unit", action=Noted, choices=WAVELENGTH_UNITS,
        help="of the standard's wavelengths; default: --wavelength-unit")

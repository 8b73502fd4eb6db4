"""`affray magnitudes`."""
import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..files import InputError
from ..observation import Filter, read_spectrum
from ..photometer import Photometer
from .bands import add_band_options, photometer_of
from .options import WAVELENGTH_UNITS, add_sightline_options, add_spectrum_options, sightline_of, warn_if_idle
from .tables import is_observation, places_in_time, print_table, views_in


def describe_responses(bands: Sequence[Filter], names: Sequence[str]) -> str:
    counters = [name for name, band in zip(names, bands) if band.counts_photons]
    if 0 < len(counters) < len(bands):
        return f"photons ({', '.join(counters)}) or else energy"
    return "photons" if counters else "energy"


def describe(photometer: Photometer, standard: Path | None, where: str) -> str:
    by_system: dict[str, list[str]] = {}
    for name, band in photometer.filters.items():
        by_system.setdefault(band.system, []).append(name)
    if not by_system:
        return f"Bolometric magnitudes {where}"
    systems = " and ".join(f"{system} ({', '.join(names)})" if len(by_system) > 1 else system
                           for system, names in by_system.items())
    responses = describe_responses(list(photometer.filters.values()), list(photometer.filters))
    return (f"{f'Magnitudes against {standard}' if standard else f'{systems} magnitudes'} {where}, for filters that "
            f"respond to {responses}")


def print_observed(arguments: argparse.Namespace, photometer: Photometer) -> None:
    if arguments.peaks:
        raise InputError(f"{arguments.result}: a peak needs a light curve, and this is one spectrum")
    warn_if_idle(arguments, ["--observer", "--time", "--distance", "--redshift", "--ebv", "--host-ebv", "--rv"], False,
                 "a result: a spectrum is measured as it is")
    spectrum = read_spectrum(arguments.result, WAVELENGTH_UNITS.get(arguments.wavelength_unit), arguments.flux_unit)
    magnitudes = photometer.of_spectrum(*spectrum, str(arguments.result))
    print_table(describe(photometer, arguments.standard, f"of {arguments.result}"),
                [({}, [f"{value:.4f}" for value in magnitudes.values()])], list(magnitudes))


def print_magnitudes(arguments: argparse.Namespace) -> None:
    photometer = photometer_of(arguments, arguments.bands)
    if is_observation(arguments.result):
        return print_observed(arguments, photometer)
    warn_if_idle(arguments, ["--flux-unit"], arguments.standard, "--standard")
    sightline = sightline_of(arguments)
    title = describe(photometer, arguments.standard, f"at {sightline.distance:g}")
    if arguments.peaks:
        if arguments.time:
            raise InputError("--peaks and --time contradict each other")
        peaks = [({**place, "band": name}, [f"{peak.rise_time:.3f}", f"{peak.magnitude:.4f}", f"{peak.delta_m15:.4f}"])
                 for place, result, observer in views_in(arguments)
                 for name, peak in photometer.peaks(result, observer, sightline).items()]
        return print_table(f"{title}; days in the rest frame", peaks, ["rise_time", "peak", "delta_m15"])
    rows = []
    for place, result, observer in views_in(arguments):
        columns = np.column_stack(list(photometer.magnitudes(result, observer, sightline).values()))
        rows += [(moment, [f"{value:.4f}" for value in values])
                 for moment, values in zip(places_in_time(place, result), columns)]
    is_timed = any("time" in place for place, _ in rows)
    print_table(title + "; days in the rest frame" * is_timed, rows, list(photometer.terms))


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Prints magnitudes and colours; of a result without a distance, absolute ones."
    parser.set_defaults(action=print_magnitudes)
    add = parser.add_argument
    add("result", type=Path, metavar="RESULT", help="a result, the folder of a batch, or an observed spectrum")
    add("bands", nargs="+", metavar="BAND",
        help="one of U B V R I J H K u g r i z, bol, a file of wavelengths and responses, or a colour such as B-V")
    add("--peaks", action="store_true", help="of a light curve, print the rise time, the peak and its fall in 15 days")
    add_band_options(parser)
    add_sightline_options(parser)
    add_spectrum_options(parser)

"""`affray lines`."""
import argparse
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from astropy import units as u

from ..files import InputError
from ..lines import FEATURES, measure_line
from ..observation import Sightline, read_spectrum
from .options import WAVELENGTH_UNITS, add_smoothing_option, add_spectrum_options, feature_of, warn_if_idle
from .tables import Place, is_observation, places_in_time, print_table, views_in


def rows_of(arguments: argparse.Namespace, places: Sequence[Place], wavelength: u.Quantity, flux: u.Quantity,
            source: Path) -> list[tuple[Place, Sequence[str]]]:
    angstroms = wavelength.to_value(u.AA)
    features = list(map(feature_of, arguments.features)) or [
        feature for feature in FEATURES.values() if feature.is_within(angstroms)]
    if not features:
        raise InputError(f"{source}: its {angstroms[0]:g} to {angstroms[-1]:g} Å hold none of the usual features")
    rows: list[tuple[Place, Sequence[str]]] = []
    for feature in features:
        line = measure_line(wavelength, flux, feature, arguments.smoothing, str(source))
        columns = np.column_stack([line.velocity.to_value(u.km / u.s), line.width.to_value(u.AA), line.depth])
        rows += [({**place, "line": feature.name}, [f"{velocity:.0f}", f"{width:.2f}", f"{depth:.4f}"])
                 for place, (velocity, width, depth) in zip(places, columns)]
    return rows


def print_lines(arguments: argparse.Namespace) -> None:
    is_observed = is_observation(arguments.result)
    warn_if_idle(arguments, ["--observer", "--time"], not is_observed, "a result")
    warn_if_idle(arguments, ["--redshift", "--wavelength-unit", "--flux-unit"], is_observed, "an observed spectrum")
    if is_observed:
        stretch = 1 + Sightline(10 * u.pc, arguments.redshift).redshift
        wavelength, flux = read_spectrum(arguments.result, WAVELENGTH_UNITS.get(arguments.wavelength_unit),
                                         arguments.flux_unit)
        rows = rows_of(arguments, [{}], wavelength / stretch, flux, arguments.result)
    else:
        rows = [row for place, result, observer in views_in(arguments) for row in rows_of(
            arguments, places_in_time(place, result), result.wavelength, result.luminosity(observer), result.path)]
    print_table("Velocities in km/s and pseudo-equivalent widths in Å, in the rest frame, after smoothing over "
                f"{arguments.smoothing.to_value(u.km / u.s):g} km/s", rows, ["velocity", "pew", "depth"])


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Prints the velocities, pseudo-equivalent widths and depths of absorption features."
    parser.set_defaults(action=print_lines)
    add = parser.add_argument
    add("result", type=Path, metavar="RESULT", help="a result, the folder of a batch, or an observed spectrum")
    add("features", nargs="*", metavar="LINE",
        help=f"one of {' '.join(FEATURES)}, or NAME=REST,BLUE_MIN,BLUE_MAX,RED_MIN,RED_MAX; default: all within reach")
    add_smoothing_option(parser)
    add_spectrum_options(parser)

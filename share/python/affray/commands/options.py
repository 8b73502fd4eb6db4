"""The options and inputs that several commands share."""
import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from astropy import units as u

from ..batch import open_batch
from ..curves.units import is_flux, parse_unit
from ..files import InputError, warn
from ..lines import USUAL_SMOOTHING, Feature, named_feature
from ..observation import Sightline
from ..result import Result

WAVELENGTH_UNITS = {"A": u.AA, "nm": u.nm, "um": u.um}
REPEATABLE = ("observed", "mark", "time", "band", "line", "photometry", "explosion", "observed-polarisation", "mask")


class Noted(argparse.Action):
    """Stores a value, and notes in `given` that the user set it."""

    def __call__(self, parser: argparse.ArgumentParser, arguments: argparse.Namespace, value: Any,
                 option: str | None = None) -> None:
        name = self.option_strings[-1]
        if name in arguments.given and getattr(arguments, self.dest) != value:
            warn(f"{name} is given more than once, and only the last counts")
        arguments.given = arguments.given | {name}
        setattr(arguments, self.dest, value)


def quantity(text: str) -> u.Quantity:
    try:
        return u.Quantity(text)
    except (TypeError, ValueError):
        raise argparse.ArgumentTypeError(f"expected a number and a unit, such as '6.4 Mpc', not {text!r}") from None


def flux_unit(text: str) -> u.UnitBase:
    if (unit := parse_unit(text)) is None or not is_flux(unit):
        raise argparse.ArgumentTypeError(f"expected a unit such as mJy or '1e-15 erg/s/cm2/A', not {text!r}")
    return unit


def speed(text: str) -> u.Quantity:
    if not (value := quantity(text)).unit.is_equivalent(u.km / u.s):
        raise argparse.ArgumentTypeError(f"expected a velocity, such as '3000 km/s', not {text!r}")
    return value


def feature_of(text: str) -> Feature:
    name, is_own, numbers = text.rpartition("=")
    if not is_own:
        return named_feature(text)
    try:
        rest, *ends = map(float, numbers.split(","))
        blue_min, blue_max, red_min, red_max = ends
    except ValueError:
        raise InputError(f"{text}: expected NAME=REST,BLUE_MIN,BLUE_MAX,RED_MIN,RED_MAX in Å, such as "
                         "Ha=6564.6,5900,6250,6450,6700") from None
    return Feature(name, rest, (blue_min, blue_max), (red_min, red_max))


def warn_if_idle(arguments: argparse.Namespace, options: Sequence[str], is_used: object, need: str) -> None:
    given = arguments.given | {f"--{name}" for name in REPEATABLE if getattr(arguments, name.replace("-", "_"), None)}
    for option in options:
        if option in given and not is_used:
            warn(f"{option} has no effect without {need}")


def labels_of(paths: Sequence[Path], names: Sequence[str]) -> list[str]:
    """A file goes by its path if another has its name."""
    return [name if names.count(name) == 1 else str(path) for path, name in zip(paths, names)]


def sightline_of(arguments: argparse.Namespace) -> Sightline:
    warn_if_idle(arguments, ["--rv"], arguments.ebv or arguments.host_ebv, "--ebv or --host-ebv")
    distance = 10 * u.pc if arguments.distance is None else arguments.distance
    return Sightline(distance, arguments.redshift, arguments.ebv, arguments.host_ebv, arguments.rv)


def results_in(paths: list[Path], refined: bool) -> dict[str, Result]:
    """By label: a batch's values, or the file's name."""
    results = {}
    for path, name in zip(paths, labels_of(paths, [path.stem for path in paths])):
        if not path.is_dir():
            results[name] = Result(path)
            continue
        members = open_batch(path)
        for member in members:
            label = ", ".join([str(path)] * (len(paths) > 1) + list(member.values.values()))
            if member.result:
                results[label] = member.result
            else:
                warn(f"{label} is left out: {member.status}")
        if not any(member.result for member in members):
            raise InputError(f"{path}: no member of this batch has a result")
    for result in results.values():
        if not result.converged:
            warn(f"{result.path} comes from a run that did not converge")
    return {label: result.refined() for label, result in results.items()} if refined else results


def add_logging_options(parser: argparse.ArgumentParser, details: str) -> None:
    add = parser.add_mutually_exclusive_group().add_argument
    add("-q", "--quiet", action="store_true", help="log only warnings and errors")
    add("-v", "--verbose", action="store_true", help=f"log {details}")


def add_spectrum_options(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(given=frozenset())
    add = parser.add_argument
    add("--observer", action=Noted, type=int, metavar="N", help="only this observer, numbered from 0")
    add("--time", type=float, action="append", default=[], metavar="DAYS",
        help="of a light curve, take the spectra nearest to this time; repeatable")
    add("--refined", action="store_true", help="of a light curve, take the epochs that 'refine' has solved again")
    add_unit_options(parser)
    add_logging_options(parser, "which columns are read")


def add_unit_options(parser: argparse.ArgumentParser) -> None:
    """What it takes to lay a file's spectrum beside a model's."""
    add = parser.add_argument
    add("--redshift", action=Noted, type=float, default=0, metavar="Z")
    add("--wavelength-unit", action=Noted, choices=WAVELENGTH_UNITS, help="of files that state none; default: A")
    add("--flux-unit", action=Noted, type=flux_unit, metavar="UNIT",
        help="of spectra that state none; default: erg/s/cm2/A")


def add_sightline_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--distance", action=Noted, type=quantity, help="the luminosity distance, such as '6.4 Mpc'")
    add("--ebv", action=Noted, type=float, default=0, metavar="MAG", help="E(B-V) of the Milky Way")
    add("--host-ebv", action=Noted, type=float, default=0, metavar="MAG", help="E(B-V) of the host galaxy")
    add("--rv", action=Noted, type=float, default=3.1, help="of both; default: 3.1")


def add_smoothing_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--smoothing", action=Noted, type=speed, default=USUAL_SMOOTHING, metavar="VELOCITY",
                        help=f"over which lines are smoothed; default: '{USUAL_SMOOTHING.value:g} km/s'")

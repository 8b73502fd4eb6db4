"""The commands `affray plot` and `affray magnitudes`."""
import argparse
import logging
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from astropy import units as u
from matplotlib import rc_context

from .batch import open_batch
from .curves.units import is_flux, parse_unit
from .figures.page import KINDS, Page
from .files import InputError, InputWarning, replacing, warn
from .observation import Filter, Sightline, band_flux, magnitude, read_filter, read_spectrum
from .result import Result

FORMATS = (".png", ".pdf", ".svg", ".eps")
WAVELENGTH_UNITS = {"A": u.AA, "nm": u.nm, "um": u.um}
# Journals refuse the Type 3 fonts that matplotlib embeds by default.
PAPER_STYLE = {"pdf.fonttype": 42, "ps.fonttype": 42, "xtick.minor.visible": True, "ytick.minor.visible": True}
# No star that defines a system of magnitudes is further from AB.
LARGEST_STANDARD_OFFSET = 10


class Noted(argparse.Action):
    """Stores a value, and notes in `given` that the user set it."""

    def __call__(self, parser: argparse.ArgumentParser, arguments: argparse.Namespace, value: Any,
                 option: str | None = None) -> None:
        name = self.option_strings[-1]
        if name in arguments.given and getattr(arguments, self.dest) != value:
            warn(f"{name} is given more than once, and only the last counts")
        arguments.given = arguments.given | {name}
        setattr(arguments, self.dest, value)


def line_mark(text: str) -> tuple[str, float]:
    name, _, wavelength = text.rpartition("=")
    try:
        return name, float(wavelength)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected NAME=ANGSTROMS, such as 'Si II=6355', not {text!r}") from None


def quantity(text: str) -> u.Quantity:
    try:
        return u.Quantity(text)
    except (TypeError, ValueError):
        raise argparse.ArgumentTypeError(f"expected a number and a unit, such as '6.4 Mpc', not {text!r}") from None


def flux_unit(text: str) -> u.UnitBase:
    if (unit := parse_unit(text)) is None or not is_flux(unit):
        raise argparse.ArgumentTypeError(f"expected a unit such as mJy or '1e-15 erg/s/cm2/A', not {text!r}")
    return unit


def warn_if_idle(arguments: argparse.Namespace, options: Sequence[str], is_used: object, need: str) -> None:
    given = arguments.given | {f"--{name}" for name in ("observed", "mark") if getattr(arguments, name, None)}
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


def results_in(paths: list[Path]) -> dict[str, Result]:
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
    return results


def warn_of_idle_options(arguments: argparse.Namespace, kinds: set[str], output: Path) -> None:
    warn_if_idle(arguments, ["--observed", "--mark", "--range", "--distance", "--redshift", "--ebv", "--host-ebv"],
                 kinds & {"spectra", "shares"}, "--kind spectra or shares")
    warn_if_idle(arguments, ["--observer"], kinds & {"spectra", "shares", "images"}, "--kind spectra, shares or images")
    warn_if_idle(arguments, ["--wavelength-unit", "--flux-unit"], arguments.observed, "--observed")
    warn_if_idle(arguments, ["--dpi"], output.suffix.lower() == ".png" or kinds - {"spectra", "shares", "convergence"},
                 "pixels, as in a PNG file")


def plot(arguments: argparse.Namespace) -> None:
    first = arguments.results[0]
    output = arguments.output or (first / "batch.png" if first.is_dir() else first.with_suffix(".png"))
    if output.suffix.lower() not in FORMATS:
        raise InputError(f"{output}: the name must end in {', '.join(FORMATS)}")
    if not (2 <= arguments.width <= 30 and 10 <= arguments.dpi <= 1200):
        raise InputError("--width must be from 2 to 30 inches, and --dpi from 10 to 1200")
    if arguments.range and not 0 < arguments.range[0] < arguments.range[1] < 1e20:
        raise InputError("--range takes two positive wavelengths in Å, the shorter first")
    is_seen = arguments.distance is not None
    if not is_seen and (arguments.observed or arguments.redshift or arguments.ebv or arguments.host_ebv):
        raise InputError("a flux needs the supernova's distance, as in --distance '6.4 Mpc'")
    unit, sightline = WAVELENGTH_UNITS.get(arguments.wavelength_unit), sightline_of(arguments)
    labels = labels_of(arguments.observed, [path.name for path in arguments.observed])
    observed = [read_spectrum(path, unit, arguments.flux_unit) for path in arguments.observed]
    page = Page(results_in(arguments.results), arguments.observer, sightline if is_seen else None,
                dict(zip(labels, observed)), arguments.mark, arguments.range)
    kinds = arguments.kinds or page.usual_kinds()
    warn_of_idle_options(arguments, set(kinds), output)
    with rc_context(PAPER_STYLE), replacing(output) as draft:
        page.draw(kinds, arguments.title, arguments.width).savefig(draft, dpi=arguments.dpi)
    if not arguments.quiet:
        print(f"wrote {output}", file=sys.stderr)


def standard_of(arguments: argparse.Namespace, bands: Sequence[Filter]) -> tuple[u.Quantity, u.Quantity] | None:
    warn_if_idle(arguments, ["--standard-unit", "--flux-unit"], arguments.standard, "--standard")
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


def describe_responses(bands: Sequence[Filter], names: Sequence[str]) -> str:
    counters = [name for name, band in zip(names, bands) if band.counts_photons]
    if 0 < len(counters) < len(bands):
        return f"photons ({', '.join(counters)}) or else energy"
    return "photons" if counters else "energy"


def print_magnitudes(arguments: argparse.Namespace) -> None:
    results, sightline = results_in([arguments.result]), sightline_of(arguments)
    counts_photons = None if arguments.response is None else arguments.response == "photons"
    bands = [read_filter(path, counts_photons, WAVELENGTH_UNITS.get(arguments.wavelength_unit))
             for path in arguments.filters]
    names = labels_of(arguments.filters, [band.name for band in bands])
    standard = standard_of(arguments, bands)
    rows = [["member", "observer", "theta", "phi", *names]]
    for label, result in results.items():
        for observer in [None, *range(len(result.theta))] if arguments.observer is None else [arguments.observer]:
            seen = sightline.observe(result, observer)
            direction = ["mean", "nan", "nan"] if observer is None else [
                str(observer), f"{result.theta.value[observer]:.2f}", f"{result.phi.value[observer]:.2f}"]
            rows.append([label, *direction, *(f"{magnitude(*seen, band, standard):.4f}" for band in bands)])
    print(f"# {'AB magnitudes' if standard is None else f'Magnitudes against {arguments.standard}'} at "
          f"{sightline.distance:g}, for filters that respond to {describe_responses(bands, names)}")
    for row in rows:
        print("\t".join(row if arguments.result.is_dir() else row[1:]))


def make_parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    shared.set_defaults(given=frozenset())
    add = shared.add_argument
    add("--observer", action=Noted, type=int, metavar="N", help="only this observer, numbered from 0")
    add("--distance", action=Noted, type=quantity, help="the luminosity distance, such as '6.4 Mpc'")
    add("--redshift", action=Noted, type=float, default=0, metavar="Z")
    add("--ebv", action=Noted, type=float, default=0, metavar="MAG", help="E(B-V) of the Milky Way")
    add("--host-ebv", action=Noted, type=float, default=0, metavar="MAG", help="E(B-V) of the host galaxy")
    add("--rv", action=Noted, type=float, default=3.1, help="of both; default: 3.1")
    add("--wavelength-unit", action=Noted, choices=WAVELENGTH_UNITS, help="of files that state none; default: A")
    add("--flux-unit", action=Noted, type=flux_unit, metavar="UNIT",
        help="of spectra that state none; default: erg/s/cm2/A")
    add = shared.add_mutually_exclusive_group().add_argument
    add("-q", "--quiet", action="store_true", help="log only warnings and errors")
    add("-v", "--verbose", action="store_true", help="log which columns are read")
    parser = argparse.ArgumentParser(prog="affray", description=__doc__, allow_abbrev=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    drawing = commands.add_parser("plot", parents=[shared], allow_abbrev=False, description="Draws results.")
    drawing.set_defaults(action=plot)
    add = drawing.add_argument
    add("results", type=Path, nargs="+", metavar="RESULT", help="a result, or the folder of a batch")
    add("-o", "--output", action=Noted, type=Path,
        help=f"a file that ends in {', '.join(FORMATS)}; default: RESULT.png")
    add("--kind", choices=KINDS, action="append", dest="kinds",
        help="a row of panels; repeatable. Default: the spectra, with any shares and images")
    add("--slice", action="append", dest="kinds", metavar="NAME", help="a row of slices through structure/NAME")
    add("--observed", type=Path, action="append", default=[], metavar="FILE",
        help="a spectrum to lay under the model, as text, ECSV, FITS or VOTable; repeatable")
    add("--mark", type=line_mark, action="append", default=[], metavar="NAME=ANGSTROMS",
        help="draw a line at a rest wavelength; repeatable")
    add("--range", action=Noted, type=float, nargs=2, metavar=("MIN", "MAX"), help="the wavelengths to show, in A")
    add("--title", action=Noted, default="")
    add("--width", action=Noted, type=float, default=9, metavar="INCHES", help="default: 9")
    add("--dpi", action=Noted, type=int, default=130, help="default: 130")

    photometry = commands.add_parser("magnitudes", parents=[shared], allow_abbrev=False,
                                     description="Prints magnitudes; without a distance, absolute ones.")
    photometry.set_defaults(action=print_magnitudes)
    add = photometry.add_argument
    add("result", type=Path, metavar="RESULT", help="a result, or the folder of a batch")
    add("filters", type=Path, nargs="+", metavar="FILTER", help="columns of wavelength and response")
    add("--response", action=Noted, choices=["energy", "photons"],
        help="what the filters count; default: what each file says, or energy")
    add("--standard", action=Noted, type=Path, metavar="FILE",
        help="a spectrum of magnitude 0, such as Vega's; default: AB")
    add("--standard-unit", action=Noted, choices=WAVELENGTH_UNITS,
        help="of the standard's wavelengths; default: --wavelength-unit")
    return parser


def run_command() -> None:
    said: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        arguments = make_parser().parse_args()
        if arguments.verbose:
            logging.basicConfig(format="%(message)s")
            logging.getLogger("affray").setLevel(logging.DEBUG)
        arguments.action(arguments)


def main() -> int:
    try:
        run_command()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        print(f"error: this needs the Python package '{error.name}' (python3-{error.name} in Debian)", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""The commands `affray plot` and `affray magnitudes`."""
import argparse
import sys
from pathlib import Path

from astropy import units as u
from matplotlib import rc_context

from .batch import open_batch
from .figures.page import KINDS, Page
from .files import InputError, replacing
from .observation import Sightline, magnitude, read_filter, read_spectrum
from .result import Result

FORMATS = (".png", ".pdf", ".svg", ".eps")
WAVELENGTH_UNITS = {"A": u.AA, "nm": u.nm, "um": u.um}
# Journals refuse the Type 3 fonts that matplotlib embeds by default.
PAPER_STYLE = {"pdf.fonttype": 42, "ps.fonttype": 42, "xtick.minor.visible": True, "ytick.minor.visible": True}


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


def sightline_of(arguments: argparse.Namespace) -> Sightline:
    distance = 10 * u.pc if arguments.distance is None else arguments.distance
    return Sightline(distance, arguments.redshift, arguments.ebv, arguments.host_ebv, arguments.rv)


def results_in(paths: list[Path]) -> dict[str, Result]:
    """By label: a batch's values, or the file's name."""
    results = {}
    for path in paths:
        if not path.is_dir():
            results[path.stem if [other.stem for other in paths].count(path.stem) == 1 else str(path)] = Result(path)
            continue
        members = open_batch(path)
        for member in members:
            label = ", ".join([str(path)] * (len(paths) > 1) + list(member.values.values()))
            if member.result:
                results[label] = member.result
            else:
                print(f"warning: {label} is left out: {member.status}", file=sys.stderr)
        if not any(member.result for member in members):
            raise InputError(f"{path}: no member of this batch has a result")
    return results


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
    unit = WAVELENGTH_UNITS[arguments.wavelength_unit]
    page = Page(results_in(arguments.results), arguments.observer, sightline_of(arguments) if is_seen else None,
                {path.name: read_spectrum(path, unit) for path in arguments.observed}, dict(arguments.mark),
                arguments.range)
    with rc_context(PAPER_STYLE), replacing(output) as draft:
        figure = page.draw(arguments.kinds or page.usual_kinds(), arguments.title, arguments.width)
        figure.savefig(draft, dpi=arguments.dpi)
    if not arguments.quiet:
        print(f"wrote {output}", file=sys.stderr)


def print_magnitudes(arguments: argparse.Namespace) -> None:
    result, sightline = Result(arguments.result), sightline_of(arguments)
    unit = WAVELENGTH_UNITS[arguments.wavelength_unit]
    bands = [read_filter(path, arguments.response == "photons", unit) for path in arguments.filters]
    standard = read_spectrum(arguments.standard, unit) if arguments.standard else None
    rows = []
    for observer in [None, *range(len(result.theta))] if arguments.observer is None else [arguments.observer]:
        seen = sightline.observe(result, observer)
        direction = ["mean", "nan", "nan"] if observer is None else [
            str(observer), f"{result.theta.value[observer]:.2f}", f"{result.phi.value[observer]:.2f}"]
        rows.append(direction + [f"{magnitude(*seen, band, standard):.4f}" for band in bands])
    if not result.converged:
        print(f"warning: {result.path} comes from a run that did not converge", file=sys.stderr)
    print(f"# {'AB magnitudes' if standard is None else f'Magnitudes against {arguments.standard}'} at "
          f"{sightline.distance:g}, for filters that respond to {arguments.response}")
    for row in [["observer", "theta", "phi", *(band.name for band in bands)], *rows]:
        print("\t".join(row))


def make_parser() -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(add_help=False)
    add = shared.add_argument
    add("--observer", type=int, metavar="N", help="only this observer, numbered from 0")
    add("--distance", type=quantity, help="the luminosity distance, such as '6.4 Mpc'")
    add("--redshift", type=float, default=0, metavar="Z")
    add("--ebv", type=float, default=0, metavar="MAG", help="E(B-V) of the Milky Way")
    add("--host-ebv", type=float, default=0, metavar="MAG", help="E(B-V) of the host galaxy")
    add("--rv", type=float, default=3.1, help="of both; default: 3.1")
    add("--wavelength-unit", choices=WAVELENGTH_UNITS, default="A", help="in the text files that are read; default: A")
    add("-q", "--quiet", action="store_true", help="log only warnings and errors")
    add("-v", "--verbose", action="store_true", help=argparse.SUPPRESS)
    parser = argparse.ArgumentParser(prog="affray", description=__doc__, allow_abbrev=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    drawing = commands.add_parser("plot", parents=[shared], allow_abbrev=False, description="Draws results.")
    drawing.set_defaults(action=plot)
    add = drawing.add_argument
    add("results", type=Path, nargs="+", metavar="RESULT", help="a result, or the folder of a batch")
    add("-o", "--output", type=Path, help=f"a file that ends in {', '.join(FORMATS)}; default: RESULT.png")
    add("--kind", choices=KINDS, action="append", dest="kinds",
        help="a row of panels; repeatable. Default: the spectra, with any shares and images")
    add("--slice", action="append", dest="kinds", metavar="NAME", help="a row of slices through structure/NAME")
    add("--observed", type=Path, action="append", default=[], metavar="FILE",
        help="a spectrum to lay under the model: columns of wavelength, and flux in erg/s/cm2/A; repeatable")
    add("--mark", type=line_mark, action="append", default=[], metavar="NAME=ANGSTROMS",
        help="draw a line at a rest wavelength; repeatable")
    add("--range", type=float, nargs=2, metavar=("MIN", "MAX"), help="the wavelengths to show, in A")
    add("--title", default="")
    add("--width", type=float, default=9, metavar="INCHES", help="default: 9")
    add("--dpi", type=int, default=130, help="default: 130")

    photometry = commands.add_parser("magnitudes", parents=[shared], allow_abbrev=False,
                                     description="Prints magnitudes; without a distance, absolute ones.")
    photometry.set_defaults(action=print_magnitudes)
    add = photometry.add_argument
    add("result", type=Path, metavar="RESULT")
    add("filters", type=Path, nargs="+", metavar="FILTER", help="columns of wavelength and response")
    add("--response", choices=["energy", "photons"], default="energy", help="what the filters count; default: energy")
    add("--standard", type=Path, metavar="FILE", help="a spectrum of magnitude 0, such as Vega's; default: AB")
    return parser


def main() -> int:
    arguments = make_parser().parse_args()
    try:
        arguments.action(arguments)
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except ModuleNotFoundError as error:
        print(f"error: this needs the Python package '{error.name}' (python3-{error.name} in Debian)", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())

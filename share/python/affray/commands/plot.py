"""`affray plot`."""
import argparse
import sys
from collections.abc import Mapping
from pathlib import Path

from astropy import units as u
from matplotlib import rc_context

from ..bands import ALIASES, tables
from ..curves.photometry import Photometry, read_photometry, since_explosion
from ..curves.spectropolarimetry import read_polarisation
from ..figures.page import KINDS, Page
from ..figures.polarisation import Sky
from ..files import InputError, replacing
from ..observation import read_spectrum
from ..photometer import Photometer
from ..polarisation import Interstellar
from ..result import Result
from .bands import add_band_options, photometer_of
from .options import (WAVELENGTH_UNITS, Noted, add_sightline_options, add_smoothing_option, add_spectrum_options,
                      feature_of, labels_of, results_in, sightline_of, warn_if_idle)

FORMATS = (".png", ".pdf", ".svg", ".eps")
# Journals refuse the Type 3 fonts that matplotlib embeds by default.
PAPER_STYLE = {"pdf.fonttype": 42, "ps.fonttype": 42, "xtick.minor.visible": True, "ytick.minor.visible": True}
CURVE_KINDS = {"spectra", "shares", "convergence", "bolometric", "bands", "lines", "angles", "account", "polarisation",
               "qu", "sky", "depths"}


def line_mark(text: str) -> tuple[str, float]:
    name, _, wavelength = text.rpartition("=")
    try:
        return name, float(wavelength)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected NAME=ANGSTROMS, such as 'Si II=6355', not {text!r}") from None


def interstellar(text: str) -> Interstellar:
    try:
        percent, angstroms, degrees, *width = map(float, text.split(","))
        return Interstellar(percent / 100, angstroms * u.AA, degrees * u.deg, *width)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
    except (TypeError, ValueError):
        raise argparse.ArgumentTypeError(
            f"expected PERCENT,ANGSTROMS,DEGREES and perhaps K, such as 0.3,5500,120, not {text!r}") from None


def warn_of_idle_options(arguments: argparse.Namespace, kinds: set[str], output: Path, is_polarised: bool) -> None:
    def needs(options: str, *used_by: str) -> None:
        listed = " or ".join(filter(None, [", ".join(used_by[:-1]), used_by[-1]]))
        warn_if_idle(arguments, options.split(), kinds & set(used_by), f"--kind {listed}")
    needs("--observed --mark", "spectra", "shares")
    needs("--range", "spectra", "shares", *["polarisation", "qu", "sky"] * is_polarised)
    needs("--observed-polarisation --interstellar --position-angle", "polarisation", "qu")
    needs("--distance --ebv --host-ebv", "spectra", "shares", "bands", "angles")
    needs("--redshift", "spectra", "shares", "bolometric", "bands", "angles",
          *["polarisation", "qu"] * is_polarised)
    needs("--observer", "spectra", "shares", "images", "bolometric", "bands", "lines",
          *["polarisation", "qu"] * is_polarised)
    needs("--band", "bands", "angles")
    needs("--line --smoothing", "lines", "angles")
    needs("--photometry", "bolometric", "bands")
    needs("--offset", "spectra")
    needs("--log", "spectra", "shares", "bolometric", "bands", "lines", "account")
    warn_if_idle(arguments, ["--time"], kinds - {"bolometric", "bands", "lines", "account", "convergence"},
                 "spectra, angles or slices")
    warn_if_idle(arguments, ["--wavelength-unit"], arguments.observed or arguments.band
                 or arguments.observed_polarisation, "--observed")
    warn_if_idle(arguments, ["--flux-unit"], arguments.observed or arguments.band, "--observed")
    warn_if_idle(arguments, ["--system", "--standard", "--standard-unit", "--response"], arguments.band, "--band")
    warn_if_idle(arguments, ["--explosion"], arguments.photometry, "--photometry")
    warn_if_idle(arguments, ["--dpi"], output.suffix.lower() == ".png" or kinds - CURVE_KINDS,
                 "pixels, as in a PNG file")


def photometry_of(arguments: argparse.Namespace, results: Mapping[str, Result],
                  photometer: Photometer | None) -> dict[str, Photometry]:
    """By label."""
    paths, explosions = arguments.photometry, arguments.explosion or [None]
    if not paths:
        return {}
    if len(explosions) not in (1, len(paths)):
        raise InputError("give --explosion once, or once for each --photometry")
    last_day = max(result.require_times("--photometry")[-1].to_value(u.d) for result in results.values())
    known = [*tables().sections(), *ALIASES, *(photometer.filters if photometer else ())]
    return {label: since_explosion(read_photometry(path, known), explosion, arguments.redshift, last_day)
            for label, path, explosion in zip(labels_of(paths, [path.name for path in paths]), paths,
                                              explosions * len(paths))}


def check_options(arguments: argparse.Namespace, output: Path) -> None:
    if output.suffix.lower() not in FORMATS:
        raise InputError(f"{output}: the name must end in {', '.join(FORMATS)}")
    if not (2 <= arguments.width <= 30 and 10 <= arguments.dpi <= 1200):
        raise InputError("--width must be from 2 to 30 inches, and --dpi from 10 to 1200")
    if arguments.range and not 0 < arguments.range[0] < arguments.range[1] < 1e20:
        raise InputError("--range takes two positive wavelengths in Å, the shorter first")
    if arguments.offset is not None and not 0 <= arguments.offset <= 10:
        raise InputError("--offset must be from 0 to 10")
    if not abs(arguments.position_angle) <= 360:
        raise InputError("--position-angle must be from -360 to 360 degrees")
    shows_flux = not (arguments.kinds and set(arguments.kinds) <= {"polarisation", "qu"})
    if arguments.distance is None and (arguments.observed or arguments.redshift and shows_flux or arguments.ebv
                                       or arguments.host_ebv):
        raise InputError("a flux needs the supernova's distance, as in --distance '6.4 Mpc'")


def plot(arguments: argparse.Namespace) -> None:
    first = arguments.results[0]
    output = arguments.output or (first / "batch.png" if first.is_dir() else first.with_suffix(".png"))
    check_options(arguments, output)
    unit, sightline = WAVELENGTH_UNITS.get(arguments.wavelength_unit), sightline_of(arguments)
    labels = labels_of(arguments.observed, [path.name for path in arguments.observed])
    observed = [read_spectrum(path, unit, arguments.flux_unit) for path in arguments.observed]
    results = results_in(arguments.results, arguments.refined)
    if arguments.time and all(result.times is None for result in results.values()):
        next(iter(results.values())).require_times("--time")
    photometer = photometer_of(arguments, arguments.band) if arguments.band else None
    page = Page(results, arguments.observer, None if arguments.distance is None else sightline,
                dict(zip(labels, observed)), arguments.mark, arguments.range, arguments.time, photometer,
                photometry_of(arguments, results, photometer), list(map(feature_of, arguments.line)),
                arguments.smoothing, arguments.log, arguments.offset,
                Sky(arguments.position_angle * u.deg, arguments.interstellar, arguments.redshift),
                {str(path.name): read_polarisation(path, unit) for path in arguments.observed_polarisation})
    kinds = arguments.kinds or (["spectra"] if arguments.refined and not photometer else page.usual_kinds())
    warn_of_idle_options(arguments, set(kinds), output, any(result.is_polarised for result in results.values()))
    with rc_context(PAPER_STYLE), replacing(output) as draft:
        page.draw(kinds, arguments.title, arguments.width).savefig(draft, dpi=arguments.dpi)
    if not arguments.quiet:
        print(f"wrote {output}", file=sys.stderr)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Draws results."
    parser.set_defaults(action=plot)
    add = parser.add_argument
    add("results", type=Path, nargs="+", metavar="RESULT", help="a result, or the folder of a batch")
    add("-o", "--output", action=Noted, type=Path,
        help=f"a file that ends in {', '.join(FORMATS)}; default: RESULT.png")
    add("--kind", choices=KINDS, action="append", dest="kinds",
        help="a row of panels; repeatable. Default: those that suit the result and the options")
    add("--slice", action="append", dest="kinds", metavar="NAME", help="a row of slices through structure/NAME")
    add("--observed", type=Path, action="append", default=[], metavar="FILE",
        help="a spectrum to lay under the model, as text, ECSV, FITS or VOTable; repeatable")
    add("--observed-polarisation", "--observed-polarization", type=Path, action="append", default=[], metavar="FILE",
        help="a table of wavelength, q and u in percent, to lay under the model's; repeatable")
    add("--interstellar", action=Noted, type=interstellar, metavar="PERCENT,ANGSTROMS,DEGREES[,K]",
        help="add the polarisation of dust to the model's, by Serkowski's law; K defaults to 1.15")
    add("--position-angle", action=Noted, type=float, default=0, metavar="DEGREES",
        help="of the model's z axis on the sky, from north through east; default: 0")
    add("--mark", type=line_mark, action="append", default=[], metavar="NAME=ANGSTROMS",
        help="draw a line at a rest wavelength; repeatable")
    add("--range", action=Noted, type=float, nargs=2, metavar=("MIN", "MAX"), help="the wavelengths to show, in A")
    add("--log", action=Noted, choices=["x", "y", "xy"], default="", help="make these axes logarithmic")
    add("--offset", action=Noted, type=float, metavar="X",
        help="set each spectrum above the next by X times the peak; with --log y, by X decades")
    add("--band", action="append", default=[], help="a band or a colour, as for 'affray magnitudes'; repeatable")
    add("--line", action="append", default=[], help="a feature, as for 'affray lines'; repeatable")
    add("--photometry", type=Path, action="append", default=[], metavar="FILE",
        help="observed magnitudes or bolometric luminosities, to lay under a light curve; repeatable")
    add("--explosion", type=float, action="append", default=[], metavar="DAY",
        help="the time of the explosion on the photometry's clock; once, or once for each file. Default: 0")
    add("--title", action=Noted, default="")
    add("--width", action=Noted, type=float, default=9, metavar="INCHES", help="default: 9")
    add("--dpi", action=Noted, type=int, default=130, help="default: 130")
    add_smoothing_option(parser)
    add_band_options(parser)
    add_sightline_options(parser)
    add_spectrum_options(parser)

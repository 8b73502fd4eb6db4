"""`affray fit`."""
import argparse
import logging
from dataclasses import replace
from pathlib import Path

from ..bands import ALIASES, is_bundled, tables
from ..curves.photometry import read_photometry, since_explosion
from ..files import InputError, NotConverged, warn
from ..fitting import Fit, ObservedPhotometry, ObservedSpectrum, fit
from ..photometer import Photometer
from .options import (WAVELENGTH_UNITS, Noted, add_logging_options, add_sightline_options, add_unit_options,
                      sightline_of, warn_if_idle)


def spectra_of(arguments: argparse.Namespace) -> list[ObservedSpectrum]:
    if arguments.epoch and len(arguments.epoch) != len(arguments.observed):
        raise InputError("give --epoch once for each --observed, or not at all")
    if any(not shortest < longest for shortest, longest in arguments.mask):
        raise InputError("--mask takes two wavelengths in Å, the shorter first")
    if arguments.noise is not None and not 0 <= arguments.noise <= 1:
        raise InputError("--noise must be from 0 to 1")
    spectra = []
    for path, epoch in zip(arguments.observed, arguments.epoch or [None] * len(arguments.observed)):
        read = ObservedSpectrum.read(path, epoch, arguments.mask, flux_unit=arguments.flux_unit,
                                     wavelength_unit=WAVELENGTH_UNITS.get(arguments.wavelength_unit))
        spectra.append(read if arguments.noise is None else replace(read, error=arguments.noise * abs(read.flux)))
    return spectra


def photometry_of(arguments: argparse.Namespace) -> list[ObservedPhotometry]:
    found = []
    for path in arguments.photometry:
        read = read_photometry(path, [*tables().sections(), *ALIASES])
        bands = arguments.band or [band for band in read.bands if is_bundled(band)]
        if not bands:
            raise InputError(f"{path}: it has no magnitudes in a bundled band")
        found.append(ObservedPhotometry(since_explosion(read, arguments.explosion, arguments.redshift, 1000),
                                        Photometer(bands)))
    return found


def report(best: Fit) -> None:
    print("# parameter\tvalue\tuncertainty")
    for name, value in best.best.items():
        print(name, *(each if isinstance(each, str) else f"{each:.6g}" for each in (value, best.uncertainty[name])),
              sep="\t")
    print(f"# chi-square {best.chi_square:.5g} for {best.degrees_of_freedom} degrees of freedom")
    for first, second, correlation in best.degeneracies:
        print(f"# {first} and {second} are degenerate: their correlation is {correlation:+.3f}")
    for name in best.at_bounds:
        warn(f"{name} ends at a limit of its range, so its uncertainty means little")


def run_fit(arguments: argparse.Namespace) -> None:
    if arguments.distance is None:
        raise InputError("a fit needs the supernova's distance, as in --distance '6.4 Mpc'")
    warn_if_idle(arguments, ["--explosion", "--band"], arguments.photometry, "--photometry")
    warn_if_idle(arguments, ["--noise", "--mask", "--wavelength-unit", "--flux-unit"], arguments.observed, "--observed")
    if not arguments.quiet:
        logging.basicConfig(format="%(message)s")
        logging.getLogger("affray.fit").setLevel(logging.INFO)
    best = fit(arguments.manifest, [*spectra_of(arguments), *photometry_of(arguments)], sightline_of(arguments),
               folder=arguments.output, floor=arguments.floor, observer=arguments.observer, workers=arguments.workers,
               most_steps=arguments.steps)
    report(best)
    if not best.converged:
        raise NotConverged(f"the fit, or its best run, has not converged; {arguments.output} holds the best so far")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Fits what the manifest's section 'fit' names. Run again, it resumes."
    parser.set_defaults(action=run_fit, given=frozenset())
    add = parser.add_argument
    add("manifest", type=Path, metavar="MANIFEST")
    add("-o", "--output", action=Noted, type=Path, required=True, metavar="DIR",
        help="the folder for best.h5, fit.json and fit.png")
    add("--observed", type=Path, action="append", default=[], metavar="FILE", help="a spectrum; repeatable")
    add("--epoch", type=float, action="append", default=[], metavar="DAYS",
        help="of each spectrum, since the explosion in the rest frame; default: the manifest's")
    add("--mask", type=float, nargs=2, action="append", default=[], metavar=("MIN", "MAX"),
        help="observed wavelengths to leave out, in A; repeatable")
    add("--noise", action=Noted, type=float, metavar="X",
        help="the relative error of a pixel; default: the file's errors, or else the scatter")
    add("--floor", action=Noted, type=float, default=0.03, metavar="X",
        help="the model's own relative error; default: 0.03")
    add("--photometry", type=Path, action="append", default=[], metavar="FILE",
        help="magnitudes, for a manifest with 'times'; repeatable")
    add("--band", action="append", default=[], help="fit only this band of the photometry; repeatable")
    add("--explosion", action=Noted, type=float, metavar="DAY", help="its time on the photometry's clock; default: 0")
    add("--observer", action=Noted, type=int, metavar="N", help="fit this observer's light; default: the mean")
    add("--steps", action=Noted, type=int, default=40, metavar="N", help="the most steps of the search; default: 40")
    add("--workers", action=Noted, type=int, metavar="N", help="runs at a time; default: one for each core")
    add_sightline_options(parser)
    add_unit_options(parser)
    add_logging_options(parser, "every run")

"""Fits the model W7 to the spectrum of a Type Ia supernova. docs/first-fit.md goes through it.

Run `affray data fetch kurucz` first. W7 is Input/input.str_r64 of github.com/lanl/SuperNu.
"""
import argparse
import logging
from pathlib import Path

import yaml  # type: ignore[import]
from astropy import units as u

import affray


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("w7", type=Path, help="the model's file")
    parser.add_argument("spectrum", type=Path, help="in the rest frame, and corrected for dust")
    parser.add_argument("--distance", type=float, default=6.4, help="in Mpc; default: that of SN 2011fe")
    parser.add_argument("--epoch", type=float, default=19, help="in days since the explosion")
    parser.add_argument("--atomic-data", default="kurucz")
    parser.add_argument("--manifest", type=Path, default=Path(__file__).with_name("w7-fit.yaml"))
    parser.add_argument("--steps", type=int, default=12)
    parser.add_argument("--workers", type=int)
    parser.add_argument("-o", "--output", type=Path, default=Path("fitted"))
    arguments = parser.parse_args()
    logging.basicConfig(format="%(message)s")
    logging.getLogger("affray.fit").setLevel(logging.INFO)

    seen = affray.ObservedSpectrum.read(arguments.spectrum)
    sightline = affray.Sightline(arguments.distance * u.Mpc)

    manifest = yaml.safe_load(arguments.manifest.read_text())
    # The photosphere recedes by about 350 km/s a day.
    manifest["model"].update(path=arguments.w7, epoch=arguments.epoch * u.d,
                             v_inner=(14500 - 350 * arguments.epoch) * u.km / u.s)
    manifest["opacity"][0]["atomic_data"] = arguments.atomic_data

    best = affray.fit(manifest, [seen], sightline, folder=arguments.output, most_steps=arguments.steps,
                      workers=arguments.workers)
    for name, value in best.best.items():
        print(f"{name}: {value} ± {best.uncertainty[name]}")
    for first, second, correlation in best.degeneracies:
        print(f"{first} and {second} are degenerate ({correlation:+.2f})")

    photometer = affray.Photometer(["B-V"])
    modelled = photometer.magnitudes(best.results[None], sightline=sightline)["B-V"]
    observed = photometer.of_spectrum(seen.wavelength, seen.flux)["B-V"]
    print(f"B - V is {modelled:+.3f}, against {observed:+.3f} observed")


# The fit's workers import this file.
if __name__ == "__main__":
    main()

"""From a luminosity to what a telescope records: distance, redshift, dust and filters."""
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from astropy import units as u
from astropy.units import Quantity
from numpy.typing import NDArray

from .curves import FLUX, FLUX_ERROR, FLUX_UNIT, RESPONSE, Curve, read_curve, to_angstroms, to_flux, to_flux_error
from .files import Array, InputError, InputWarning, warn
from .result import Result

# A spectrum may lack so much of a filter's weight: in silence, and at most. Measured curves have long, faint wings.
NEGLIGIBLE_WEIGHT = 1e-3
MOST_WEIGHT_LACKING = 1e-2
# Of a filter's peak.
DEEPEST_NOISE = 0.2


@dataclass(frozen=True)
class Sightline:
    """Reddening follows Fitzpatrick (1999): `ebv` in the observer's frame, and `host_ebv` in the supernova's."""
    distance: Quantity  # the luminosity distance
    redshift: float = 0
    ebv: float = 0
    host_ebv: float = 0
    rv: float = 3.1

    def __post_init__(self) -> None:
        if not (Quantity(self.distance).unit.is_equivalent(u.pc) and 0 < self.distance.value < np.inf):
            raise InputError(f"the distance must be positive and have a unit, as in '6.4 Mpc', not {self.distance}")
        for name, least, most in (("redshift", -0.1, 100), ("ebv", 0, 100), ("host_ebv", 0, 100), ("rv", 1, 7)):
            if not least <= getattr(self, name) <= most:
                raise InputError(f"{name} must be from {least} to {most}, not {getattr(self, name)}")

    def _dimming(self, angstroms: Array, ebv: float) -> Array:
        if ebv == 0:
            return np.ones_like(angstroms)
        from extinction import fitzpatrick99
        return 10**(-0.4 * fitzpatrick99(np.array(angstroms), ebv * self.rv, self.rv))

    def observe(self, result: Result, observer: int | None = None) -> tuple[Quantity, Quantity]:
        """The wavelengths and the flux densities that arrive; of a light curve, as [time, wavelength]."""
        emitted = result.wavelength.to_value(u.AA)
        arriving = emitted * (1 + self.redshift)
        flux = result.luminosity(observer) / (4 * np.pi * self.distance**2 * (1 + self.redshift))
        dimming = self._dimming(emitted, self.host_ebv) * self._dimming(arriving, self.ebv)
        return arriving * u.AA, flux.to(FLUX_UNIT) * dimming


@dataclass(frozen=True)
class Filter:
    name: str
    wavelength: Quantity
    response: Array  # to energy
    counts_photons: bool = False  # whether the file's curve was taken to
    zero_point: float = 0  # the AB magnitude of a source of magnitude 0
    system: str = "AB"


def without_gaps(curve: Curve, angstroms: Array, values: Array) -> tuple[Array, Array]:
    """By ascending wavelength."""
    known = np.flatnonzero(np.isfinite(values))
    if len(known) < 2 or np.ptp(angstroms[known]) == 0:
        raise InputError(f"{curve.file}: expected two or more wavelengths with a finite value in {curve.ordinate}")
    order = known[np.argsort(angstroms[known], kind="stable")]
    return angstroms[order], values[order]


def read_spectrum(path: Path | str, wavelength_unit: u.UnitBase | None = None,
                  flux_unit: u.UnitBase | None = None) -> tuple[Quantity, Quantity]:
    """Wavelengths and fluxes, without the gaps. The units serve if the file states none; default: Å and erg/s/cm²/Å."""
    curve = read_curve(Path(path), FLUX)
    angstroms = to_angstroms(curve, wavelength_unit)
    angstroms, flux = without_gaps(curve, angstroms, to_flux(curve, angstroms, flux_unit))
    return angstroms * u.AA, flux * FLUX_UNIT


def read_spectrum_error(path: Path | str, wavelength_unit: u.UnitBase | None = None,
                        flux_unit: u.UnitBase | None = None) -> Quantity | None:
    """At the wavelengths of read_spectrum(), with NaN in a gap. None if no column is named for errors and has any."""
    with warnings.catch_warnings():
        # read_spectrum() says the same.
        warnings.simplefilter("ignore", InputWarning)
        curve, errors = read_curve(Path(path), FLUX), read_curve(Path(path), FLUX_ERROR).ordinate
        if errors.number == curve.ordinate.number or len(errors.values) != len(curve.ordinate.values):
            return None
        angstroms = to_angstroms(curve, wavelength_unit)
        deviations = to_flux_error(curve, errors, angstroms, flux_unit)
        rows = np.where(np.isfinite(to_flux(curve, angstroms, flux_unit)), np.arange(len(angstroms)), np.nan)
    kept = deviations[without_gaps(curve, angstroms, rows)[1].astype(int)]
    return kept * FLUX_UNIT if (kept > 0).any() else None


def read_filter(path: Path | str, counts_photons: bool | None = None,
                wavelength_unit: u.UnitBase | None = None) -> Filter:
    """Unless `counts_photons` or the file says otherwise, the response is that to energy."""
    curve = read_curve(Path(path), RESPONSE)
    angstroms, response = without_gaps(curve, to_angstroms(curve, wavelength_unit), curve.ordinate.values)
    if gaps := len(curve.axis.values) - len(response):
        warn(f"{path}: {gaps} of its responses are missing, so their rows are left out")
    if not 0 < response.max() < 1e100 or response.min() < -DEEPEST_NOISE * response.max():
        raise InputError(f"{path}: the responses run from {response.min():g} to {response.max():g}, but must be "
                         "positive apart from noise")
    if response.min() < -0.01 * response.max():
        warn(f"{path}: responses down to {response.min() / response.max():.0%} of the peak are taken for noise")
    if counts_photons is None:
        counts_photons = bool(curve.counts_photons)
    elif curve.counts_photons not in (None, counts_photons):
        warn(f"{path}: says that it counts {'photons' if curve.counts_photons else 'energy'}, which is overruled")
    return Filter(Path(path).stem, angstroms * u.AA, response * angstroms if counts_photons else response,
                  counts_photons)


def steps_across_gaps(angstroms: Array) -> NDArray[np.intp]:
    """The steps that are many times those on both sides, each by its first point."""
    steps = np.diff(angstroms)
    return np.flatnonzero(steps[1:-1] > 10 * np.maximum(steps[:-2], steps[2:]).clip(np.median(steps))) + 1


def slices_of(band: Filter, angstroms: Array) -> tuple[Array, Array, float]:
    """The middles and weights of thin slices of the band, and the share of its weight beyond `angstroms`."""
    listed = band.wavelength.to_value(u.AA)
    edges = np.union1d(np.geomspace(listed[0], listed[-1], 4000), np.clip(angstroms, listed[0], listed[-1]))
    edges = np.union1d(edges, listed)
    middles = (edges[1:] + edges[:-1]) / 2
    weights = np.interp(middles, listed, band.response) * np.diff(edges)
    if not weights.sum() > 0:
        raise InputError(f"{band.name}: the filter's response adds up to nothing")
    return middles, weights, abs(weights[(middles < angstroms[0]) | (middles > angstroms[-1])].sum()) / weights.sum()


def is_covered(wavelength: Quantity, band: Filter) -> bool:
    return slices_of(band, wavelength.to_value(u.AA))[2] <= MOST_WEIGHT_LACKING


def band_weights(wavelength: Quantity, band: Filter, source: str = "the spectrum") -> Array:
    """The weight of each wavelength's flux in the band, for a spectrum that is linear between them."""
    angstroms, listed = wavelength.to_value(u.AA), band.wavelength.to_value(u.AA)
    middles, weights, lacking = slices_of(band, angstroms)
    spans = (f"{band.name}: the filter spans {listed[0]:g} to {listed[-1]:g} Å, but {source} only {angstroms[0]:g} to "
             f"{angstroms[-1]:g} Å")
    if lacking > MOST_WEIGHT_LACKING:
        raise InputError(f"{spans}; widen it, or check the unit of the wavelengths")
    if lacking > NEGLIGIBLE_WEIGHT:
        warn(f"{spans}; its ends stand in for {lacking:.1%} of the filter's weight")
    count = len(angstroms)
    places = np.interp(middles, angstroms, np.arange(count))
    below = places.astype(int).clip(max=count - 2)
    bridged = weights[np.isin(below, steps_across_gaps(angstroms))].sum() / weights.sum()
    if bridged > MOST_WEIGHT_LACKING:
        warn(f"{band.name}: straight lines across the gaps in {source} stand in for {bridged:.0%} of its weight")
    upper = weights * (places - below)
    return np.asarray(np.bincount(below, weights - upper, count) + np.bincount(below + 1, upper, count), dtype=float)


def band_flux(wavelength: Quantity, flux: Quantity, band: Filter, source: str = "the spectrum") -> float:
    return float(flux.to_value(FLUX_UNIT) @ band_weights(wavelength, band, source))


def zero_flux(band: Filter, standard: tuple[Quantity, Quantity] | None = None) -> float:
    """The band_flux() of magnitude 0."""
    if standard is None:
        everywhere = np.geomspace(band.wavelength[0], band.wavelength[-1], 4000)
        standard = everywhere, (band.zero_point * u.ABmag).to(FLUX_UNIT, u.spectral_density(everywhere))
    if not (flux := band_flux(standard[0], standard[1], band, "the standard")) > 0:
        raise InputError(f"{band.name}: the standard has no light in this filter")
    return flux


def to_magnitudes(ratio: Array | float) -> Array:
    """Infinite where there is no light."""
    with np.errstate(divide="ignore"):
        return np.asarray(-2.5 * np.log10(np.maximum(ratio, 0)))


def magnitude(wavelength: Quantity, flux: Quantity, band: Filter,
              standard: tuple[Quantity, Quantity] | None = None) -> float:
    """In the band's own system, which is AB for a file; or in that where the `standard` spectrum has magnitude 0."""
    return float(to_magnitudes(band_flux(wavelength, flux, band) / zero_flux(band, standard)))

"""From a luminosity to what a telescope records: distance, redshift, dust and filters."""
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from astropy import units as u
from astropy.units import Quantity

from .files import Array, InputError, read_curve
from .result import Result

FLUX_UNIT = u.erg / u.s / u.cm**2 / u.AA
# A spectrum may lack so much of a filter's weight.
NEGLIGIBLE_WEIGHT = 1e-3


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
        """The wavelengths and the flux densities that arrive."""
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


def read_spectrum(path: Path | str, wavelength_unit: u.UnitBase = u.AA) -> tuple[Quantity, Quantity]:
    """Two columns of text: wavelength, and flux in erg/s/cm²/Å. Rows whose flux is NaN are gaps."""
    wavelength, flux = read_curve(Path(path), "a flux")
    known = np.isfinite(flux)
    if known.sum() < 2:
        raise InputError(f"{path}: it holds no finite fluxes")
    return (wavelength[known] * wavelength_unit).to(u.AA), flux[known] * FLUX_UNIT


def read_filter(path: Path | str, counts_photons: bool = False, wavelength_unit: u.UnitBase = u.AA) -> Filter:
    """Two columns of text: wavelength, and the response to energy or to photons."""
    wavelength, response = read_curve(Path(path), "a response")
    if not (np.isfinite(response).all() and 0 < response.max() and response.min() >= -0.01 * response.max()):
        raise InputError(f"{path}: the responses must be finite, not negative, and not all zero")
    return Filter(Path(path).stem, (wavelength * wavelength_unit).to(u.AA),
                  response * wavelength if counts_photons else response)


def band_flux(wavelength: Quantity, flux: Quantity, band: Filter) -> float:
    angstroms, listed = wavelength.to_value(u.AA), band.wavelength.to_value(u.AA)
    edges = np.union1d(np.geomspace(listed[0], listed[-1], 4000), np.clip(angstroms, listed[0], listed[-1]))
    middles = (edges[1:] + edges[:-1]) / 2
    weights = np.interp(middles, listed, band.response) * np.diff(edges)
    if weights[(middles < angstroms[0]) | (middles > angstroms[-1])].sum() > NEGLIGIBLE_WEIGHT * weights.sum():
        raise InputError(f"{band.name}: the filter spans {listed[0]:g} to {listed[-1]:g} Å, but the spectrum only "
                         f"{angstroms[0]:g} to {angstroms[-1]:g} Å; widen it, or check the unit of the wavelengths")
    return float(weights @ np.interp(middles, angstroms, flux.to_value(FLUX_UNIT)))


def magnitude(wavelength: Quantity, flux: Quantity, band: Filter,
              standard: tuple[Quantity, Quantity] | None = None) -> float:
    """In the AB system, or in that where the `standard` spectrum, such as Vega's, has magnitude 0."""
    if standard is None:
        everywhere = np.geomspace(band.wavelength[0], band.wavelength[-1], 4000)
        standard = everywhere, (0 * u.ABmag).to(FLUX_UNIT, u.spectral_density(everywhere))
    ratio = band_flux(wavelength, flux, band) / band_flux(standard[0], standard[1], band)
    return -2.5 * float(np.log10(ratio)) if ratio > 0 else np.inf

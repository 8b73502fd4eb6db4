"""What a fit compares with its model."""
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from astropy import units as u
from astropy.units import Quantity

from ..curves.photometry import Photometry
from ..files import Array, InputError
from ..observation import FLUX_UNIT, Sightline, read_spectrum, read_spectrum_error
from ..photometer import Photometer
from ..result import Result

# In troughs and wings, the model's error is taken to be that at this share of the peak.
FAINTEST_FOR_FLOOR = 0.1


@dataclass(frozen=True)
class Points:
    """Observed values, with the errors that the fit gives them."""
    label: str
    place: Array  # the wavelength in Å, or the day
    value: Array
    error: Array
    band: str | None = None  # of magnitudes


def scatter_of(flux: Array) -> float:
    """The noise of a pixel, from second differences (the DER_SNR estimate of Stoehr et al. 2008)."""
    return float(0.6053 * np.median(abs(2 * flux[2:-2] - flux[:-4] - flux[4:]))) if len(flux) > 4 else 0


@dataclass(frozen=True)
class ObservedSpectrum:
    """Without an `error`, the noise is estimated from the scatter. `epoch` is in days since the explosion."""
    label: str
    wavelength: Quantity
    flux: Quantity
    error: Quantity | None = None
    epoch: float | None = None
    masks: Sequence[tuple[float, float]] = ()  # observed wavelengths to leave out, in Å

    @classmethod
    def read(cls, path: Path | str, epoch: float | None = None, masks: Sequence[tuple[float, float]] = (), *,
             wavelength_unit: u.UnitBase | None = None, flux_unit: u.UnitBase | None = None) -> "ObservedSpectrum":
        """With the file's errors, if it names a column of them."""
        return cls(Path(path).name, *read_spectrum(path, wavelength_unit, flux_unit),
                   read_spectrum_error(path, wavelength_unit, flux_unit), epoch, masks)

    def points(self, modelled: Array, floor: float) -> Points:
        """Its means in the bins around the model's wavelengths."""
        angstroms, flux = self.wavelength.to_value(u.AA), self.flux.to_value(FLUX_UNIT)
        error = None if self.error is None else np.broadcast_to(self.error.to_value(FLUX_UNIT), flux.shape)
        inside = (angstroms >= modelled[0] * (1 - 1e-9)) & (angstroms <= modelled[-1] * (1 + 1e-9))
        if not inside.any():
            raise InputError(f"{self.label}: its {angstroms.min():g} to {angstroms.max():g} Å lie outside the model's "
                             f"{modelled[0]:g} to {modelled[-1]:g} Å; check their unit, or change 'wavelengths'")
        kept = inside & np.isfinite(flux) & (error is None or np.isfinite(error))
        for shortest, longest in self.masks:
            kept &= (angstroms < shortest) | (angstroms > longest)
        if not (kept.any() and flux[kept].max() > 0):
            raise InputError(f"{self.label}: no light is left within the model's wavelengths and outside the masks")
        noise = np.full(kept.sum(), scatter_of(flux[kept])) if error is None else error[kept]
        bins = np.unique(np.searchsorted((modelled[1:] + modelled[:-1]) / 2, angstroms[kept]), return_inverse=True)[1]
        counts = np.bincount(bins)
        place, value, variance = (np.bincount(bins, each) / counts for each in (angstroms[kept], flux[kept], noise**2))
        total = np.hypot(np.sqrt(variance / counts), floor * np.maximum(value, FAINTEST_FOR_FLOOR * value.max()))
        if not (total > 0).all():
            raise InputError(f"{self.label}: some of its errors are zero; give it errors, or a floor above zero")
        return Points(self.label, place, value, total)


@dataclass(frozen=True)
class ObservedPhotometry:
    """Its times are in rest-frame days since the explosion."""
    photometry: Photometry
    photometer: Photometer

    def points(self, days: Array, floor: float) -> list[Points]:
        """Those within the model's times."""
        found = []
        for band in (band for band in self.photometer.terms if band in self.photometry.bands):
            series = self.photometry.bands[band]
            kept = (series.time >= days[0]) & (series.time <= days[-1])
            error = np.hypot(np.nan_to_num(series.error.mean(axis=0)), 2.5 / np.log(10) * floor)[kept]
            if not (error > 0).all():
                raise InputError(f"{self.photometry.file}: some errors in {band} are zero; give a floor above zero")
            if kept.any():
                label = f"{self.photometry.file}, {band}"
                found.append(Points(label, series.time[kept], series.value[kept], error, band))
        if not found:
            raise InputError(f"{self.photometry.file}: it has no magnitude in {', '.join(self.photometer.terms)} "
                             f"within the model's {days[0]:g} to {days[-1]:g} d")
        return found

    def modelled(self, points: Points, result: Result, observer: int | None, sightline: Sightline) -> Array:
        from scipy.interpolate import CubicSpline
        magnitudes = self.photometer.magnitudes(result, observer, sightline)[points.band or ""]
        days = result.require_times("photometry").to_value(u.d)
        return np.asarray(CubicSpline(np.log(days), np.minimum(magnitudes, 99))(np.log(points.place)))

"""Magnitudes and colours of results and spectra."""
from collections.abc import Iterable, Mapping

import numpy as np
from astropy import constants, units as u
from astropy.units import Quantity

from .bands import bundled_band, is_bundled
from .curves import FLUX_UNIT
from .files import Array, InputError
from .observation import Filter, Sightline, band_weights, to_magnitudes, zero_flux
from .peaks import Peak, read_at, time_of_peak
from .result import Result

BOLOMETRIC = "bol"
ABSOLUTE = Sightline(10 * u.pc)


class Photometer:
    """Measures the bands and colours that `names` lists, such as ["B", "V", "B-V", "bol"].

    A name is one of `filters`, a bundled band, "bol" for a light curve's bolometric magnitude, or two of these with a
    hyphen. `system` is as for bundled_band(), and `standard` as for magnitude().
    """

    def __init__(self, names: Iterable[str], system: str | None = None, filters: Mapping[str, Filter] | None = None,
                 standard: tuple[Quantity, Quantity] | None = None) -> None:
        own = dict(filters or {})
        self.terms = {name: self._terms_of(name, own) for name in names}  # one band, or the two of a colour
        self.filters = {band: own.get(band) or bundled_band(band, system)
                        for terms in self.terms.values() for band in terms if band in own or band != BOLOMETRIC}
        self._zero_fluxes = {name: zero_flux(band, standard) for name, band in self.filters.items()}
        self._weights: dict[bytes, dict[str, Array]] = {}  # by the wavelengths, which observers share

    @staticmethod
    def _terms_of(name: str, filters: Mapping[str, Filter]) -> tuple[str, ...]:
        def is_band(text: str) -> bool:
            return text in filters or text == BOLOMETRIC or is_bundled(text)
        splits = [(name[:place], name[place + 1:]) for place, letter in enumerate(name) if letter in "-−–"]
        colours = [pair for pair in splits if all(map(is_band, pair))]
        return colours[0] if colours and not is_band(name) else (name,)

    def _in_bands(self, wavelength: Quantity, flux: Quantity, source: str) -> dict[str, Array]:
        if (key := wavelength.to_value(u.AA).tobytes()) not in self._weights:
            self._weights[key] = {name: band_weights(wavelength, band, source) for name, band in self.filters.items()}
        values = flux.to_value(FLUX_UNIT)
        return {name: to_magnitudes(values @ weights / self._zero_fluxes[name])
                for name, weights in self._weights[key].items()}

    def _needs_bolometric(self) -> bool:
        return any(band not in self.filters for terms in self.terms.values() for band in terms)

    def _combined(self, bands: Mapping[str, Array]) -> dict[str, Array]:
        with np.errstate(invalid="ignore"):
            return {name: bands[first] - sum(bands[band] for band in others)
                    for name, (first, *others) in self.terms.items()}

    def _seen(self, result: Result, observer: int | None, sightline: Sightline) -> dict[str, Array]:
        bands = self._in_bands(*sightline.observe(result, observer), str(result.path))
        if self._needs_bolometric():
            dilution = (10 * u.pc / sightline.distance)**2
            bands[BOLOMETRIC] = to_magnitudes((result.bolometric(observer) / constants.L_bol0 * dilution).to_value(1))
        return bands

    def of_spectrum(self, wavelength: Quantity, flux: Quantity, source: str = "the spectrum") -> dict[str, Array]:
        if self._needs_bolometric():
            raise InputError(f"{source}: a bolometric magnitude needs a light curve, and this is one spectrum")
        return self._combined(self._in_bands(wavelength, flux, source))

    def magnitudes(self, result: Result, observer: int | None = None,
                   sightline: Sightline | None = None) -> dict[str, Array]:
        """By name; of a light curve, one for each time. Without a sightline they are absolute."""
        return self._combined(self._seen(result, observer, sightline or ABSOLUTE))

    def peaks(self, result: Result, observer: int | None = None, sightline: Sightline | None = None) -> dict[str, Peak]:
        """By name, in days of the supernova's rest frame. A colour is read at the peak of its first band."""
        days = result.require_times("a peak").to_value(u.d)
        bands = self._seen(result, observer, sightline or ABSOLUTE)
        peaks = {}
        for name, curve in self._combined(bands).items():
            leading = self.terms[name][0]
            label = f"{result.path}: {leading}"
            peaks[name] = read_at(days, curve, time_of_peak(days, bands[leading], label), label)
        return peaks

"""Linear polarisation, of a model or of an observation."""
from dataclasses import dataclass, replace

import numpy as np
from astropy import units as u
from astropy.units import Quantity

from .files import Array, InputError
from .result import Result


@dataclass(frozen=True)
class Polarisation:
    """q = Q/I and u = U/I, as fractions. Angles run from up through left, or from north through east."""
    wavelength: Quantity
    q: Array
    u: Array
    error: Array | None = None  # of each

    @property
    def degree(self) -> Array:
        return np.asarray(np.hypot(self.q, self.u))

    @property
    def angle(self) -> Quantity:
        """From 0 to 180°."""
        return np.degrees(np.arctan2(self.u, self.q)) / 2 % 180 * u.deg

    def rotated(self, position_angle: Quantity) -> "Polarisation":
        """As it appears if "up" has this position angle on the sky."""
        turned = (self.q + 1j * self.u) * np.exp(2j * position_angle.to_value(u.rad))
        return replace(self, q=turned.real, u=turned.imag)

    def within(self, shortest: Quantity, longest: Quantity) -> "Polarisation":
        kept = (self.wavelength >= shortest) & (self.wavelength <= longest)
        return Polarisation(self.wavelength[kept], self.q[..., kept], self.u[..., kept],
                            None if self.error is None else self.error[..., kept])

    def dominant_axis(self, weights: Array | None = None) -> tuple[complex, Quantity]:
        """The line in the q-u plane that lies nearest to the points: its centre q + iu, and its slope as an angle.

        The axis on the sky lies at half that angle, or across it.
        """
        points = self.q + 1j * self.u
        centre = complex(np.average(points, weights=weights))
        return centre, np.angle(np.average((points - centre)**2, weights=weights), deg=True) / 2 % 180 * u.deg


@dataclass(frozen=True)
class Interstellar:
    """Polarisation by dust, after Serkowski, Mathewson & Ford (1975): p = p_max exp(−K ln²(λ_max/λ))."""
    most: float  # p_max, as a fraction
    peak: Quantity  # λ_max, as observed
    angle: Quantity
    width: float = 1.15  # K

    def __post_init__(self) -> None:
        if not (0 <= self.most <= 0.3 and 100 * u.AA <= self.peak <= 1e5 * u.AA and np.isfinite(self.angle)
                and 0 < self.width <= 10):
            raise InputError("interstellar polarisation needs a degree from 0 to 30%, a peak from 100 to 100,000 Å, a "
                             "finite angle, and K above 0 and up to 10")

    def added_to(self, light: Polarisation) -> Polarisation:
        """Small polarisations add as vectors."""
        degree = self.most * np.exp(-self.width * np.log((self.peak / light.wavelength).to_value(u.one))**2)
        dust = degree * np.exp(2j * self.angle.to_value(u.rad))
        return replace(light, q=light.q + dust.real, u=light.u + dust.imag)


def polarisation_of(result: Result, observer: int) -> Polarisation:
    """Of a light curve, as [time, wavelength]. It is 0 where there is no light."""
    (q, u_), light = result.stokes(observer), result.luminosity(observer).value

    def share(values: Quantity) -> Array:
        return np.asarray(np.divide(values.value, light, out=np.zeros_like(light), where=light > 0))
    error = share(result["spectrum/stokes_error"][observer]) if "spectrum/stokes_error" in result else None
    return Polarisation(result.wavelength, share(q), share(u_), error)

"""The velocities and pseudo-equivalent widths of absorption features."""
from dataclasses import dataclass

import numpy as np
from astropy import constants, units as u
from astropy.units import Quantity

from .files import Array, InputError, warn
from .observation import steps_across_gaps

LIGHT_SPEED = constants.c.to_value(u.km / u.s)
USUAL_SMOOTHING = 3000 * u.km / u.s
# Of the even grid in ln λ on which a feature is measured, in km/s.
FINEST_STEP, COARSEST_STEP = 5, 100
# A shallower dip is no line, and has no velocity.
LEAST_DEPTH = 0.005
VACUUM_OVER_AIR = 1.00028


@dataclass(frozen=True)
class Feature:
    """In Å, in the rest frame. The pseudo-continuum touches the spectrum once in each window."""
    name: str
    rest: float  # NaN for a blend, which has no one velocity
    blue: tuple[float, float]
    red: tuple[float, float]

    def __post_init__(self) -> None:
        if not 0 < self.blue[0] < self.blue[1] <= self.red[0] < self.red[1] < 4 * self.blue[0]:
            raise InputError(f"{self.name}: the windows {self.blue} and {self.red} must ascend without overlapping, "
                             "within a factor 4 in wavelength")
        if self.rest <= 0 or np.isinf(self.rest):
            raise InputError(f"{self.name}: the rest wavelength must be positive, not {self.rest:g}")

    def is_within(self, angstroms: Array) -> bool:
        """Half of each window will do."""
        return bool(angstroms[0] <= np.mean(self.blue) and np.mean(self.red) <= angstroms[-1])


# Those of Type Ia near maximum, from Silverman, Kong & Filippenko (2012, MNRAS 425, 1819), who give wavelengths in air.
FEATURES = {name: Feature(name, rest * VACUUM_OVER_AIR, blue, red) for name, rest, blue, red in [
    ("CaIIHK", 3945.28, (3400, 3800), (3800, 4100)),
    ("SiII4130", 4129.73, (3850, 4000), (4000, 4150)),
    ("MgII", np.nan, (4000, 4150), (4350, 4700)),
    ("FeII", np.nan, (4350, 4700), (5050, 5550)),
    ("SIIW", np.nan, (5100, 5300), (5450, 5700)),
    ("SiII5972", 5971.85, (5400, 5700), (5750, 6000)),
    ("SiII6355", 6355.21, (5750, 6060), (6200, 6600)),
    ("OI7773", 7773.37, (6800, 7450), (7600, 8000)),
    ("CaIIIR", 8578.75, (7500, 8100), (8200, 8900))]}


@dataclass(frozen=True)
class LineMeasure:
    """Of a light curve, each has an axis of time. NaN where there is no light."""
    velocity: Quantity  # of the deepest point, towards the observer
    width: Quantity  # the pseudo-equivalent width
    depth: Array  # as a share of the pseudo-continuum


def named_feature(name: str) -> Feature:
    """Blanks and case do not count: "Si II 6355" will do."""
    for key, feature in FEATURES.items():
        if key.lower() == "".join(filter(str.isalnum, name)).lower():
            return feature
    raise InputError(f"{name}: is none of the features {' '.join(FEATURES)}; give your own as "
                     "NAME=REST,BLUE_MIN,BLUE_MAX,RED_MIN,RED_MAX")


def touching_points(angstroms: Array, flux: Array, feature: Feature) -> tuple[int, int]:
    """Where a straight line that is lowered onto both windows comes to rest."""
    blue = np.flatnonzero((angstroms >= feature.blue[0]) & (angstroms < feature.blue[1]))
    red = np.flatnonzero((angstroms >= feature.red[0]) & (angstroms <= feature.red[1]))
    if not (len(blue) and len(red)):
        raise InputError(f"{feature.name}: a window is narrower than the {COARSEST_STEP} km/s of the grid")
    left, right = -1, red[-1]
    # Each turn raises the line between the windows, so no point comes twice.
    for _ in blue:
        steepest = blue[np.argmin((flux[right] - flux[blue]) / (angstroms[right] - angstroms[blue]))]
        if steepest == left:
            break
        left = steepest
        right = red[np.argmax((flux[red] - flux[left]) / (angstroms[red] - angstroms[left]))]
    return left, right


def measure_trough(angstroms: Array, flux: Array, feature: Feature) -> tuple[float, float, float]:
    """The wavelength of the deepest point, the pseudo-equivalent width and the depth, on an even grid in ln λ."""
    left, right = touching_points(angstroms, flux, feature)
    if not min(flux[left], flux[right]) > 0:
        return np.nan, np.nan, np.nan
    inside = angstroms[left:right + 1]
    depths = 1 - flux[left:right + 1] / np.interp(inside, inside[[0, -1]], flux[[left, right]])
    width, deepest = float(np.diff(inside) @ (depths[1:] + depths[:-1]) / 2), int(np.argmax(depths))
    if depths[deepest] < LEAST_DEPTH:
        return np.nan, width, depths[deepest]
    before, at, after = depths[deepest - 1:deepest + 2]
    vertex = deepest + (before - after) / (2 * (before - 2 * at + after))
    return float(np.interp(vertex, np.arange(len(inside)), inside)), width, at


def resampled(angstroms: Array, spectra: Array, feature: Feature, smoothing: float) -> tuple[Array, Array]:
    """Around the feature, on an even grid in ln λ, through a quadratic Savitzky-Golay filter so many km/s wide."""
    from scipy.signal import savgol_filter
    margin = 1 + smoothing / LIGHT_SPEED
    ends = np.clip([feature.blue[0] / margin, feature.red[1] * margin], angstroms[0], angstroms[-1])
    span = LIGHT_SPEED * np.log(ends[1] / ends[0])
    # No coarser than the spectrum, so that every point helps to average its noise.
    step = np.clip(span / (1 + np.diff(np.searchsorted(angstroms, ends))[0]), FINEST_STEP, COARSEST_STEP)
    grid = np.geomspace(ends[0], ends[1], int(span / step) + 2)
    values = np.array([np.interp(grid, angstroms, spectrum) for spectrum in spectra])
    window = 2 * int(smoothing / step / 2) + 1
    return grid, savgol_filter(values, window, 2, mode="nearest") if window > 3 else values


def measure_line(wavelength: Quantity, flux: Quantity, feature: Feature | str, smoothing: Quantity = USUAL_SMOOTHING,
                 source: str = "the spectrum") -> LineMeasure:
    """`wavelength` ascends, in the rest frame. `flux` is a flux or a luminosity per wavelength, on its last axis."""
    feature = named_feature(feature) if isinstance(feature, str) else feature
    angstroms, width = wavelength.to_value(u.AA), smoothing.to_value(u.km / u.s)
    if not 0 <= width <= 20000:
        raise InputError(f"the smoothing must be from 0 to 20000 km/s, not {width:g}")
    if not feature.is_within(angstroms):
        raise InputError(f"{feature.name}: the feature spans {feature.blue[0]:g} to {feature.red[1]:g} Å, but {source} "
                         f"only {angstroms[0]:g} to {angstroms[-1]:g} Å")
    for gap in steps_across_gaps(angstroms):
        if angstroms[gap] < feature.red[1] and angstroms[gap + 1] > feature.blue[0]:
            warn(f"{feature.name}: {source} has a gap from {angstroms[gap]:g} to {angstroms[gap + 1]:g} Å")
    grid, spectra = resampled(angstroms, flux.value.reshape(-1, len(angstroms)), feature, width)
    troughs = np.array([measure_trough(grid, spectrum, feature) for spectrum in spectra])
    deepest, equivalent_width, depth = troughs.T.reshape(3, *flux.shape[:-1])
    squared = (deepest / feature.rest)**2
    return LineMeasure(LIGHT_SPEED * (1 - squared) / (1 + squared) * u.km / u.s, equivalent_width * u.AA, depth)

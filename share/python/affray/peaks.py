"""A light curve's rise time, peak and decline."""
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .files import Array, warn

DECLINE_DAYS = 15
# Of the time. Longer steps miss the shoulders of a Type Ia's curves.
LONGEST_STEP = 0.3


@dataclass(frozen=True)
class Peak:
    """NaN where the curve does not tell."""
    rise_time: float  # days from the explosion to the peak
    magnitude: float
    delta_m15: float  # the fading in the 15 days after the peak


def through_samples(days: Array, magnitudes: Array) -> Callable[[float | Array], Array]:
    """A cubic spline in ln t, through the times with light. NaN beyond them."""
    from scipy.interpolate import CubicSpline
    lit = np.isfinite(magnitudes)
    if lit.sum() < 2:
        return lambda time: np.full(np.shape(time), np.nan)
    spline = CubicSpline(np.log(days[lit]), magnitudes[lit], extrapolate=False)
    return lambda time: np.asarray(spline(np.log(time)))


def time_of_peak(days: Array, magnitudes: Array, name: str) -> float:
    """Of the brightest maximum between the ends. An end may be brighter, as in the cooling after a shock."""
    middle = magnitudes[1:-1]
    maxima = 1 + np.flatnonzero((middle < magnitudes[:-2]) & (middle <= magnitudes[2:]))
    span = f"between {days[0]:g} and {days[-1]:g} d"
    if not len(maxima):
        warn(f"{name} has no peak {span}")
        return np.nan
    best = maxima[np.argmin(magnitudes[maxima])]
    if magnitudes.min() < magnitudes[best]:
        warn(f"{name} is brighter at its first or last time than at its peak {span}")
    near = np.linspace(days[best - 1], days[best + 1], 4001)
    curve = through_samples(days, magnitudes)(near)
    return float(near[np.nanargmin(curve)]) if np.isfinite(curve).any() else np.nan


def read_at(days: Array, magnitudes: Array, rise_time: float, name: str) -> Peak:
    """Of a colour too, given the rise time of one of its bands."""
    if rise_time + DECLINE_DAYS > days[-1]:
        warn(f"{name} ends at {days[-1]:g} d, less than {DECLINE_DAYS} days after its peak, so it has no Δm15")
    times = np.array([rise_time, rise_time + DECLINE_DAYS])
    after = np.searchsorted(days, times[times <= days[-1]])
    if np.any(days[after] > (1 + LONGEST_STEP) * days[after - 1]):
        warn(f"{name} has steps of over {LONGEST_STEP:.0%} in time where it is read; ask for more times")
    at_peak, later = through_samples(days, magnitudes)(times)
    return Peak(rise_time, float(at_peak), float(later - at_peak))


def find_peak(days: Array, magnitudes: Array, name: str = "the light curve") -> Peak:
    """`days` ascend from the explosion. The curve must be smooth: it is interpolated, and not fitted."""
    return read_at(days, magnitudes, time_of_peak(days, magnitudes, name), name)

"""What observers measure, against their polar angle."""
from collections.abc import Callable, Mapping, Sequence

import numpy as np
from astropy import units as u
from matplotlib.axes import Axes

from ..files import InputError
from ..lines import USUAL_SMOOTHING, Feature, measure_line
from ..observation import Sightline
from ..photometer import Photometer
from ..result import Result
from .light_curves import line_labels, magnitude_label
from .spectra import literal
from .views import add_key, views_of_results

# Gives one value for each panel.
Measure = Callable[[Result, int], Sequence[float]]
# Of a panel, relative to its values: rounding errors must not look like a trend.
LEAST_RANGE = 1e-3


def draw_against_angle(panels: Sequence[Axes], results: Mapping[str, Result], measure: Measure,
                       labels: Sequence[str]) -> None:
    """Observers at one θ and several φ stand above each other."""
    views = views_of_results(results, None)
    for view in views:
        if not len(theta := view.result.theta.to_value(u.deg)):
            raise InputError(f"{view.result.path}: it has no observers; run it with the section 'observers'")
        values = np.array([measure(view.result, observer) for observer in range(len(theta))], dtype=float)
        for axes, column in zip(panels, values.T):
            axes.plot(theta, column, "o", markersize=4, color=view.colour, label=view.label if len(views) > 1 else None,
                      clip_on=False)
    for axes, label in zip(panels, labels):
        axes.set(xlabel="θ of the observer (°)", ylabel=label, xlim=(0, 180), xticks=range(0, 181, 45))
        axes.ticklabel_format(axis="y", useOffset=False)
        least, most = axes.get_ylim()
        if most - least < (margin := LEAST_RANGE * abs(most)):
            axes.set_ylim(least - margin, most + margin)
    add_key(panels, views)


def draw_magnitudes_by_angle(panels: Sequence[Axes], results: Mapping[str, Result], photometer: Photometer,
                             sightline: Sightline | None = None) -> None:
    """Of results at one time. A panel for each band or colour."""
    def measure(result: Result, observer: int) -> list[float]:
        return list(map(float, photometer.magnitudes(result, observer, sightline).values()))
    labels = [magnitude_label(photometer, name, sightline) for name in photometer.terms]
    draw_against_angle(panels, results, measure, labels)
    for axes, terms in zip(panels, photometer.terms.values()):
        axes.yaxis.set_inverted(len(terms) == 1)


def draw_peaks_by_angle(panels: Sequence[Axes], results: Mapping[str, Result], photometer: Photometer,
                        sightline: Sightline | None = None) -> None:
    """Of light curves. Three panels for each band or colour: the rise time, the peak and Δm15."""
    def measure(result: Result, observer: int) -> list[float]:
        return [value for peak in photometer.peaks(result, observer, sightline).values()
                for value in (peak.rise_time, peak.magnitude, peak.delta_m15)]
    labels = [label for name, terms in photometer.terms.items() for label in (
        f"Rise time in {literal(terms[0])} (d)", f"{magnitude_label(photometer, name, sightline)} at peak",
        rf"$\Delta m_{{15}}$({literal(name)})")]
    draw_against_angle(panels, results, measure, labels)
    for axes, terms in zip(panels[1::3], photometer.terms.values()):
        axes.yaxis.set_inverted(len(terms) == 1)


def draw_lines_by_angle(panels: Sequence[Axes], results: Mapping[str, Result], feature: Feature,
                        smoothing: u.Quantity = USUAL_SMOOTHING) -> None:
    """Of results at one time. Two panels: the velocity and the pseudo-equivalent width."""
    def measure(result: Result, observer: int) -> list[float]:
        if result.times is not None:
            raise InputError(f"{result.path}: a line against the angle needs one time of this light curve; give --time")
        line = measure_line(result.wavelength, result.luminosity(observer), feature, smoothing, str(result.path))
        return [line.velocity.to_value(u.km / u.s), line.width.to_value(u.AA)]
    draw_against_angle(panels, results, measure, line_labels(feature))

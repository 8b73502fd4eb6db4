"""Curves against time. Observed points must be in days since the explosion, in the rest frame."""
from collections.abc import Mapping, Sequence

import numpy as np
from astropy import units as u
from matplotlib.axes import Axes

from ..curves.photometry import Series
from ..files import Array, warn
from ..lines import USUAL_SMOOTHING, Feature, measure_line
from ..observation import Sightline
from ..photometer import Photometer
from ..result import Result
from .spectra import COLOURS, literal
from .views import View, add_key

TIME_LABEL = "Days since the explosion"
MARKERS = "osD^v"
# Magnitudes of two bands that are taken so few days apart make a colour.
SAME_NIGHT = 0.3
# No fault of a model makes it differ from an observation by so many magnitudes.
LARGEST_OFFSET = 7
# Of the magnitudes that are shown: the first days may be fainter by far.
MOST_MAGNITUDES = 8
Points = Mapping[str, Series]  # by label


def days_of(result: Result) -> Array:
    return np.asarray(result.require_times("a curve against time").to_value(u.d))


def last_day(views: Sequence[View]) -> float:
    return 1.03 * max(days_of(view.result)[-1] for view in views)


def draw_points(axes: Axes, label: str, number: int, series: Series, until: float) -> None:
    shown = (series.time > 0) & (series.time <= until)
    axes.errorbar(series.time[shown], series.value[shown], np.nan_to_num(series.error[:, shown]), linestyle="none",
                  marker=MARKERS[number % len(MARKERS)], markersize=3, color=("0.35", "0.65")[number % 2],
                  elinewidth=0.6, label=literal(label), zorder=1.5)


def draw_bolometric(axes: Axes, views: Sequence[View], observed: Points | None = None) -> None:
    """With the deposited power, if the views are of one result."""
    curves = [view.result.bolometric(view.observer).to_value(u.erg / u.s) for view in views]
    for view, curve in zip(views, curves):
        axes.plot(days_of(view.result), curve, **view.style)
    for number, (label, series) in enumerate((observed or {}).items()):
        draw_points(axes, label, number, series, last_day(views))
    peak = axes.dataLim.ymax
    if all(view.result is views[0].result for view in views):
        axes.plot(days_of(views[0].result), views[0].result["light_curve/deposition"].to_value(u.erg / u.s), "--",
                  color="0.3", linewidth=1, label="deposited")
    axes.set(xlabel=TIME_LABEL, ylabel="$L$ (erg s$^{-1}$)", yscale="log", xlim=(0, last_day(views)))
    if peak > 0:
        axes.set_ylim(max(axes.dataLim.minposy, 1e-4 * peak) / 1.3, min(axes.dataLim.ymax, 10 * peak) * 1.3)
    add_key([axes], views)


def observed_colour(first: Series, second: Series) -> Series:
    """Each point of the first band, less the nearest of the second in the same night."""
    order = np.argsort(second.time)
    times = second.time[order]
    nearest = order[np.searchsorted((times[1:] + times[:-1]) / 2, first.time)]
    kept = abs(second.time[nearest] - first.time) <= SAME_NIGHT
    return Series(first.time[kept], (first.value - second.value[nearest])[kept],
                  np.hypot(first.error, second.error[:, nearest])[:, kept])


def warn_if_far(label: str, series: Series, days: Array, model: Array) -> None:
    shown = (series.time >= days[0]) & (series.time <= days[-1])
    offsets = series.value[shown] - np.interp(series.time[shown], days, model)
    if shown.any() and abs(np.median(offsets)) > LARGEST_OFFSET:
        warn(f"{label}: its magnitudes lie far from the model's; apparent ones need --distance, and absolute ones none")


def draw_bands(panels: Sequence[Axes], views: Sequence[View], photometer: Photometer,
               sightline: Sightline | None = None, observed: Mapping[str, Points] | None = None) -> None:
    """A panel for each band or colour of the photometer. `observed` holds each file's magnitudes by band."""
    readings = [photometer.magnitudes(view.result, view.observer, sightline) for view in views]
    for axes, (name, terms) in zip(panels, photometer.terms.items()):
        for view, reading in zip(views, readings):
            axes.plot(days_of(view.result), reading[name], **view.style)
        for number, (label, bands) in enumerate((observed or {}).items()):
            if all(term in bands for term in terms):
                series = bands[name] if len(terms) == 1 else observed_colour(*(bands[term] for term in terms))
                warn_if_far(label, series, days_of(views[-1].result), readings[-1][name])
                draw_points(axes, label, number, series, last_day(views))
        axes.set(xlabel=TIME_LABEL, ylabel=magnitude_label(photometer, name, sightline), xlim=(0, last_day(views)))
        if len(terms) == 1:
            brightest, faintest = axes.dataLim.intervaly
            if np.isfinite(brightest):
                faintest = min(faintest, brightest + MOST_MAGNITUDES)
                axes.set_ylim(faintest + 0.2, brightest - 0.2)
    add_key(panels, views)


def magnitude_label(photometer: Photometer, name: str, sightline: Sightline | None) -> str:
    terms = photometer.terms[name]
    if len(terms) > 1:
        return literal(" − ".join(terms))
    return f"{'Apparent' if sightline else 'Absolute'} {literal(name)} (mag)"


def draw_lines(panels: Sequence[Axes], views: Sequence[View], feature: Feature,
               smoothing: u.Quantity = USUAL_SMOOTHING) -> None:
    """A feature's velocity and its pseudo-equivalent width, in two panels."""
    for view in views:
        days, result = days_of(view.result), view.result
        line = measure_line(result.wavelength, result.luminosity(view.observer), feature, smoothing, str(result.path))
        panels[0].plot(days, line.velocity.to_value(u.km / u.s), **view.style)
        panels[1].plot(days, line.width.to_value(u.AA), **view.style)
    for axes, label in zip(panels, line_labels(feature)):
        axes.set(xlabel=TIME_LABEL, ylabel=label, xlim=(0, last_day(views)))
    add_key(panels, views)


def line_labels(feature: Feature) -> tuple[str, str]:
    return f"{literal(feature.name)} velocity (km/s)", f"{literal(feature.name)} pEW (Å)"


def draw_account(axes: Axes, result: Result) -> None:
    """Katz's integrals, as shares of the heat. The light that escaped and that still stored add up to 1."""
    result.require_times("the account over time")
    days, heat, escaped, stored = (result[f"light_curve/account/{name}"].value
                                   for name in ("time", "heat", "escaped", "stored"))
    heated = heat > 0
    for colour, label, part in ((COLOURS[0], "escaped", escaped), (COLOURS[1], "stored", stored),
                                ("black", "both", escaped + stored)):
        axes.plot(days[heated], part[heated] / heat[heated], color=colour, linewidth=1.3, label=label)
    axes.set(xlabel=TIME_LABEL, ylabel=r"Share of $\int t\,Q\,dt$", xlim=(0, days[-1]))
    axes.legend(frameon=False, loc="center right")

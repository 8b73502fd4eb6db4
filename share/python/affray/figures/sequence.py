"""A light curve's spectra, one below the other."""
from collections.abc import Sequence

import numpy as np
from astropy import units as u
from matplotlib.axes import Axes

from ..files import InputError
from ..observation import FLUX_UNIT, Sightline
from ..result import Result
from .axes import lift, shown_values
from .light_curves import days_of
from .spectra import Spectra, broken_at_gaps, label_spectrum, observed_peak
from .views import View, add_key

USUAL_COUNT = 8
USUAL_OFFSET = 0.8


def usual_times(result: Result) -> list[float]:
    days = days_of(result)
    return list(days[np.unique(np.linspace(0, len(days) - 1, USUAL_COUNT).round().astype(int))])


def draw_sequence(axes: Axes, views: Sequence[View], times: Sequence[float], sightline: Sightline | None = None,
                  observed: Spectra | None = None, span: tuple[float, float] | None = None,
                  offset: float = USUAL_OFFSET, is_log: bool = False) -> None:
    """`times` are in days. All curves of one time are divided by the models' peak; `observed` has one for each time."""
    if observed and (len(observed) != len(times) or not sightline):
        raise InputError("observed spectra under a light curve need a distance, and one --time for each, in order")
    stretch = 1 + (sightline.redshift if sightline else 0)
    reach = stretch * np.concatenate([view.result.wavelength.to_value(u.AA) for view in views])
    label_spectrum(axes, reach, 1, is_flux=bool(sightline))
    axes.set(xlim=span or (reach.min(), reach.max()), ylabel=rf"${'F' if sightline else 'L'}_\lambda$ over its peak")
    groups, labels = [], []
    for number, time in enumerate(times):
        moments = [view.result.at(time) for view in views]
        spectra = [sightline.observe(moment, view.observer) if sightline
                   else (moment.wavelength, moment.luminosity(view.observer)) for view, moment in zip(views, moments)]
        lines = [axes.plot(wavelength.value, values.value, **{**view.style, "linewidth": min(view.linewidth, 1)})[0]
                 for view, (wavelength, values) in zip(views, spectra)]
        peak = max(shown_values(axes, line).max(initial=0) for line in lines) or 1
        if observed:
            name, (wavelength, flux) = list(observed.items())[number]
            observed_peak(name, wavelength.value, flux.to_value(FLUX_UNIT), {"": spectra[-1]})
            lines += axes.plot(*broken_at_gaps(wavelength.value, flux.to_value(FLUX_UNIT)), color="0.6", linewidth=1,
                               zorder=1.5, label="observed")
        for line in lines:
            line.set_ydata(line.get_ydata() / peak)
        groups.append(lines)
        labels.append(f"{moments[0].time:.3g}")
    lift(axes, groups, offset, is_log)
    for label, (line, *_) in zip(labels, groups):
        if len(values := shown_values(axes, line)):
            axes.annotate(label, (1, values[-1]), (4, 0), axes.get_yaxis_transform(), "offset points", va="center",
                          fontsize="small")
    add_key([axes], views, loc="upper right")

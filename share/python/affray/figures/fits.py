"""Observed points under a fitted model, with the residuals."""
from collections.abc import Sequence

from matplotlib.figure import Figure

from ..files import Array
from ..fitting.data import Points
from .spectra import COLOURS, label_spectrum, literal


def draw_fit(comparisons: Sequence[tuple[Points, Array]]) -> Figure:
    figure = Figure(figsize=(9, 4 * len(comparisons)), dpi=130, layout="constrained")
    panels = figure.subplots(2 * len(comparisons), height_ratios=[3, 1] * len(comparisons))
    for (points, model), above, below in zip(comparisons, panels[::2], panels[1::2]):
        unit = 1.0 if points.band else label_spectrum(above, points.place, points.value.max(), is_flux=True)
        if points.band:
            above.set(xlabel="Days since the explosion", ylabel=literal(points.band))
            above.invert_yaxis()
        above.errorbar(points.place, points.value / unit, points.error / unit, fmt=".", color="0.55", markersize=3,
                       elinewidth=0.4, label=literal(points.label), zorder=1)
        above.plot(points.place, model / unit, color=COLOURS[0], label="best fit")
        above.legend(frameon=False)
        below.sharex(above)
        below.axhline(0, color="0.8", linewidth=0.8)
        below.plot(points.place, (points.value - model) / points.error, ".", color=COLOURS[1], markersize=3)
        below.set(xlabel=above.get_xlabel(), ylabel="Residual (σ)")
        above.set_xlabel("")
    return figure

"""Changes to axes whose curves are drawn."""
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import AutoLocator, LogLocator, NullFormatter

# The ultraviolet of a cool spectrum falls without end.
MOST_DECADES = 4


def use_log_x(axes: Axes) -> None:
    least, most = axes.get_xlim()
    least = least if least > 0 else axes.dataLim.minposx / 1.1
    axes.set(xscale="log", xlim=(least, most))
    if most < 1e3 * least:
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5) if most > 12 * least else range(1, 10)),
                       major_formatter="{x:g}", minor_formatter=NullFormatter())
    if most < 2 * least:
        axes.xaxis.set_major_locator(AutoLocator())


def shown_values(axes: Axes, line: Line2D) -> np.ndarray:
    (least, most), (x, y) = axes.get_xlim(), np.asarray(line.get_data(), dtype=float)
    return y[(x >= least) & (x <= most) & (y > 0)]


def use_log_y(axes: Axes) -> None:
    """Down to the faintest point that is shown, but to no more than MOST_DECADES below the peak of its curve."""
    curves = [values for line in axes.lines if len(values := shown_values(axes, line))]
    top = max((curve.max() for curve in curves), default=axes.get_ylim()[1])
    bottom = min((max(curve.min(), curve.max() / 10**MOST_DECADES) for curve in curves), default=top / 10**MOST_DECADES)
    axes.set_ylim(bottom / 1.2, top * 1.5)
    axes.set_yscale("log")


def lift(axes: Axes, groups: Sequence[Sequence[Line2D]], offset: float, is_log: bool = False) -> None:
    """Sets each group of curves above the next: by `offset` times the highest peak, or by so many decades."""
    peak = max((shown_values(axes, line).max(initial=0) for group in groups for line in group), default=0)
    for level, group in enumerate(reversed(groups)):
        for line in group:
            values = np.asarray(line.get_ydata())
            line.set_ydata(values * 10**(level * offset) if is_log else values + level * offset * peak)
    top = max((shown_values(axes, line).max(initial=0) for group in groups for line in group), default=0)
    axes.set_ylim(0, 1.06 * top or None)
    if offset and len(groups) > 1:
        axes.set_ylabel(axes.get_ylabel() + (" × constant" if is_log else " + constant"))

"""Which curves a panel holds, and their colours: one for each observer of a result, or one for each result."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize

from ..result import Result
from .spectra import COLOURS, MOST_IN_LEGEND, direction_label, literal

POLAR_ANGLES = Normalize(0, 180)


@dataclass(frozen=True)
class View:
    result: Result
    observer: int | None
    colour: Any
    label: str | None = None
    linewidth: float = 1.3

    @property
    def style(self) -> dict[str, Any]:
        return {"color": self.colour, "linewidth": self.linewidth, "label": self.label}


def looks_alike_from_everywhere(result: Result) -> bool:
    return all(np.allclose(result.luminosity(observer).value, result.luminosity().value, rtol=1e-5, atol=0)
               for observer in range(len(result.theta)))


def views_of_results(results: Mapping[str, Result], observer: int | None) -> list[View]:
    """A long batch has only some of its members in the legend."""
    named = np.linspace(0, len(results) - 1, MOST_IN_LEGEND).round()
    return [View(result, observer,
                 COLOURS[number] if len(results) <= len(COLOURS) else colormaps["viridis"](number / len(results)),
                 literal(label) + ("" if result.converged else " (not converged)") if number in named else None)
            for number, (label, result) in enumerate(results.items())]


def views_of(results: Mapping[str, Result], observer: int | None = None) -> list[View]:
    """Many observers are coloured by their polar angle, under their mean."""
    result = next(iter(results.values()))
    if len(results) > 1 or observer is None and looks_alike_from_everywhere(result):
        return views_of_results(results, observer)
    observers = range(len(result.theta)) if observer is None else [observer]
    if len(observers) <= len(COLOURS):
        result.luminosity(observer)
        return [View(result, index, colour, direction_label(result, index))
                for index, colour in zip(observers, COLOURS)]
    return [*(View(result, index, colormaps["viridis"](POLAR_ANGLES(result.theta.value[index])), linewidth=0.5)
              for index in observers), View(result, None, "black", "mean")]


def add_key(panels: Sequence[Axes], views: Sequence[View], **placement: Any) -> None:
    """One legend for the panels, and a bar for colours that stand for angles."""
    entries = {label: handle for axes in panels for handle, label in zip(*axes.get_legend_handles_labels())}
    if entries:
        panels[0].legend(entries.values(), entries, frameon=False, fontsize="small", **placement)
    if any(view.observer is not None and view.label is None for view in views) and views[-1].observer is None:
        panels[0].figure.colorbar(ScalarMappable(POLAR_ANGLES, "viridis"), ax=list(panels), pad=0.02,
                                  label="θ of the observer (°)", ticks=range(0, 181, 45))

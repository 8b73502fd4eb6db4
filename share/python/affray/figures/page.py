"""Stacks the panels of `affray plot`."""
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ..files import InputError
from ..observation import Sightline
from ..result import Result
from .gas import PLANES, draw_images, draw_slices
from .spectra import (Marks, Spectra, draw_comparison, draw_convergence, draw_observed, draw_shares, draw_spectra,
                      drawable, literal, mark_lines)

KINDS = ("spectra", "shares", "images", "temperature", "convergence")
MOST_IMAGES = 4
Row = tuple[float, Callable[[SubFigure], None]]  # its height in inches, and what draws it


@dataclass
class Page:
    results: Mapping[str, Result]  # by label
    observer: int | None = None
    sightline: Sightline | None = None
    observed: Spectra = field(default_factory=dict)
    marks: Marks = ()
    span: tuple[float, float] | None = None  # of the wavelengths shown, in Å

    def usual_kinds(self) -> list[str]:
        first = next(iter(self.results.values()))
        groups = {"shares": "shares/mean" if self.observer is None else "shares/observers", "images": "images"}
        is_overview = len(self.results) == 1 and not self.sightline
        return ["spectra", *(kind for kind, group in groups.items() if is_overview and group in first)]

    def _spectra(self, row: SubFigure) -> None:
        axes = row.subplots()
        if self.sightline:
            draw_observed(axes, {label: self.sightline.observe(result, self.observer)
                                 for label, result in self.results.items()}, self.observed)
        elif len(self.results) > 1:
            draw_comparison(axes, self.results, self.observer)
        else:
            draw_spectra(axes, next(iter(self.results.values())), self.observer)
        self._finish(axes)

    def _shares(self, result: Result, with_marks: bool, row: SubFigure) -> None:
        axes = row.subplots()
        draw_shares(axes, result, self.observer, self.sightline, self.observed)
        self._finish(axes, with_marks)

    def _finish(self, axes: Axes, with_marks: bool = True) -> None:
        if self.span:
            shortest, longest = axes.get_xlim()
            if self.span[0] >= longest or self.span[1] <= shortest:
                raise InputError(f"the range lies outside the spectrum's {shortest:g} to {longest:g} Å")
            if self.span[1] <= 12 * self.span[0]:
                axes.set_xscale("linear")
            axes.set_xlim(self.span)
        if with_marks:
            mark_lines(axes, self.marks, self.sightline)

    def _images(self, result: Result, band: int, row: SubFigure) -> None:
        count = min(len(result.theta), MOST_IMAGES) if self.observer is None else 1
        draw_images(row.subplots(1, count, sharey=True, squeeze=False)[0], result, band, self.observer or 0)

    def _rows_of(self, result: Result, kind: str, with_marks: bool) -> list[Row]:
        if kind == "shares":
            return [(3.2, partial(self._shares, result, with_marks))]
        if kind == "convergence":
            return [(3.2, lambda row: draw_convergence(row.subplots(), result))]
        if kind == "images":
            if "images" not in result:
                raise InputError(f"{result.path}: it has no images; run it with the section 'images'")
            return [(2.8, partial(self._images, result, band)) for band in range(len(result["images/band"]))]
        return [(2.7, lambda row: draw_slices(row.subplots(1, len(PLANES)), result, kind))]

    def draw(self, kinds: Sequence[str], title: str = "", width: float = 9) -> Figure:
        """A kind that is not in KINDS names a dataset of structure/ to slice. All but spectra are drawn per result."""
        rows: list[tuple[str, Row]] = []
        for kind in kinds:
            if kind == "spectra":
                rows.append(("", (4.2, self._spectra)))
                continue
            for label, result in self.results.items():
                result.luminosity(self.observer)
                rows += [(label if len(self.results) > 1 else "", row)
                         for row in self._rows_of(result, kind, with_marks="spectra" not in kinds)]
        heights = [height * (width / 9)**0.5 for _, (height, _) in rows]
        if sum(heights) > 100:
            raise InputError(f"{len(rows)} rows of panels are too many for one figure; name fewer results")
        figure = Figure(figsize=(width, sum(heights)), dpi=130, layout="constrained")
        places = figure.subfigures(len(rows), 1, height_ratios=heights, squeeze=False)[:, 0]
        for place, (label, (_, draw)) in zip(places, rows):
            draw(place)
            if label:
                place.suptitle(literal(label))
        if len(self.results) == 1 and not next(iter(self.results.values())).converged:
            title += " (not converged)"
        if title:
            figure.suptitle(drawable(title))
        return figure

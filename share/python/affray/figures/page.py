"""Stacks the panels of `affray plot`."""
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from astropy.units import Quantity
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from ..bands import bundled_band, is_bundled
from ..curves.photometry import Photometry
from ..files import InputError, warn
from ..lines import USUAL_SMOOTHING, Feature, named_feature
from ..observation import Sightline, is_covered
from ..photometer import Photometer
from ..polarisation import Polarisation
from ..result import Result
from .angles import draw_lines_by_angle, draw_magnitudes_by_angle, draw_peaks_by_angle
from .axes import lift, use_log_x, use_log_y
from .gas import PLANES, draw_images, draw_line_depths, draw_profile, draw_slices, is_radial
from .light_curves import draw_account, draw_bands, draw_bolometric, draw_lines
from .polarisation import Sky, draw_polarisation, draw_polarisation_map, draw_qu_planes, polarised_views
from .sequence import USUAL_OFFSET, draw_sequence, usual_times
from .spectra import (Marks, Spectra, draw_comparison, draw_convergence, draw_observed, draw_shares, draw_spectra,
                      drawable, literal, mark_lines, one_spectrum)
from .views import views_of

KINDS = ("spectra", "shares", "images", "temperature", "convergence", "bolometric", "bands", "lines", "angles",
         "account", "polarisation", "qu", "sky", "depths")
MOST_IMAGES = 4
MOST_COLUMNS = 3
Row = tuple[float, Callable[[SubFigure], None]]  # its height in inches, and what draws it


def panel_grid(count: int, draw: Callable[[list[Axes]], None]) -> Row:
    columns = 2 if count == 4 else min(count, MOST_COLUMNS)
    rows = -(-count // columns)
    return 2.9 * rows, lambda place: draw([place.add_subplot(rows, columns, number + 1) for number in range(count)])


@dataclass
class Page:
    results: Mapping[str, Result]  # by label
    observer: int | None = None
    sightline: Sightline | None = None
    observed: Spectra = field(default_factory=dict)
    marks: Marks = ()
    span: tuple[float, float] | None = None  # of the wavelengths shown, in Å
    times: Sequence[float] = ()  # in days: the spectra to take from light curves
    photometer: Photometer | None = None
    photometry: Mapping[str, Photometry] = field(default_factory=dict)  # by label, in days since the explosion
    features: Sequence[Feature] = ()
    smoothing: Quantity = field(default_factory=USUAL_SMOOTHING.copy)
    log: str = ""  # the logarithmic axes: x, y or xy
    offset: float | None = None  # between spectra, as for lift()
    sky: Sky = Sky()
    observed_polarisation: Mapping[str, Polarisation] = field(default_factory=dict)  # by label

    @cached_property
    def _moments(self) -> Mapping[str, Result]:
        """The results, with each light curve at its time if there is just one."""
        if len(self.times) != 1:
            return self.results
        return {label: result if result.times is None else result.at(self.times[0])
                for label, result in self.results.items()}

    @property
    def _spans_time(self) -> bool:
        return all(result.times is not None for result in self._moments.values())

    @property
    def _stretch(self) -> float:
        return 1 + (self.sightline.redshift if self.sightline else 0)

    def _usual_bands(self) -> list[str]:
        """Those that the results cover, of the photometry's or else of UBVRI."""
        observed = [name for photometry in self.photometry.values() for name in photometry.bands]
        bands = [bundled_band(name) for name in dict.fromkeys(observed or "UBVRI") if is_bundled(name)]
        return [band.name for band in sorted(bands, key=lambda band: band.wavelength[0])
                if all(is_covered(self._stretch * result.wavelength, band) for result in self.results.values())]

    def usual_kinds(self) -> list[str]:
        first = next(iter(self.results.values()))
        is_curve = all(result.times is not None for result in self.results.values())
        asked = {"bolometric": any(photometry.bolometric for photometry in self.photometry.values()),
                 "bands": self.photometer and is_curve or any(points.bands for points in self.photometry.values()),
                 "lines": self.features and self._spans_time,
                 "spectra": (self.times or self.observed or self.marks or self.span) and is_curve
                 or (self.photometer or self.features) and not self._spans_time,
                 "angles": self.photometer and not is_curve or self.features and not self._spans_time}
        is_polarised = not self._spans_time and all(result.is_polarised for result in self.results.values())
        if self.observed_polarisation:
            return ["spectra", "polarisation", "qu"]
        if any(asked.values()):
            return [kind for kind, is_asked in asked.items() if is_asked] + ["polarisation"] * (
                is_polarised and bool(asked["spectra"]) and is_curve)
        if is_curve:
            return ["bolometric", *["bands"] * bool(self._usual_bands()), "spectra"]
        groups = {"shares": "shares/mean" if self.observer is None else "shares/observers", "images": "images",
                  "depths": "strongest_lines"}
        is_overview = len(self.results) == 1 and not self.sightline
        return ["spectra", *["polarisation"] * is_polarised,
                *(kind for kind, group in groups.items() if is_overview and group in first)]

    def _spectra(self, row: SubFigure) -> None:
        axes, results = row.subplots(), self._moments
        for result in results.values():
            one_spectrum(result, self.observer)
        if self.sightline:
            draw_observed(axes, {label: self.sightline.observe(result, self.observer)
                                 for label, result in results.items()}, self.observed)
        elif len(results) > 1:
            draw_comparison(axes, results, self.observer)
        else:
            draw_spectra(axes, next(iter(results.values())), self.observer)
        if times := {f"{result.time:.3g}": None for result in results.values() if result.time is not None}:
            axes.text(0.01, 0.98, ", ".join(list(times)[:3]), transform=axes.transAxes, va="top")
        self._finish(axes, offset=self.offset)

    def _polarisation(self, row: SubFigure) -> None:
        panels = row.subplots(2, 1, sharex=True, height_ratios=(3, 2))
        draw_polarisation(panels, polarised_views(self._moments, self.observer), self.sky, self.observed_polarisation)
        for axes in panels:
            axes.set_xlim(self.span)
        self._scale(panels)

    def _qu_planes(self, row: SubFigure) -> None:
        views = polarised_views(self._moments, self.observer)[:MOST_COLUMNS]
        draw_qu_planes(row.subplots(1, len(views), squeeze=False)[0], views, self.sky, self.observed_polarisation,
                       self.span)

    def _sequence(self, times: Sequence[float], row: SubFigure) -> None:
        axes = row.subplots()
        draw_sequence(axes, views_of(self.results, self.observer), times, self.sightline, self.observed, self.span,
                      USUAL_OFFSET if self.offset is None else self.offset, "y" in self.log)
        self._finish(axes)

    def _shares(self, result: Result, with_marks: bool, row: SubFigure) -> None:
        axes = row.subplots()
        draw_shares(axes, result, self.observer, self.sightline, self.observed)
        self._finish(axes, with_marks)

    def _finish(self, axes: Axes, with_marks: bool = True, offset: float | None = None) -> None:
        if self.span:
            reach = self._stretch * np.concatenate([result.wavelength.value for result in self.results.values()])
            shortest, longest = reach.min(), reach.max()
            if self.span[0] >= longest or self.span[1] <= shortest:
                raise InputError(f"the range lies outside the spectrum's {shortest:g} to {longest:g} Å")
            if self.span[1] <= 12 * self.span[0]:
                axes.set_xscale("linear")
            axes.set_xlim(self.span)
        if offset:
            lift(axes, [[line] for line in axes.lines], offset, "y" in self.log)
        self._scale([axes], self.log)
        if with_marks:
            mark_lines(axes, self.marks, self.sightline)

    def _scale(self, panels: Sequence[Axes], allowed: str = "x") -> None:
        for axes in panels:
            for axis, use_log in (("x", use_log_x), ("y", use_log_y)):
                if axis in self.log and axis in allowed:
                    use_log(axes)

    def _in_time(self, draw: Callable[[list[Axes]], None]) -> Callable[[list[Axes]], None]:
        def draw_and_scale(panels: list[Axes]) -> None:
            draw(panels)
            self._scale(panels)
        return draw_and_scale

    def _photometer(self) -> Photometer:
        if not (self.photometer or self._usual_bands()):
            raise InputError("the wavelengths cover none of the usual bands; name one with --band, or widen them")
        return self.photometer or Photometer(self._usual_bands())

    def _bands(self) -> Row:
        photometer, observed = self._photometer(), {label: points.bands for label, points in self.photometry.items()}
        for label, bands in observed.items():
            if not self.photometer and (others := [name for name in bands if name not in photometer.terms]):
                warn(f"{label}: {' '.join(others[:20])} are left out, being no bundled bands within the wavelengths")
        return panel_grid(len(photometer.terms), self._in_time(lambda panels: draw_bands(
            panels, views_of(self.results, self.observer), photometer, self.sightline, observed)))

    def _angles(self) -> list[Row]:
        rows = [panel_grid(2, partial(draw_lines_by_angle, results=self._moments, feature=feature,
                                      smoothing=self.smoothing)) for feature in self.features]
        if self.features and not self.photometer:
            return rows
        photometer = self._photometer()
        if not self._spans_time:
            for result in self._moments.values():
                one_spectrum(result, None)
        count, draw = (3, draw_peaks_by_angle) if self._spans_time else (1, draw_magnitudes_by_angle)
        return [panel_grid(count * len(photometer.terms),
                           lambda panels: draw(panels, self._moments, photometer, self.sightline)), *rows]

    def _shared_rows(self, kind: str) -> list[Row]:
        """Those that hold all the results at once. Empty if this kind is drawn for each result."""
        if kind == "spectra" and self._spans_time:
            times = self.times or usual_times(next(iter(self.results.values())))
            return [(max(4.2, 0.7 * len(times)), partial(self._sequence, times))]
        if kind == "spectra":
            return [(4.2, self._spectra)]
        if kind in ("polarisation", "qu"):
            return [(3.4, self._polarisation) if kind == "polarisation" else (2.9, self._qu_planes)]
        if kind == "bolometric":
            observed = {label: points.bolometric for label, points in self.photometry.items() if points.bolometric}
            return [(3.6, panel_grid(1, self._in_time(lambda panels: draw_bolometric(
                panels[0], views_of(self.results, self.observer), observed)))[1])]
        if kind == "lines":
            return [panel_grid(2, self._in_time(partial(draw_lines, views=views_of(self.results, self.observer),
                                                        feature=feature, smoothing=self.smoothing)))
                    for feature in self.features or [named_feature("SiII6355")]]
        return [self._bands()] if kind == "bands" else self._angles() if kind == "angles" else []

    def _images(self, result: Result, band: int, row: SubFigure) -> None:
        count = min(len(result.theta), MOST_IMAGES) if self.observer is None else 1
        draw_images(row.subplots(1, count, sharey=True, squeeze=False)[0], result, band, self.observer or 0)

    def _rows_of(self, label: str, kind: str, with_marks: bool) -> list[Row]:
        result, whole = self._moments[label], self.results[label]
        if kind == "shares":
            return [(4.8 if "shares/absorbed" in result else 3.2, partial(self._shares, result, with_marks))]
        if kind == "depths":
            return [(3.2, lambda row: draw_line_depths(row.subplots(), result))]
        if kind == "sky":
            return [(4, lambda row: draw_polarisation_map(row.subplots(), result, self.span))]
        if kind == "convergence":
            return [(3.2, lambda row: draw_convergence(row.subplots(), result))]
        if kind == "account":
            return [panel_grid(1, self._in_time(lambda panels: draw_account(panels[0], whole)))]
        if kind == "images":
            if "light_curve" in result and "images" not in result:
                raise InputError(f"{result.path}: a light curve has no images")
            if "images" not in result:
                raise InputError(f"{result.path}: it has no images; run it with the section 'images'")
            return [(2.8, partial(self._images, result, band)) for band in range(len(result["images/band"]))]
        if self.times and whole.times is not None and not result.holds_at_time(kind):
            warn(f"{result.path}: the slices of {kind} are those of its last time")
        if is_radial(result):
            return [(2.7, lambda row: draw_profile(row.subplots(), result, kind))]
        return [(2.7, lambda row: draw_slices(row.subplots(1, len(PLANES)), result, kind))]

    def draw(self, kinds: Sequence[str], title: str = "", width: float = 9) -> Figure:
        """A kind that is not in KINDS names a dataset of structure/ to slice."""
        rows: list[tuple[str, Row]] = []
        for kind in kinds:
            if shared := self._shared_rows(kind):
                rows += [("", row) for row in shared]
                continue
            for label, result in self.results.items():
                result.luminosity(self.observer)
                rows += [(label if len(self.results) > 1 else "", row)
                         for row in self._rows_of(label, kind, with_marks="spectra" not in kinds)]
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

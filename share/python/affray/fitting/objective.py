"""From the parameters to the residuals."""
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import yaml  # type: ignore[import]
from astropy import units as u

from ..engine import Manifest, run
from ..files import Array, InputError, InputWarning
from ..observation import Sightline
from ..result import Result
from .data import ObservedPhotometry, ObservedSpectrum, Points
from .parameters import Parameter, value_at

# By the epoch in days, or None if the manifest's own time or times serve.
Results = Mapping[float | None, Result]
# What a run leaves unconverged is noise to a derivative.
TOLERANCE, TOLERANCE_BEYOND_LTE = 3e-4, 1e-3
# The step of a derivative, as a share of a parameter's range. The zones of level populations change in small jumps.
NUDGE, NUDGE_BEYOND_LTE = 0.02, 0.05


@dataclass
class Objective:
    manifest: Manifest
    settings: dict[str, Any]
    parameters: Sequence[Parameter]
    spectra: Sequence[ObservedSpectrum]
    photometry: Sequence[ObservedPhotometry]
    sightline: Sightline
    observer: int | None
    floor: float
    # Each observation's points, with what they came from. prepare() fills it.
    points: list[tuple[Points, ObservedSpectrum | ObservedPhotometry]] = field(default_factory=list)
    nudge: float = NUDGE

    def solve(self, shares: Array, epoch: float | None, start: Result | None = None,
              threads: int | None = None) -> Result:
        values = {parameter.path: parameter.value(share) for parameter, share in zip(self.parameters, shares)
                  if parameter.epoch in (None, epoch)}
        if epoch is not None:
            values["model.epoch"] = f"{epoch!r} d"
        with warnings.catch_warnings():
            # They stay in the result, and only the best one's matter.
            warnings.simplefilter("ignore", InputWarning)
            return run(self.manifest, self.settings | values, start if start and start.times is None else None,
                       threads=threads, progress=False)

    def prepare(self, first: Results) -> None:
        """Lays the points on the model's wavelengths and times, and fixes what would make the residuals jump."""
        result = next(iter(first.values()))
        for spectrum in self.spectra:
            angstroms = self.sightline.observe(self._at(first, spectrum), self.observer)[0].to_value(u.AA)
            self.points.append((spectrum.points(angstroms, self.floor), spectrum))
        for photometry in self.photometry:
            if len(days := result.require_times("a fit to photometry").to_value(u.d)) < 2:
                raise InputError(f"{result.path}: a fit to photometry needs two or more 'times'")
            self.points += [(points, photometry) for points in photometry.points(days, self.floor)]
        if (count := sum(len(points.value) for points, _ in self.points)) <= len(self.parameters):
            raise InputError(f"{count} observed points are too few for {len(self.parameters)} parameters")

        resolved = yaml.safe_load(result.manifest)
        if value_at(resolved, "solver.points") == "auto":
            self.settings["solver.points"] = max(len(each.axes["r"]) for each in first.values())
        elif "x" in result.axes and value_at(resolved, "geometry.cells") is None:
            self.settings["geometry.cells"] = len(result.axes["x"])
        is_beyond_lte = value_at(resolved, "opacity.0.plugin") == "opacity_nlte"
        self.nudge, most = (NUDGE_BEYOND_LTE, TOLERANCE_BEYOND_LTE) if is_beyond_lte else (NUDGE, TOLERANCE)
        for path in ("source.tolerance", *["opacity.0.tolerance"] * is_beyond_lte):
            if result.times is None and (tolerance := value_at(resolved, path)):
                self.settings[path] = min(float(tolerance), most)

    def _at(self, results: Results, spectrum: ObservedSpectrum) -> Result:
        if spectrum.epoch in results and results[spectrum.epoch].times is None:
            return results[spectrum.epoch]
        if spectrum.epoch is None:
            raise InputError(f"{spectrum.label}: it needs an epoch, since the model has several")
        return results[None].at(spectrum.epoch)

    def modelled(self, results: Results) -> list[Array]:
        """For each of the points."""
        def of(points: Points, source: ObservedSpectrum | ObservedPhotometry) -> Array:
            if isinstance(source, ObservedPhotometry):
                return source.modelled(points, results[None], self.observer, self.sightline)
            wavelength, flux = self.sightline.observe(self._at(results, source), self.observer)
            return np.asarray(np.interp(points.place, wavelength.value, flux.value))
        return [of(*each) for each in self.points]

    def residuals(self, results: Results) -> Array:
        return np.concatenate([(model - points.value) / points.error
                               for model, (points, _) in zip(self.modelled(results), self.points)])

    def nudged(self, shares: Array, index: int, near: Results, threads: int | None) -> Array:
        """The residuals where only this parameter differs from what gave `near`."""
        return self.residuals({epoch: self.solve(shares, epoch, result, threads)
                               if self.parameters[index].epoch in (None, epoch) else result
                               for epoch, result in near.items()})

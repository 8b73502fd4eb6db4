"""Polarisation: against wavelength, in the q-u plane, over the sky of observers, and across an image."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from astropy import units as u
from astropy.units import Quantity
from matplotlib.axes import Axes
from matplotlib.colors import Normalize

from ..files import Array, InputError
from ..polarisation import Interstellar, Polarisation, polarisation_of
from ..result import Result
from .spectra import COLOURS, direction_label, literal, one_spectrum
from .views import View, add_key

# Light fainter than this share of the peak, or points this much noisier than the median, do not set an axis's limits.
FAINT = 0.02
NOISY = 2
MOST_TICKS = 15


@dataclass(frozen=True)
class Sky:
    """What lies between a model's polarisation and the observed one."""
    position_angle: Quantity = field(default_factory=lambda: 0 * u.deg)  # of the model's z axis
    interstellar: Interstellar | None = None
    redshift: float = 0

    def seen(self, result: Result, observer: int) -> Polarisation:
        one_spectrum(result, observer)
        light = polarisation_of(result, observer).rotated(self.position_angle)
        light = replace(light, wavelength=light.wavelength * (1 + self.redshift))
        return self.interstellar.added_to(light) if self.interstellar else light


def polarised_views(results: Mapping[str, Result], observer: int | None) -> list[View]:
    """Each observer of one result, or one observer of each result. The mean over directions has no polarisation."""
    if len(results) > 1:
        return [View(result, observer or 0, COLOURS[number % len(COLOURS)], literal(label))
                for number, (label, result) in enumerate(results.items())]
    result = next(iter(results.values()))
    result.stokes(observer or 0)
    observers = range(len(result.theta)) if observer is None else [observer]
    if len(observers) > len(COLOURS):
        return [View(result, index, "0.2", linewidth=0.2) for index in observers]
    return [View(result, index, colour, direction_label(result, index)) for index, colour in zip(observers, COLOURS)]


def is_bright(view: View) -> Array:
    light = one_spectrum(view.result, view.observer)
    return np.asarray(light > FAINT * light.max())


def quiet_part(observed: Polarisation) -> Polarisation:
    if observed.error is None:
        return observed
    kept = ~(observed.error > NOISY * np.nanmedian(observed.error))
    return Polarisation(observed.wavelength[kept], observed.q[kept], observed.u[kept], observed.error[kept])


def shown_angle(light: Polarisation) -> Array:
    """From −45° to 135°, so that an axisymmetric model's 0° and 90° lie clear of the ends."""
    return np.where(light.degree > 0, (light.angle.value + 45) % 180 - 45, np.nan)


def draw_polarisation(panels: Sequence[Axes], views: Sequence[View], sky: Sky = Sky(),
                      observed: Mapping[str, Polarisation] | None = None) -> None:
    """Two panels: the degree and the angle."""
    degree, angle = panels
    top, lights = 0.0, [sky.seen(view.result, view.observer or 0) for view in views]
    reach = min(light.wavelength[0] for light in lights), max(light.wavelength[-1] for light in lights)
    for (name, points), grey in zip((observed or {}).items(), ("0.6", "0.3", "0.8") * len(observed or {})):
        if not len((shown := points.within(*reach)).wavelength):
            raise InputError(f"{name}: its {points.wavelength[0].value:g} to {points.wavelength[-1].value:g} Å lie "
                             "outside the model's wavelengths; check their unit")
        degree.errorbar(shown.wavelength.value, 100 * shown.degree, None if shown.error is None else 100 * shown.error,
                        fmt=".", color=grey, markersize=2, elinewidth=0.3, label=literal(name), zorder=1)
        angle.plot(shown.wavelength.value, shown_angle(shown), ".", color=grey, markersize=2, zorder=1)
        top = max(top, float(np.percentile(quiet_part(shown).degree, 98)))
    for view, light in zip(views, lights):
        degree.plot(light.wavelength.value, 100 * light.degree, **view.style)
        # Lines would cross the panel wherever the angle wraps around.
        angle.plot(light.wavelength.value, shown_angle(light), ".", color=view.colour, markersize=2 * view.linewidth)
        top = max(top, light.degree[is_bright(view)].max(initial=0))
    degree.set(ylabel="Polarisation (%)", ylim=(0, 130 * top or 1), xlim=(reach[0].value, reach[1].value))
    angle.set(ylabel="Angle (°)", ylim=(-50, 140), yticks=range(-45, 136, 45), xlim=degree.get_xlim(),
              xlabel="Observed wavelength (Å)" if sky.redshift else "Wavelength (Å)")
    add_key([degree], views, ncols=3)


def draw_qu_planes(panels: Sequence[Axes], views: Sequence[View], sky: Sky = Sky(),
                   observed: Mapping[str, Polarisation] | None = None, span: tuple[float, float] | None = None) -> None:
    """A panel for each view. The dashed line is the model's dominant axis, weighted by the light."""
    for axes, view in zip(panels, views):
        light, weights = sky.seen(view.result, view.observer or 0), one_spectrum(view.result, view.observer)
        shortest, longest = span or light.wavelength.value[[0, -1]]
        kept = is_bright(view) & (light.wavelength.value >= shortest) & (light.wavelength.value <= longest)
        if not kept.any():
            raise InputError(f"{view.result.path}: it has next to no light from {shortest:g} to {longest:g} Å")
        light = Polarisation(light.wavelength[kept], light.q[kept], light.u[kept])
        colours = {"cmap": "turbo", "norm": Normalize(shortest, longest)}
        reach = light.degree.max()
        for points in (observed or {}).values():
            if len((shown := points.within(shortest * u.AA, longest * u.AA)).wavelength):
                shown = quiet_part(shown)
                axes.scatter(100 * shown.q, 100 * shown.u, 8, shown.wavelength.value, marker="x", linewidths=0.5,
                             **colours)
                reach = max(reach, np.percentile(shown.degree, 98))
        dots = axes.scatter(100 * light.q, 100 * light.u, 9, light.wavelength.value, zorder=3, **colours)
        centre, slope = light.dominant_axis(weights[kept])
        ends = 100 * centre + np.array([0, 1]) * np.exp(1j * slope.to_value(u.rad))
        axes.axline(*zip(ends.real, ends.imag), color="0.3", linestyle="--", linewidth=0.8)
        for guide in (axes.axhline, axes.axvline):
            guide(0, color="0.85", linewidth=0.7, zorder=0)
        limits = np.array([-110, 110]) * (reach or 0.01)
        axes.set(xlabel="q (%)", xlim=limits, ylim=limits, aspect="equal")
        axes.set_title(view.label or direction_label(view.result, view.observer or 0), fontsize="medium")
    panels[0].set_ylabel("u (%)")
    panels[0].figure.colorbar(dots, ax=list(panels), label="Wavelength (Å)", pad=0.02)


def draw_ticks(axes: Axes, x: Array, y: Array, stokes: np.ndarray, colour: str) -> None:
    """Along the electric vector, for q + iu at each place. The longest fills a share of the panel."""
    if (most := abs(stokes).max(initial=0)) > 0:
        angle = np.angle(stokes) / 2
        axes.quiver(x, y, -abs(stokes) * np.sin(angle), abs(stokes) * np.cos(angle), color=colour, pivot="middle",
                    headwidth=0, headlength=0, headaxislength=0, scale=most * MOST_TICKS, scale_units="height",
                    units="dots", width=1.2)


def draw_polarisation_map(axes: Axes, result: Result, span: tuple[float, float] | None = None) -> None:
    """The polarisation of the light within `span`, at each observer's place on the model's sky. Up is towards +z."""
    one_spectrum(result, None)
    angstroms = result.wavelength.value
    shortest, longest = span or angstroms[[0, -1]]
    weights = angstroms * (angstroms >= shortest) * (angstroms <= longest)
    if not weights.any():
        raise InputError(f"{result.path}: none of its wavelengths lies from {shortest:g} to {longest:g} Å")
    sums = np.array([[each.value @ weights for each in (result.luminosity(index), *result.stokes(index))]
                     for index in range(max(len(result.theta), 1))])
    stokes = (sums[:, 1] + 1j * sums[:, 2]) / np.where(sums[:, 0] > 0, sums[:, 0], np.inf)
    phi, theta = result.phi.value % 360, result.theta.value
    dots = axes.scatter(phi, theta, 160, 100 * abs(stokes), cmap="viridis", vmin=0, clip_on=False)
    axes.set(xlabel="φ of the observer (°)", ylabel="θ of the observer (°)", xlim=(0, 360), ylim=(180, 0),
             xticks=range(0, 361, 45), yticks=range(0, 181, 45))
    draw_ticks(axes, phi, theta, stokes, "#D55E00")
    axes.figure.colorbar(dots, ax=axes, label=f"Polarisation, {shortest:.0f}–{longest:.0f} Å (%)", pad=0.03)


def draw_image_ticks(axes: Axes, result: Result, observer: int, band: int, centres: Array) -> None:
    """Over an image whose pixels have these centres. A tick's length is the degree, where the image is not faint."""
    every = max(len(centres) // MOST_TICKS, 1)
    picked = slice((len(centres) - 1) % every // 2, None, every)
    light, q, u_ = (result[f"images/{name}"].value[observer, band, picked, picked]
                    for name in ("intensity", "stokes_q", "stokes_u"))
    x, y = np.meshgrid(centres[picked], centres[picked])
    lit = light > FAINT / 4 * light.max()
    draw_ticks(axes, x[lit], y[lit], (q + 1j * u_)[lit] / light[lit], "#56B4E9")

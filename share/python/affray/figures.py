"""Draws a result. Each draw_ function fills axes that the caller owns."""
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .result import Array, Images, Result

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
NAMELESS_SHARES = {"other": "0.8", "core": "0.55"}


def direction_label(result: Result, observer: int) -> str:
    theta, phi = result.theta[observer], result.phi[observer]
    return f"θ = {theta:.0f}°" + (f", φ = {phi:.0f}°" if np.ptp(result.phi) > 0 else "")


def label_spectrum(axes: Axes, result: Result, luminosity: Array) -> float:
    """Returns the power of ten in which the axis counts."""
    exponent = int(np.floor(np.log10(luminosity.max()))) if luminosity.max() > 0 else 0
    axes.set_xlabel("Wavelength (Å)")
    axes.set_ylabel(rf"$L_\lambda$ ($10^{{{exponent}}}$ erg s$^{{-1}}$ Å$^{{-1}}$)")
    if result.wavelength[-1] > 12 * result.wavelength[0]:
        axes.set_xscale("log")
    axes.margins(x=0)
    return 10.0**exponent


def draw_spectra(axes: Axes, result: Result) -> None:
    """One curve for each observer. Many observers are drawn faintly, under their mean."""
    unit = label_spectrum(axes, result, np.append(result.luminosity, result.mean))
    if 0 < len(result.theta) <= len(COLOURS):
        for observer, spectrum in enumerate(result.luminosity):
            axes.plot(result.wavelength, spectrum / unit, color=COLOURS[observer], linewidth=1.3,
                      label=direction_label(result, observer))
    else:
        for observer, spectrum in enumerate(result.luminosity):
            axes.plot(result.wavelength, spectrum / unit, color=COLOURS[0], linewidth=0.5, alpha=0.3,
                      label=None if observer else f"{len(result.theta)} observers")
        axes.plot(result.wavelength, result.mean / unit, color="black", linewidth=1.3, label="mean")
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False, loc="upper right")


def mark_lines(axes: Axes, rest_wavelengths: Mapping[str, float]) -> None:
    for name, wavelength in rest_wavelengths.items():
        axes.axvline(wavelength, color="0.5", linewidth=0.7, linestyle=":", zorder=0)
        axes.text(wavelength, 1.01, name, transform=axes.get_xaxis_transform(), ha="center", va="bottom", color="0.3")


def draw_shares(axes: Axes, result: Result) -> None:
    """The mean spectrum, coloured by what emitted it."""
    unit = label_spectrum(axes, result, result.mean)
    light = {name: share * result.mean / unit for name, share in result.shares.items()}
    names = sorted(light, key=lambda name: (name in NAMELESS_SHARES, -np.sum(light[name] * result.wavelength)))
    palette = [colour for colour in colormaps["tab10"].colors + colormaps["Set3"].colors if len(set(colour)) > 1]
    axes.stackplot(result.wavelength, [light[name] for name in names], labels=names, linewidth=0,
                   colors=[NAMELESS_SHARES.get(name, palette[i % len(palette)]) for i, name in enumerate(names)])
    axes.legend(frameon=False, loc="upper right", ncols=2)


def draw_images(panels: Sequence[Axes], result: Result, images: Images, band: int) -> None:
    """One band as the first observers see it, on one scale."""
    moving = np.any(images.velocity)
    centres = images.velocity / 1e3 if moving else images.offset
    reach = centres[-1] * len(centres) / (len(centres) - 1) if len(centres) > 1 else 1
    for observer, axes in enumerate(panels):
        picture = axes.imshow(images.intensity[observer, band], origin="lower", extent=(-reach, reach, -reach, reach),
                              cmap="inferno", vmin=0, vmax=images.intensity[:len(panels), band].max())
        axes.set_title(direction_label(result, observer), fontsize="medium")
        axes.set_xlabel("1000 km/s" if moving else "cm")
    shortest, longest = images.bands[band]
    panels[0].set_ylabel(f"{shortest:.0f}–{longest:.0f} Å")
    panels[0].figure.colorbar(picture, ax=list(panels), label=r"erg s$^{-1}$ cm$^{-2}$ sr$^{-1}$", pad=0.02)


def overview(result: Result, rest_wavelengths: Mapping[str, float], title: str = "") -> Figure:
    """The spectra, over the shares and the images if the result has them."""
    most_images = 4
    bands = len(result.images.bands) if result.images else 0
    heights = [4.2] + ([3.2] if result.shares else []) + [2.8] * bands
    figure = Figure(figsize=(9, sum(heights)), dpi=130, layout="constrained")
    rows = list(figure.subfigures(len(heights), 1, height_ratios=heights, squeeze=False)[:, 0])
    figure.suptitle(title + ("" if result.converged else " (not converged)"))
    spectra = rows.pop(0).subplots()
    draw_spectra(spectra, result)
    mark_lines(spectra, {name: at for name, at in rest_wavelengths.items()
                         if result.wavelength[0] <= at <= result.wavelength[-1]})
    if result.shares:
        draw_shares(rows.pop(0).subplots(), result)
    if result.images:
        for band, row in enumerate(rows):
            panels = row.subplots(1, min(len(result.theta), most_images), sharey=True, squeeze=False)[0]
            draw_images(panels, result, result.images, band)
    return figure

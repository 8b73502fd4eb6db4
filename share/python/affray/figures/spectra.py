"""Curves: spectra, their shares, and convergence."""
from collections.abc import Mapping

import numpy as np
from astropy.units import Quantity
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ..files import Array, InputError
from ..observation import FLUX_UNIT, Sightline
from ..result import Result

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
NAMELESS_SHARES = {"other": "0.8", "core": "0.55"}
MOST_IN_LEGEND = 12


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or hiding it for its underscore."""
    return text.replace("$", r"\$").lstrip("_")


def direction_label(result: Result, observer: int) -> str:
    theta, phi = result.theta.value[observer], result.phi.value[observer]
    return f"θ = {theta:.0f}°" + (f", φ = {phi:.0f}°" if np.ptp(result.phi.value) > 0 else "")


def label_spectrum(axes: Axes, wavelength: Array, peak: float, is_flux: bool = False) -> float:
    """Returns the power of ten in which the axis counts."""
    exponent = int(np.floor(np.log10(peak))) if peak > 0 else 0
    symbol, area = ("F", " cm$^{-2}$") if is_flux else ("L", "")
    axes.set_xlabel("Observed wavelength (Å)" if is_flux else "Wavelength (Å)")
    axes.set_ylabel(rf"${symbol}_\lambda$ ($10^{{{exponent}}}$ erg s$^{{-1}}${area} Å$^{{-1}}$)")
    if wavelength.max() > 12 * wavelength.min():
        axes.set_xscale("log")
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}",
                       minor_formatter=NullFormatter())
    axes.margins(x=0)
    return 10.0**exponent


def draw_spectra(axes: Axes, result: Result, observer: int | None = None) -> None:
    """One observer's, or each one's. Many are coloured by their polar angle, under their mean."""
    wavelength, mean = result.wavelength.value, result.luminosity().value
    chosen = range(len(result.theta)) if observer is None else [observer]
    spectra = {index: result.luminosity(index).value for index in chosen}
    unit = label_spectrum(axes, wavelength, np.max([mean, *spectra.values()]))
    if 0 < len(spectra) <= len(COLOURS):
        for colour, (index, spectrum) in zip(COLOURS, spectra.items()):
            axes.plot(wavelength, spectrum / unit, color=colour, linewidth=1.3, label=direction_label(result, index))
    else:
        angles = ScalarMappable(Normalize(0, 180), "viridis")
        for index, spectrum in spectra.items():
            axes.plot(wavelength, spectrum / unit, color=angles.to_rgba(result.theta.value[index]), linewidth=0.5)
        axes.plot(wavelength, mean / unit, color="black", linewidth=1.3, label="mean")
        if spectra:
            axes.figure.colorbar(angles, ax=axes, label="θ of the observer (°)", pad=0.02, ticks=range(0, 181, 45))
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False, loc="upper right")


def draw_comparison(axes: Axes, results: Mapping[str, Result], observer: int | None = None) -> None:
    """One spectrum of each result, by its label. A long batch has only some of its members in the legend."""
    spectra = [(result.wavelength.value, result.luminosity(observer).value) for result in results.values()]
    unit = label_spectrum(axes, np.concatenate([x for x, _ in spectra]), max(y.max() for _, y in spectra))
    named = np.linspace(0, len(results) - 1, MOST_IN_LEGEND).round()
    for number, ((label, result), (wavelength, spectrum)) in enumerate(zip(results.items(), spectra)):
        colour = COLOURS[number] if len(results) <= len(COLOURS) else colormaps["viridis"](number / len(results))
        text = literal(label) + ("" if result.converged else " (not converged)")
        axes.plot(wavelength, spectrum / unit, color=colour, linewidth=1, label=text if number in named else None)
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False, loc="upper right", fontsize="small")


def draw_observed(axes: Axes, models: Mapping[str, tuple[Quantity, Quantity]],
                  observed: Mapping[str, tuple[Quantity, Quantity]]) -> None:
    """Models as Sightline.observe() gives them, over observed spectra. Nothing is scaled to fit."""
    reach = np.concatenate([wavelength.value for wavelength, _ in models.values()])
    peak = max(flux.to_value(FLUX_UNIT).max() for _, flux in models.values())
    for name, (wavelength, flux) in observed.items():
        seen = flux.to_value(FLUX_UNIT)[(wavelength.value >= reach.min()) & (wavelength.value <= reach.max())]
        if seen.size == 0:
            raise InputError(f"{name}: its {wavelength[0].value:g} to {wavelength[-1].value:g} Å lie outside the "
                             "model's wavelengths; check their unit")
        peak = max(peak, np.percentile(seen, 99.8))
    unit = label_spectrum(axes, reach, peak, is_flux=True)
    styles = [(observed, ("0.6", "0.3", "0.8")), (models, COLOURS)]
    for curves, colours in styles:
        for number, (name, (wavelength, flux)) in enumerate(curves.items()):
            axes.plot(wavelength.value, flux.to_value(FLUX_UNIT) / unit, color=colours[number % len(colours)],
                      linewidth=1.1, label=literal(name) if number < MOST_IN_LEGEND else None)
    axes.set(xlim=(reach.min(), reach.max()), ylim=(0, 1.08 * peak / unit or None))
    axes.legend(frameon=False, loc="upper right")


def mark_lines(axes: Axes, rest_wavelengths: Mapping[str, float], sightline: Sightline | None = None) -> None:
    shortest, longest = axes.get_xlim()
    for name, rest in rest_wavelengths.items():
        if shortest <= (wavelength := rest * (1 + (sightline.redshift if sightline else 0))) <= longest:
            axes.axvline(wavelength, color="0.5", linewidth=0.7, linestyle=":", zorder=0)
            axes.text(wavelength, 1.01, name, transform=axes.get_xaxis_transform(), ha="center", va="bottom",
                      color="0.3")


def draw_shares(axes: Axes, result: Result, observer: int | None = None) -> None:
    """A spectrum, coloured by what emitted it."""
    group = "shares/mean" if observer is None else "shares/observers"
    if group not in result:
        key = "{by: elements}" if observer is None else "{observers: true}"
        raise InputError(f"{result.path}: it has no {group}; run it with 'shares: {key}'")
    wavelength, spectrum = result.wavelength.value, result.luminosity(observer).value
    unit = label_spectrum(axes, wavelength, spectrum.max())
    light = {name: result[f"{group}/{name}"].value[() if observer is None else observer] * spectrum / unit
             for name in result.names(group)}
    names = sorted(light, key=lambda name: (name in NAMELESS_SHARES, -np.sum(light[name] * wavelength)))
    palette = [colour for colour in colormaps["tab10"].colors + colormaps["Set3"].colors if len(set(colour)) > 1]
    axes.stackplot(wavelength, [light[name] for name in names], labels=names, linewidth=0,
                   colors=[NAMELESS_SHARES.get(name, palette[i % len(palette)]) for i, name in enumerate(names)])
    axes.legend(frameon=False, loc="upper right", ncols=2)


def draw_convergence(axes: Axes, result: Result) -> None:
    labels = {"source": "temperatures, by pass", "solver": "scattering, by iteration of the last pass"}
    for colour, (part, label) in zip(COLOURS, labels.items()):
        if (errors := result[f"convergence/{part}_error"].value).size:
            axes.semilogy(np.arange(errors.size) + 1, errors, ".-", color=colour, label=label)
    axes.set(xlabel="Pass or iteration", ylabel="Estimated relative error")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if axes.lines:
        axes.legend(frameon=False)
    else:
        axes.text(0.5, 0.5, "This run needed no iteration.", ha="center", transform=axes.transAxes)

"""Curves: spectra, their shares, and convergence."""
from collections.abc import Iterable, Mapping

import numpy as np
from astropy.units import Quantity
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from ..files import Array, InputError, warn
from ..observation import FLUX_UNIT, Sightline, steps_across_gaps
from ..result import Result

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
NAMELESS_SHARES = {"other": "0.8", "core": "0.55"}
MOST_IN_LEGEND = 12
# No error of distance or dust makes an observation so much brighter or fainter than a model.
LARGEST_FLUX_RATIO = 100
Spectra = Mapping[str, tuple[Quantity, Quantity]]  # by label
Marks = Mapping[str, float] | Iterable[tuple[str, float]]  # names, and rest wavelengths in Å


def literal(text: str) -> str:
    """Keeps matplotlib from reading a user's text as mathematics, or hiding it for its underscore."""
    return text.replace("$", r"\$").lstrip("_")


def drawable(text: str) -> str:
    """A user's text with its mathematics, or letter for letter if matplotlib cannot set that."""
    text = text.encode(errors="replace").decode()
    if "$" not in text:
        return text
    trial = Figure(figsize=(1, 1))
    trial.text(0, 0, text)
    try:
        trial.draw_without_rendering()
        return text
    except (ValueError, RecursionError):
        warn(f"matplotlib cannot set the mathematics in '{text}', so it is drawn as it is written")
        return text.replace(r"\$", "$").replace("$", r"\$")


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


def one_spectrum(result: Result, observer: int | None) -> Array:
    if result.times is not None:
        raise InputError(f"{result.path}: this is a light curve; choose one of its times, with --time or at()")
    return np.asarray(result.luminosity(observer).value)


def draw_spectra(axes: Axes, result: Result, observer: int | None = None) -> None:
    """One observer's, or each one's. Many are coloured by their polar angle, under their mean."""
    wavelength, mean = result.wavelength.value, one_spectrum(result, None)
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
    spectra = [(result.wavelength.value, one_spectrum(result, observer)) for result in results.values()]
    unit = label_spectrum(axes, np.concatenate([x for x, _ in spectra]), max(y.max() for _, y in spectra))
    named = np.linspace(0, len(results) - 1, MOST_IN_LEGEND).round()
    for number, ((label, result), (wavelength, spectrum)) in enumerate(zip(results.items(), spectra)):
        colour = COLOURS[number] if len(results) <= len(COLOURS) else colormaps["viridis"](number / len(results))
        text = literal(label) + ("" if result.converged else " (not converged)")
        axes.plot(wavelength, spectrum / unit, color=colour, linewidth=1, label=text if number in named else None)
    axes.set_ylim(bottom=0)
    axes.legend(frameon=False, loc="upper right", fontsize="small")


def observed_peak(name: str, wavelength: Array, flux: Array, models: Spectra) -> float:
    """Among the models' wavelengths, and without cosmic rays. Warns of fluxes on another scale."""
    curves = [(x.value, y.to_value(FLUX_UNIT)) for x, y in models.values()]
    shown = (wavelength >= min(x[0] for x, _ in curves)) & (wavelength <= max(x[-1] for x, _ in curves))
    if not shown.any():
        raise InputError(f"{name}: its {wavelength[0]:g} to {wavelength[-1]:g} Å lie outside the model's wavelengths; "
                         "check their unit")
    levels = [np.interp(wavelength[shown], x, y).mean() for x, y in curves]
    level = np.median(np.abs(flux[shown]))
    if level > 0 < min(levels) and not min(levels) / LARGEST_FLUX_RATIO < level < max(levels) * LARGEST_FLUX_RATIO:
        warn(f"{name}: its fluxes are about {level / np.median(levels):.0e} times the model's; check the distance, or "
             "give their unit, as in --flux-unit '1e-15 erg/s/cm2/A'")
    return float(np.percentile(flux[shown], 99.8))


def broken_at_gaps(wavelength: Array, flux: Array) -> tuple[Array, Array]:
    """With NaN where a step is many times those on both sides, so that no line is drawn across."""
    gaps = steps_across_gaps(wavelength) + 1
    return np.insert(wavelength, gaps, np.nan), np.insert(flux, gaps, np.nan)


def lay_out_fluxes(axes: Axes, models: Spectra, observed: Spectra, greys: tuple[str, ...]) -> float:
    """Draws the observations on axes that suit the models too. Returns the unit in which the axis counts."""
    reach = np.concatenate([wavelength.value for wavelength, _ in models.values()])
    curves = {name: (wavelength.value, flux.to_value(FLUX_UNIT)) for name, (wavelength, flux) in observed.items()}
    peak = max([flux.to_value(FLUX_UNIT).max() for _, flux in models.values()]
               + [observed_peak(name, *curve, models) for name, curve in curves.items()])
    unit = label_spectrum(axes, reach, peak, is_flux=True)
    for number, (name, (wavelength, flux)) in enumerate(curves.items()):
        axes.plot(*broken_at_gaps(wavelength, flux / unit), color=greys[number % len(greys)], linewidth=1.1,
                  label=literal(name) if number < MOST_IN_LEGEND else None)
    axes.set(xlim=(reach.min(), reach.max()), ylim=(0, 1.08 * peak / unit or None))
    return unit


def draw_observed(axes: Axes, models: Spectra, observed: Spectra) -> None:
    """Models as Sightline.observe() gives them, over observed spectra. Nothing is scaled to fit."""
    unit = lay_out_fluxes(axes, models, observed, ("0.6", "0.3", "0.8"))
    for number, (name, (wavelength, flux)) in enumerate(models.items()):
        axes.plot(wavelength.value, flux.to_value(FLUX_UNIT) / unit, color=COLOURS[number % len(COLOURS)],
                  linewidth=1.1, label=literal(name) if number < MOST_IN_LEGEND else None)
    axes.legend(frameon=False, loc="upper right")


def mark_lines(axes: Axes, rest_wavelengths: Marks, sightline: Sightline | None = None) -> None:
    """Several lines of one name come as pairs."""
    shortest, longest = axes.get_xlim()
    for name, rest in rest_wavelengths.items() if isinstance(rest_wavelengths, Mapping) else rest_wavelengths:
        if shortest <= (wavelength := rest * (1 + (sightline.redshift if sightline else 0))) <= longest:
            axes.axvline(wavelength, color="0.5", linewidth=0.7, linestyle=":", zorder=1.5)
            axes.text(wavelength, 1.01, drawable(name), transform=axes.get_xaxis_transform(), ha="center", va="bottom",
                      color="0.3")
        else:
            warn(f"the mark {name}={rest:g} lies outside the {shortest:g} to {longest:g} Å that are shown")


def draw_shares(axes: Axes, result: Result, observer: int | None = None, sightline: Sightline | None = None,
                observed: Spectra | None = None) -> None:
    """A spectrum, coloured by what emitted it; below zero, what each absorbed. It lies under the observed spectra."""
    group = "shares/mean" if observer is None else "shares/observers"
    if "light_curve" in result and group not in result:
        raise InputError(f"{result.path}: a light curve has no shares of the light")
    if group not in result:
        key = "{by: elements}" if observer is None else "{observers: true}"
        raise InputError(f"{result.path}: it has no {group}; run it with 'shares: {key}'")
    if sightline:
        seen = sightline.observe(result, observer)
        wavelength, spectrum = (quantity.value for quantity in seen)
        unit = lay_out_fluxes(axes, {"": seen}, observed or {}, ("black", "0.4"))
    elif observed:
        raise InputError("an observed spectrum needs a sightline to the model")
    else:
        wavelength, spectrum = result.wavelength.value, result.luminosity(observer).value
        unit = label_spectrum(axes, wavelength, spectrum.max())
    light = {name: result[f"{group}/{name}"].value[() if observer is None else observer] * spectrum / unit
             for name in result.names(group)}
    names = sorted(light, key=lambda name: (name in NAMELESS_SHARES, -np.sum(light[name] * wavelength)))
    palette = [colour for colour in colormaps["tab10"].colors + colormaps["Set3"].colors if len(set(colour)) > 1]
    colours = {name: NAMELESS_SHARES.get(name, palette[i % len(palette)]) for i, name in enumerate(names)}
    axes.stackplot(wavelength, [light[name] for name in names], labels=names, linewidth=0, colors=colours.values())
    if observer is None and "shares/absorbed" in result:
        absorbed = {name: -result[f"shares/absorbed/{name}"].value * spectrum / unit
                    for name in names if f"shares/absorbed/{name}" in result}
        axes.stackplot(wavelength, *absorbed.values(), linewidth=0, colors=[colours[name] for name in absorbed])
        axes.axhline(0, color="black", linewidth=0.5)
        # Under a blanketed ultraviolet, the absorbed light may dwarf the spectrum.
        axes.set_ylim(bottom=max(1.05 * np.sum(list(absorbed.values()), axis=0).min(), -axes.get_ylim()[1]))
    axes.legend(frameon=False, loc="upper right", ncols=2)


def draw_convergence(axes: Axes, result: Result) -> None:
    step = "time step" if "light_curve" in result else "pass"
    labels = {"source": f"temperatures, by {step}", "solver": "scattering, by iteration of the last pass"}
    for colour, (part, label) in zip(COLOURS, labels.items()):
        if (name := f"convergence/{part}_error") in result and (errors := result[name].value).size:
            axes.semilogy(np.arange(errors.size) + 1, errors, ".-", color=colour, label=label)
    axes.set(xlabel=f"{step.capitalize()} or iteration", ylabel="Estimated relative error")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    if axes.lines:
        axes.legend(frameon=False)
    else:
        axes.text(0.5, 0.5, "This run needed no iteration.", ha="center", transform=axes.transAxes)

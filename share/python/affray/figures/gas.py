"""The gas: slices through it or its profile, and images."""
from collections.abc import Sequence

import numpy as np
from astropy.units import Quantity
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from numpy.typing import NDArray

from ..files import Array, InputError
from ..result import Result
from .polarisation import draw_image_ticks
from .spectra import COLOURS, direction_label

SLICE_PIXELS = 400
PLANES = ("xy", "xz", "yz")


def nearest(nodes: Array, coordinates: Array) -> NDArray[np.intp]:
    return np.searchsorted((nodes[1:] + nodes[:-1]) / 2, coordinates)


def cut(result: Result, values: Array, plane: str) -> tuple[Array, float]:
    """The cells in a plane through the centre, as [row, column] with NaN beyond the grid; and its reach in cm."""
    nodes = [axis.value for axis in result.axes.values()]
    is_cube = "x" in result.axes
    reach = 1.5 * nodes[0][-1] - 0.5 * nodes[0][-2] if is_cube else nodes[0][-1]
    side = np.linspace(-reach, reach, 2 * SLICE_PIXELS + 1)[1::2]
    in_plane = dict(zip(plane, np.meshgrid(side, side)))
    x, y, z = (in_plane.get(axis, np.zeros((SLICE_PIXELS, SLICE_PIXELS))) for axis in "xyz")
    radius = np.sqrt(x**2 + y**2 + z**2)
    place = (x, y, z) if is_cube else (radius, np.degrees(np.arccos(z / radius)), np.degrees(np.arctan2(y, x)) % 360)
    picture = values[tuple(map(nearest, nodes, place))]
    return picture if is_cube else np.where((radius < nodes[0][0]) | (radius > reach), np.nan, picture), reach


def label_of(name: str, field: Quantity) -> str:
    return name.replace("_", " ") + (f" ({field.unit})" if str(field.unit) else "")


def field_in_gas(result: Result, name: str) -> Quantity:
    """Shaped as the grid, with NaN in vacuum and in the core."""
    field = result.on_grid(name)
    if field.ndim != 3:
        raise InputError(f"{result.path}: structure/{name} has more than one value for each node")
    filled = result.on_grid("volume").value > 0
    if "structure/density" in result:
        filled &= result.on_grid("density").value > 0
    return np.where(filled, field.value, np.nan) * field.unit


def draw_slices(panels: Sequence[Axes], result: Result, name: str = "temperature") -> None:
    """A dataset of structure/ in the planes xy, xz and yz, on one scale. Vacuum, the core and NaN stay blank."""
    field = field_in_gas(result, name)
    cuts = [cut(result, field.value, plane) for plane in PLANES]
    shown = np.concatenate([picture[np.isfinite(picture)] for picture, _ in cuts])
    least, most = (shown.min(), shown.max()) if shown.size else (0, 1)
    scale = LogNorm(max(least, 1e-12 * most), most) if 0 < 30 * least < most else Normalize(least, most)
    seconds = result["structure/time"].value
    unit, per_cm = ("1000 km/s", 1e-8 / seconds) if np.isfinite(seconds) else ("cm", 1)
    for axes, plane, (picture, reach) in zip(panels, PLANES, cuts):
        image = axes.imshow(picture, origin="lower", extent=np.array([-1, 1, -1, 1]) * reach * per_cm, cmap="inferno",
                            norm=scale, interpolation="nearest")
        axes.set(xlabel=f"{plane[0]} ({unit})", ylabel=f"{plane[1]} ({unit})")
    panels[0].figure.colorbar(image, ax=list(panels), label=label_of(name, field), pad=0.02)


def is_radial(result: Result) -> bool:
    return "r" in result.axes and len(result.axes["theta"]) == len(result.axes["phi"]) == 1


def draw_profile(axes: Axes, result: Result, name: str = "temperature") -> None:
    """A dataset of structure/ against velocity, for a result on shells."""
    field = field_in_gas(result, name)
    values, seconds = field.value.ravel(), result["structure/time"].value
    moves = np.isfinite(seconds)
    axes.plot(result.axes["r"].value * (1e-5 / seconds if moves else 1), values, color=COLOURS[0])
    axes.set(xlabel="Velocity (km/s)" if moves else "Radius (cm)", ylabel=label_of(name, field))
    axes.margins(x=0)
    shown = values[np.isfinite(values)]
    if shown.size and 0 < 30 * shown.min() < shown.max():
        axes.set(yscale="log", ylim=(max(shown.min(), 1e-12 * shown.max()) / 2, 2 * shown.max()))


def draw_line_depths(axes: Axes, result: Result) -> None:
    """The Sobolev depths of the strongest lines against velocity. In 3D they are means over directions."""
    if "strongest_lines" not in result:
        raise InputError(f"{result.path}: it has no strongest lines; run it with the section 'strongest_lines'")
    speed, volume = np.linalg.norm(result["structure/velocity"].value, axis=1), result["structure/volume"].value
    shells = np.arange(len(speed)) if is_radial(result) else \
        (speed / speed.max() * len(next(iter(result.axes.values())))).astype(int)
    volumes = np.bincount(shells, volume)

    def in_shells(values: Array) -> Array:
        return np.asarray(np.bincount(shells, volume * values)[volumes > 0] / volumes[volumes > 0])
    names = sorted(result.names("strongest_lines/cover"), key=lambda name: -result[f"strongest_lines/cover/{name}"])
    for number, name in enumerate(names):
        axes.semilogy(in_shells(speed), in_shells(result[f"strongest_lines/depth/{name}"].value), label=f"{name} Å",
                      color=COLOURS[number % len(COLOURS)], linestyle=("-", "--", ":")[number // len(COLOURS) % 3])
    axes.axhline(1, color="0.7", linewidth=0.5)
    axes.set(xlabel="Velocity (km/s)", ylabel="Sobolev depth", ylim=(min(0.01, axes.get_ylim()[1] / 1000), None))
    axes.margins(x=0)
    axes.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), ncols=1 + (len(names) - 1) // 12)


def draw_images(panels: Sequence[Axes], result: Result, band: int = 0, first_observer: int = 0) -> None:
    """One band as consecutive observers see it, on one scale. Ticks show its polarisation."""
    observers = range(first_observer, first_observer + len(panels))
    intensity = result["images/intensity"].value[observers, band]
    velocity = result["images/velocity"].value
    centres = velocity / 1e3 if velocity.any() else result["images/offset"].value
    reach = centres[-1] * len(centres) / (len(centres) - 1) if len(centres) > 1 else 1
    for observer, axes, seen in zip(observers, panels, intensity):
        image = axes.imshow(seen, origin="lower", extent=(-reach, reach, -reach, reach), cmap="inferno", vmin=0,
                            vmax=intensity.max())
        if "images/stokes_q" in result:
            draw_image_ticks(axes, result, observer, band, centres)
        axes.set_title(direction_label(result, observer), fontsize="medium")
        axes.set_xlabel("1000 km/s" if velocity.any() else "cm")
    shortest, longest = result["images/band"].value[band]
    panels[0].set_ylabel(f"{shortest:.0f}–{longest:.0f} Å")
    panels[0].figure.colorbar(image, ax=list(panels), label=r"erg s$^{-1}$ cm$^{-2}$ sr$^{-1}$", pad=0.02)

"""Ejecta as arrays, and their files."""
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

import h5py
import numpy as np
from astropy import constants, units as u
from astropy.units import Quantity
from numpy.typing import ArrayLike

from .files import Array, InputError, replacing

SPEED_UNIT = u.cm / u.s
FASTEST = np.nextafter(constants.c.cgs.value, 0)


@dataclass
class Model:
    """Shells between the velocities `edges`, or a cube with those edges along each axis. The arrays may be changed."""
    time: Quantity
    edges: Quantity
    density: Quantity
    temperature: Quantity | None = None
    mass_fractions: dict[str, Array] = field(default_factory=dict)

    @property
    def is_spherical(self) -> bool:
        return np.ndim(self.density) == 1

    @property
    def speed(self) -> Quantity:
        """At the middle of each cell."""
        middles = (self.edges[1:] + self.edges[:-1]) / 2
        return middles if self.is_spherical else np.sqrt(middles[:, None, None]**2 + middles[:, None]**2 + middles**2)

    @property
    def masses(self) -> Quantity:
        """Of each cell."""
        radii = self.edges * self.time
        volumes = 4 / 3 * np.pi * np.diff(radii**3) if self.is_spherical else (radii[1] - radii[0])**3
        return (self.density * volumes).to(u.Msun)

    def save(self, path: Path | str) -> None:
        edges = Quantity(self.edges)
        if not self.is_spherical and not (edges.shape == (len(self.density) + 1,) and np.allclose(
                edges.value, edges.value[-1] * np.linspace(-1, 1, len(edges)), atol=1e-6 * abs(edges.value[-1]))):
            raise InputError(f"{path}: edges: those of a cube must be even and centred, and one more than its cells")
        write_model(path, time=self.time, density=self.density, temperature=self.temperature,
                    mass_fractions=self.mass_fractions, edges=edges if self.is_spherical else None,
                    v_max=None if self.is_spherical else edges[-1])


def write_shells(path: Path, datasets: dict[str, Array]) -> None:
    time, edges = datasets.pop("time"), datasets.pop("edges")
    units = {"density": " [g/cm3]", "temperature": " [K]"}
    names = ["v_inner [cm/s]", "v_outer [cm/s]", *(name.split("/")[-1] + units.get(name, "") for name in datasets)]
    np.savetxt(path, np.transpose([edges[:-1], edges[1:], *datasets.values()]), "%.12g", ",", comments="",
               header=f"time: {time:.12g} s\n" + ",".join(names))


def write_cube(path: Path, datasets: dict[str, Array]) -> None:
    with h5py.File(path, "w") as file:
        file.attrs["affray_model"] = 1
        for name, values in datasets.items():
            file[name] = values


def write_model(path: Path | str, *, time: Quantity, density: Quantity, v_max: Quantity | None = None,
                edges: Quantity | None = None, temperature: Quantity | None = None,
                mass_fractions: Mapping[str, ArrayLike] | None = None) -> None:
    """With `v_max`, which it reaches at the middle of each face, a cube indexed [x, y, z], in the native format. With
    `edges`, the shells between those velocities, as a plain table.

    The temperature and each mass fraction, by a name such as "Si" or "Ni56", may also be one value for all cells.
    """
    def checked(name: str, values: ArrayLike, unit: u.UnitBase, shape: tuple[int, ...], most: float = np.inf) -> Array:
        try:
            numbers = Quantity(values).to_value(unit)
        except (u.UnitsError, TypeError) as error:
            raise InputError(f"{path}: {name}: needs a unit like {unit or 'none'}: {error}") from error
        if np.shape(numbers) not in ((), shape):
            raise InputError(f"{path}: {name}: its shape is {np.shape(numbers)}, not {shape}")
        if len(faults := np.argwhere(~(np.isfinite(numbers) & (numbers >= 0) & (numbers <= most)))):
            cell = tuple(faults[0].tolist())
            raise InputError(f"{path}: {name}{list(cell) or ''}: {np.asarray(numbers)[cell]:g} is not a finite number "
                             f"from 0 to {most:g}")
        return np.broadcast_to(numbers, shape)

    shape = np.shape(density)
    if (v_max is None) == (edges is None):
        raise InputError(f"{path}: give either v_max, for a cube, or edges, for shells")
    if len(shape) != (3 if edges is None else 1) or 0 in shape:
        axes = "the three axes x, y and z" if edges is None else "one axis, for the shells"
        raise InputError(f"{path}: density: needs {axes}, but its shape is {shape}")
    datasets = {"time": checked("time", time, u.s, ())}
    if edges is not None:
        datasets["edges"] = checked("edges", edges, SPEED_UNIT, (shape[0] + 1,), FASTEST)
        if len(faults := np.flatnonzero(np.diff(datasets["edges"]) <= 0)):
            raise InputError(f"{path}: edges[{faults[0] + 1}]: must be faster than the edge before it")
    elif v_max is not None:
        datasets["v_max"] = checked("v_max", v_max, SPEED_UNIT, (), FASTEST)
    datasets["density"] = checked("density", density, u.g / u.cm**3, shape)
    for name, values in datasets.items():
        if not values.any():
            raise InputError(f"{path}: {name}: must not be zero")
    if temperature is not None:
        datasets["temperature"] = checked("temperature", temperature, u.K, shape)
    for species, fraction in (mass_fractions or {}).items():
        datasets[f"mass_fraction/{species}"] = checked(species, fraction, u.one, shape, 1 + 1e-6)
    with replacing(Path(path)) as draft:
        (write_cube if edges is None else write_shells)(draft, datasets)

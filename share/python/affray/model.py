"""Writes the native model format."""
from collections.abc import Mapping
from pathlib import Path

import h5py
import numpy as np
from astropy import constants, units as u
from astropy.units import Quantity
from numpy.typing import ArrayLike

from .files import Array, InputError, replacing


def write_model(path: Path | str, *, time: Quantity, v_max: Quantity, density: Quantity,
                temperature: Quantity | None = None, mass_fractions: Mapping[str, ArrayLike] | None = None) -> None:
    """Writes a cube of cells, indexed [x, y, z], that reaches `v_max` at the middle of each face.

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
    if len(shape) != 3 or 0 in shape:
        raise InputError(f"{path}: density: needs the three axes x, y and z, but its shape is {shape}")
    datasets = {"time": checked("time", time, u.s, ()),
                "v_max": checked("v_max", v_max, u.cm / u.s, (), np.nextafter(constants.c.cgs.value, 0)),
                "density": checked("density", density, u.g / u.cm**3, shape)}
    for name, values in datasets.items():
        if not values.any():
            raise InputError(f"{path}: {name}: must not be zero")
    if temperature is not None:
        datasets["temperature"] = checked("temperature", temperature, u.K, shape)
    for species, fraction in (mass_fractions or {}).items():
        datasets[f"mass_fraction/{species}"] = checked(species, fraction, u.one, shape, 1 + 1e-6)
    with replacing(Path(path)) as draft, h5py.File(draft, "w") as file:
        file.attrs["affray_model"] = 1
        for name, values in datasets.items():
            file[name] = values

"""Any model that the program reads, as arrays."""
import itertools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from astropy import units as u

from .files import Array, InputError
from .manifest import model_files, to_yaml
from .model import Model
from .native import listening, native

DEFAULT_SHELLS, DEFAULT_CELLS = 200, 64
# Positions as [cell, axis], and the share of its cell that each stands for.
Points = Iterator[tuple[Array, Array]]


def shell_edges(info: Any, cells: int | None) -> Array:
    jumps = np.clip(info.radial_edges, info.core_radius, info.gas_radius)
    if info.stored_cells and cells is None:
        edges = np.unique([*jumps, info.gas_radius, info.core_radius or min(jumps, default=0)])
    else:
        edges = np.unique([*jumps, *np.linspace(info.core_radius, info.gas_radius, (cells or DEFAULT_SHELLS) + 1)])
    return np.asarray(edges[np.diff(edges, prepend=-np.inf) > 1e-9 * edges[-1]])


def shell_points(edges: Array, parts: int) -> Points:
    for inner, outer in itertools.pairwise(np.linspace(edges[:-1], edges[1:], parts + 1)):
        yield np.outer((inner + outer) / 2, [1, 0, 0]), (outer**3 - inner**3) / np.diff(edges**3)


def cube_points(edges: Array, parts: int) -> Points:
    places = [edges[:-1] + (part + 0.5) / parts * np.diff(edges) for part in range(parts)]
    for axes in itertools.product(places, repeat=3):
        yield np.stack(np.meshgrid(*axes, indexing="ij"), axis=-1).reshape(-1, 3), np.array(parts**-3.0)


def means_over(source: Any, points: Points) -> tuple[Array, Array]:
    """The density; and the temperature with the fractions, as [quantity, cell], weighted by mass."""
    mass: Any = 0
    weighted: Any = 0
    for positions, share in points:
        density, temperature, fractions = map(np.frombuffer, source.sample(positions.tobytes()), "ddf")
        values = np.vstack([temperature, fractions.reshape(len(density), -1).T])
        mass, weighted = mass + share * density, weighted + share * density * values
    return mass, np.divide(weighted, mass, out=np.zeros_like(weighted), where=mass > 0)


def read_model(model: Path | str | Mapping[str, Any], *, edits: Sequence[Mapping[str, Any]] = (),
               cells: int | None = None, **keys: Any) -> Model:
    """Reads a file with the `keys` of model_file, such as `epoch`; or takes a manifest's section `model`.

    Shells and cubes keep their own cells, unless `cells` is given. Other models are averaged over a cube.
    """
    if cells is not None and not 1 <= cells <= 512:
        raise InputError("cells must be from 1 to 512")
    section = {**(model if isinstance(model, Mapping) else {"plugin": "model_file", "path": model}), **keys}
    with model_files() as store, listening(False) as listener:
        source = native().Model(to_yaml({"model": section, "edits": edits}, store), listener)
    info = source.info()
    if not np.isfinite(info.time):
        raise InputError("a static model has no velocities to lay its cells on")
    if info.spherical:
        edges = shell_edges(info, cells)
        shape, points = [len(edges) - 1], shell_points(edges, 8)
    else:
        side = cells or info.cells_per_side or DEFAULT_CELLS
        is_uniform_in_cells = side == info.cells_per_side and not (edits or {"v_inner", "v_outer"} & set(section))
        edges = (info.outer_radius if info.cells_per_side else info.gas_radius) * np.linspace(-1, 1, side + 1)
        shape, points = [side] * 3, cube_points(edges, 1 if is_uniform_in_cells else 3)
    density, (temperature, *fractions) = means_over(source, points)
    return Model((info.time * u.s).to(u.d), (edges / info.time * u.cm / u.s).to(u.km / u.s),
                 density.reshape(shape) * u.g / u.cm**3,
                 temperature.reshape(shape) * u.K if info.has_temperature else None,
                 {name: fraction.reshape(shape) for name, fraction in zip(info.species, fractions)})

"""A result file, with its units."""
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
from astropy import units as u
from astropy.units import Quantity

from .checksum import verify_checksum
from .files import InputError

if TYPE_CHECKING:
    from specutils import Spectrum1D

SPELLINGS = str.maketrans({"Å": "Angstrom", "²": "2", "³": "3"})


def parse_unit(text: str) -> u.UnitBase:
    """A plugin's unit that astropy does not know stays as it is written."""
    above, *below = text.replace("outer radii", "1").translate(SPELLINGS).split("/")
    try:
        unit = u.Unit("" if above == "1" else above)
        for divisor in below:
            unit /= u.Unit(divisor)
        return unit
    except ValueError:
        return u.def_unit(text)


class Result:
    """`result["structure/temperature"]` reads any dataset as a Quantity."""

    def __init__(self, path: Path | str) -> None:
        self.path = Path(path)
        if self.path.is_dir():
            raise InputError(f"{path}: is a folder, not a result; open_batch() reads a batch")
        verify_checksum(self.path)
        with self._file() as file:
            if file.attrs.get("affray_result") != 1:
                raise InputError(f"{path}: this is no Affray result of format 1")
            self.converged = bool(file.attrs["converged"])
            self.manifest = str(file.attrs["manifest"])
            self.warnings = str(file.attrs.get("warnings", "")).splitlines()  # the gravest first

    @contextmanager
    def _file(self) -> Iterator[h5py.File]:
        try:
            with h5py.File(self.path, "r", locking=False) as file:
                yield file
        except (OSError, KeyError, RuntimeError) as error:
            cause = "it is damaged or cut short" if h5py.is_hdf5(self.path) else "it is not an HDF5 file"
            raise InputError(f"{self.path}: cannot be read as a result: {cause}") from error

    def __contains__(self, name: str) -> bool:
        with self._file() as file:
            return name in file

    def __getitem__(self, dataset: str) -> Quantity:
        with self._file() as file:
            if not isinstance(file.get(dataset), h5py.Dataset):
                group = dataset.rpartition("/")[0]
                raise InputError(f"{self.path}: there is no dataset {dataset}; "
                                 f"{group or 'the root'} holds {', '.join(self.names(group or '/')) or 'nothing'}")
            return Quantity(file[dataset][()], parse_unit(file[dataset].attrs["unit"]), dtype=float)

    def names(self, group: str) -> list[str]:
        """What a group holds; nothing if there is no such group."""
        with self._file() as file:
            return list(file[group]) if isinstance(file.get(group), h5py.Group) else []

    @cached_property
    def wavelength(self) -> Quantity:
        return self["wavelength"]

    @cached_property
    def theta(self) -> Quantity:
        return self["spectrum/theta"]

    @cached_property
    def phi(self) -> Quantity:
        return self["spectrum/phi"]

    def luminosity(self, observer: int | None = None) -> Quantity:
        """What one observer sees, numbered from 0; or the mean over all directions."""
        return self["spectrum/mean"] if observer is None else self._luminosities[self._checked(observer)]

    def error(self, observer: int | None = None) -> Quantity | None:
        """The solver's estimate of the error of that luminosity, if it has made one."""
        dataset, row = ("spectrum/mean_error", ...) if observer is None else ("spectrum/error", self._checked(observer))
        return self[dataset][row] if dataset in self else None

    def _checked(self, observer: int) -> int:
        if not 0 <= observer < len(self.theta):
            raise InputError(f"{self.path}: there is no observer {observer}; it has {len(self.theta)}, numbered from 0")
        return observer

    @cached_property
    def _luminosities(self) -> Quantity:
        return self["spectrum/luminosity"]

    def spectrum(self, observer: int | None = None) -> "Spectrum1D":
        """The luminosity for specutils, with its error as the uncertainty."""
        from astropy.nddata import StdDevUncertainty
        from specutils import Spectrum1D
        error = self.error(observer)
        return Spectrum1D(spectral_axis=self.wavelength, flux=self.luminosity(observer),
                          uncertainty=None if error is None else StdDevUncertainty(error))

    @cached_property
    def axes(self) -> dict[str, Quantity]:
        """The grid's nodes along x, y and z, or r, theta and phi."""
        names = ("x", "y", "z") if "structure/axes/x" in self else ("r", "theta", "phi")
        return {name: self[f"structure/axes/{name}"] for name in names}

    def on_grid(self, name: str) -> Quantity:
        """A dataset of structure/, such as "temperature", with the grid's three axes first."""
        values = self[f"structure/{name}"]
        shape = tuple(len(axis) for axis in self.axes.values())
        if values.shape[:1] != (shape[0] * shape[1] * shape[2],):
            raise InputError(f"{self.path}: structure/{name} does not have a value for each node")
        return values.reshape(shape + values.shape[1:])


def open_result(path: Path | str) -> Result:
    return Result(path)

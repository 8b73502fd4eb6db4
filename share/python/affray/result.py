"""A result file, with its units."""
import copy
import io
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

import h5py
import numpy as np
from astropy import units as u
from astropy.units import Quantity

from .checksum import verify_checksum
from .files import InputError, replacing, warn

if TYPE_CHECKING:
    from specutils import Spectrum1D

SPELLINGS = str.maketrans({"Å": "Angstrom", "²": "2", "³": "3"})
# A stored time so near to the wanted one stands in for it without a warning.
CLOSE_IN_TIME = 0.01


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
    """`result["structure/temperature"]` reads any dataset as a Quantity.

    A light curve has `times`, and its spectra have an axis of time in front. `at()` picks one of them.
    """

    def __init__(self, path: Path | str, image: bytes | None = None) -> None:
        """With an `image` of the file, the path serves only as a name."""
        self.path, self._image = Path(path), image
        if image is None and self.path.is_dir():
            raise InputError(f"{path}: is a folder, not a result; open_batch() reads a batch")
        if image is None:
            verify_checksum(self.path)
        with self._file() as file:
            if file.attrs.get("affray_result") != 1:
                raise InputError(f"{path}: this is no Affray result of format 1")
            self.converged = bool(file.attrs["converged"])
            self.manifest = str(file.attrs["manifest"])
            self.input_digests = str(file.attrs.get("input_digests", ""))
            self.warnings = str(file.attrs.get("warnings", "")).splitlines()  # the gravest first
        self.times = self["light_curve/time"] if "light_curve/time" in self else None
        self.time: Quantity | None = None  # that at() has picked
        self._timed_group = "light_curve"
        self._step: int | slice = slice(None)
        self._spectra: dict[str, Quantity] = {}  # by dataset; shared with the results that at() gives

    @contextmanager
    def _file(self) -> Iterator[h5py.File]:
        try:
            with h5py.File(io.BytesIO(self._image)) if self._image else h5py.File(self.path, locking=False) as file:
                yield file
        except (OSError, KeyError, RuntimeError) as error:
            cause = "it is damaged or cut short" if h5py.is_hdf5(self.path) else "it is not an HDF5 file"
            raise InputError(f"{self.path}: cannot be read as a result: {cause}") from error

    def save(self, path: Path | str) -> None:
        """Writes the file that `affray run` would."""
        with replacing(Path(path)) as draft:
            draft.write_bytes(self._image or self.path.read_bytes())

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

    def require_times(self, purpose: str) -> Quantity:
        if self.times is None:
            mend = "it is taken at one time" if self.time is not None else "run it with 'times'"
            raise InputError(f"{self.path}: {purpose} needs a light curve, and this is none; {mend}")
        return self.times

    def at(self, time: Quantity | float) -> "Result":
        """A light curve at the stored time nearest to this one, which then serves like a stationary result."""
        days, wanted = self.require_times("a choice of time").to_value(u.d), float(Quantity(time, u.d).value)
        if not days[0] * (1 - CLOSE_IN_TIME) <= wanted <= days[-1] * (1 + CLOSE_IN_TIME):
            raise InputError(f"{self.path}: it has no spectra at {wanted:g} d: its times run from {days[0]:g} to "
                             f"{days[-1]:g} d")
        step = int(np.argmin(abs(days - wanted)))
        if abs(days[step] - wanted) > CLOSE_IN_TIME * wanted:
            warn(f"{self.path}: its time nearest to {wanted:g} d is {days[step]:g} d")
        picked = copy.copy(self)
        picked.times, picked.time, picked._step = None, days[step] * u.d, step
        return picked

    def refined(self) -> "Result":
        """A light curve's refined epochs, as a light curve of their own."""
        if "refined/time" not in self:
            raise InputError(f"{self.path}: it has no refined epochs; run it with the sections 'times' and 'refine'")
        refined = copy.copy(self)
        refined.times, refined.time, refined._step = self["refined/time"], None, slice(None)
        refined._timed_group = "refined"
        return refined

    def luminosity(self, observer: int | None = None) -> Quantity:
        """What one observer sees, numbered from 0; or the mean over all directions. Per unit of wavelength."""
        each, mean = ("luminosity", "mean") if self._group == "spectrum" else ("spectra", "mean_spectra")
        return self._row(f"{self._group}/{mean if observer is None else each}", observer)

    @property
    def _group(self) -> str:
        """That which holds the spectra."""
        return "spectrum" if self.times is None and self.time is None else self._timed_group

    def bolometric(self, observer: int | None = None) -> Quantity:
        """A light curve's luminosity over all wavelengths, also those that are not reported."""
        if self.time is None:
            self.require_times("a bolometric luminosity")
        if self._group == "refined":
            raise InputError(f"{self.path}: its refined epochs have no bolometric curve but the light curve's own")
        dataset, row = ("mean", ...) if observer is None else ("luminosity", self._checked(observer))
        return self[f"light_curve/{dataset}"][row][self._step]

    def error(self, observer: int | None = None) -> Quantity | None:
        """The solver's estimate of the error of that luminosity, if it has made one."""
        dataset, row = ("spectrum/mean_error", ...) if observer is None else ("spectrum/error", self._checked(observer))
        return self[dataset][row] if dataset in self else None

    @property
    def is_polarised(self) -> bool:
        return "spectrum/stokes_q" in self or "light_curve/stokes_q" in self

    def stokes(self, observer: int) -> tuple[Quantity, Quantity]:
        """Q and U, laid out like luminosity(observer)."""
        if not self.is_polarised:
            raise InputError(f"{self.path}: it holds no polarisation; run it with 'polarisation: true'")
        return self._row(f"{self._group}/stokes_q", observer), self._row(f"{self._group}/stokes_u", observer)

    def _row(self, dataset: str, observer: int | None) -> Quantity:
        if dataset not in self._spectra:
            self._spectra[dataset] = self[dataset]
        return self._spectra[dataset][... if observer is None else self._checked(observer)][self._step].copy()

    def _checked(self, observer: int) -> int:
        if not 0 <= observer < len(self.theta):
            raise InputError(f"{self.path}: there is no observer {observer}; it has {len(self.theta)}, numbered from 0")
        return observer

    def spectrum(self, observer: int | None = None) -> "Spectrum1D":
        """The luminosity for specutils, with its error as the uncertainty."""
        import specutils
        from astropy.nddata import StdDevUncertainty
        # specutils 2 renamed it.
        spectrum_type = getattr(specutils, "Spectrum", None) or specutils.Spectrum1D
        error = self.error(observer)
        return spectrum_type(spectral_axis=self.wavelength, flux=self.luminosity(observer),
                             uncertainty=None if error is None else StdDevUncertainty(error))

    @cached_property
    def axes(self) -> dict[str, Quantity]:
        """The grid's nodes along x, y and z, or r, theta and phi."""
        names = ("x", "y", "z") if "structure/axes/x" in self else ("r", "theta", "phi")
        return {name: self[f"structure/axes/{name}"] for name in names}

    def holds_at_time(self, name: str) -> bool:
        """Whether at() has picked a time, for which this quantity of the gas is stored."""
        return self.time is not None and f"{self._group}/{name}" in self

    def on_grid(self, name: str) -> Quantity:
        """A dataset of structure/, such as "temperature", with the grid's three axes first.

        Of a light curve it is the gas at the last time, unless holds_at_time().
        """
        values = self[f"{self._group}/{name}"][self._step] if self.holds_at_time(name) else self[f"structure/{name}"]
        shape = tuple(len(axis) for axis in self.axes.values())
        if values.shape[:1] != (shape[0] * shape[1] * shape[2],):
            raise InputError(f"{self.path}: structure/{name} does not have a value for each node")
        return values.reshape(shape + values.shape[1:])


def open_result(path: Path | str) -> Result:
    return Result(path)

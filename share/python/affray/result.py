"""A result file as arrays, in the units of docs/results.md."""
from dataclasses import dataclass
from pathlib import Path

import h5py
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class ResultError(Exception):
    """The file is missing, damaged or no result."""


@dataclass(frozen=True)
class Images:
    intensity: Array  # [observer, band, row, column], erg/s/cm²/sr; rows run upwards
    bands: Array  # [band, 2], Å
    offset: Array  # of the pixels' centres, cm
    velocity: Array  # the same in km/s; zeros in a static model


@dataclass(frozen=True)
class Result:
    converged: bool
    wavelength: Array  # Å
    luminosity: Array  # [observer, wavelength], erg/s/Å
    mean: Array  # erg/s/Å
    theta: Array  # deg
    phi: Array  # deg
    shares: dict[str, Array]  # of the mean spectrum
    images: Images | None


def read_result(path: Path | str) -> Result:
    try:
        with h5py.File(path, "r") as file:
            if file.attrs.get("affray_result") != 1:
                raise ResultError(f"{path}: this is no Affray result of format 1")
            images = None
            if "images" in file:
                images = Images(*(file["images"][name][()] for name in ("intensity", "band", "offset", "velocity")))
            return Result(
                converged=bool(file.attrs["converged"]),
                wavelength=file["wavelength"][()],
                luminosity=file["spectrum/luminosity"][()],
                mean=file["spectrum/mean"][()],
                theta=file["spectrum/theta"][()],
                phi=file["spectrum/phi"][()],
                shares={name: share[()] for name, share in file.get("shares/mean", {}).items()},
                images=images)
    except FileNotFoundError as error:
        raise ResultError(f"{path}: no such file") from error
    except (OSError, KeyError) as error:
        raise ResultError(f"{path}: cannot be read as a result: {error}") from error

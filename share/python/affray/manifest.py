"""From Python's values to the text of a manifest."""
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from astropy.units import Quantity

from .files import InputError
from .model import Model

# Gives the path that stands for a model.
Store = Callable[[Model], str]
MODEL_FOLDER_PREFIX = "affray-arrays-"
# One that the program reads for each dimension. It takes cm for lengths and wavelengths alike.
UNITS = ("", "cm", "d", "km/s", "K", "g", "g/cm3", "cm2/g", "erg/s", "deg")


def quantity_text(value: Quantity) -> str:
    for unit in UNITS:
        if value.unit.is_equivalent(unit):
            return f"{value.to_value(unit):.15g} {unit}".strip()
    raise InputError(f"no key of a manifest takes a quantity in {value.unit}")


@contextmanager
def model_files() -> Iterator[Store]:
    """Writes models to files that last as long as the context."""
    with ExitStack() as stack:
        def store(model: Model) -> str:
            path = Path(stack.enter_context(TemporaryDirectory(prefix=MODEL_FOLDER_PREFIX))) / "model"
            model.save(path)
            return str(path)
        yield store


def plain(value: Any, store: Store = lambda _: "a model from arrays") -> Any:
    if isinstance(value, Model):
        return store(value)
    if isinstance(value, Quantity):
        return quantity_text(value) if value.isscalar else list(map(plain, value))
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item, store) for key, item in value.items()}
    if isinstance(value, (str, int, float, type(None))):
        return value
    if isinstance(value, Sequence):
        return [plain(item, store) for item in value]
    raise InputError(f"a manifest cannot hold a {type(value).__name__}")


def to_yaml(value: Any, store: Store) -> str:
    """JSON is YAML too."""
    return json.dumps(plain(value, store), ensure_ascii=False)

"""From Python's values to the text of a manifest."""
import json
import os
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from astropy.units import Quantity

from .files import InputError

# One that the program reads for each dimension. It takes cm for lengths and wavelengths alike.
UNITS = ("", "cm", "d", "km/s", "K", "g", "g/cm3", "cm2/g", "erg/s", "deg")


def quantity_text(value: Quantity) -> str:
    for unit in UNITS:
        if value.unit.is_equivalent(unit):
            return f"{value.to_value(unit):.15g} {unit}".strip()
    raise InputError(f"no key of a manifest takes a quantity in {value.unit}")


def plain(value: Any) -> Any:
    if isinstance(value, Quantity):
        return quantity_text(value) if value.isscalar else list(map(plain, value))
    if isinstance(value, (np.generic, np.ndarray)):
        return value.tolist()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, (str, int, float, type(None))):
        return value
    if isinstance(value, Sequence):
        return list(map(plain, value))
    raise InputError(f"a manifest cannot hold a {type(value).__name__}")


def to_yaml(value: Any) -> str:
    """JSON is YAML too."""
    return json.dumps(plain(value), ensure_ascii=False)

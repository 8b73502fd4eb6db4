"""The section `fit` of a manifest."""
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from astropy.units import Quantity

from ..arrays import VALUE, as_numbers
from ..files import InputError
from ..manifest import plain

# At several epochs, each has a value of its own for these.
OF_EACH_EPOCH = ("source.luminosity", "model.v_inner", "inner_boundary.temperature")


@dataclass(frozen=True)
class Parameter:
    """The search sees it as a share of the way from `least` to `most`."""
    path: str
    least: float
    most: float
    unit: str  # as the manifest spells it
    start: float  # a share
    epoch: float | None = None  # in days, if it holds for one alone

    @property
    def name(self) -> str:
        return self.path if self.epoch is None else f"{self.path}@{self.epoch:g}"

    def number(self, share: float) -> float:
        return float(self.least + share * (self.most - self.least))

    def value(self, share: float) -> float | str:
        """For a manifest."""
        return f"{self.number(share):.10g} {self.unit}" if self.unit else self.number(share)


def value_at(tree: Any, path: str) -> Any:
    """None if there is none."""
    for key in path.split("."):
        if isinstance(tree, list):
            tree = tree[int(key)] if key.isdigit() and int(key) < len(tree) else None
        else:
            # A list of one plugin may be written as that plugin.
            tree = tree.get(key, tree if key == "0" else None) if isinstance(tree, Mapping) else None
    return tree


def parameter_of(path: str, limits: Any, manifest: Mapping[str, Any], source: str) -> Parameter:
    place = f"{source}: fit.{path}"
    if not isinstance(limits, Mapping) or set(limits) != {"min", "max"}:
        raise InputError(f"{place}: expected {{min: ..., max: ...}}")
    texts = [str(plain(limits[key])) for key in ("min", "max")]
    ends: Quantity | None = as_numbers(texts)
    if ends is None or not (match := VALUE.fullmatch(texts[0])):
        raise InputError(f"{place}: min and max must be numbers of one dimension, not {texts[0]!r} and {texts[1]!r}")
    if not (np.isfinite(ends).all() and ends[0] < ends[1]):
        raise InputError(f"{place}: the range is empty; min must be below max")
    share = 0.5
    if (given := value_at(manifest, path)) is not None and given != "auto":
        if (numbers := as_numbers([*texts, str(given)])) is None:
            raise InputError(f"{place}: the manifest's value there, {given!r}, is not a number like {texts[0]!r}")
        if not 0 <= (share := float((numbers[2] - numbers[0]) / (numbers[1] - numbers[0]))) <= 1:
            raise InputError(f"{place}: the fit starts from the manifest's value, {given}, which is outside this range")
    return Parameter(path, float(ends[0].value), float(ends[1].value), match[2].strip(), share)


def read_parameters(manifest: Mapping[str, Any], source: str, epochs: Sequence[float | None]) -> list[Parameter]:
    if not (isinstance(section := manifest.get("fit"), Mapping) and section):
        raise InputError(f"{source}: fit: this section must name what to vary, as in "
                         "'fit: {source.luminosity: {min: 5e42 erg/s, max: 2e43 erg/s}}'")
    parameters = [parameter_of(str(path), limits, manifest, source) for path, limits in section.items()]
    if len(epochs) < 2:
        return parameters
    if "model.epoch" in section:
        raise InputError(f"{source}: fit.model.epoch: this contradicts the epochs of the spectra")
    return [replace(parameter, epoch=epoch) for parameter in parameters
            for epoch in (epochs if parameter.path in OF_EACH_EPOCH else [None])]

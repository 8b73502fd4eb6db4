"""Runs a manifest in this process."""
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from astropy import units as u

from .files import InputError
from .manifest import model_files, to_yaml
from .native import listening, native
from .result import Result

Manifest = Path | str | Mapping[str, Any]


class RunResult(Result):
    """It also carries the level populations, which no file holds."""
    bequest: tuple[str, bytes]


def earlier_gas(result: Result) -> Any:
    core = result["structure/core_temperature"].value if "structure/core_temperature" in result else 0
    nodes = [axis.to_value(u.rad if axis.unit == u.deg else u.cm) for axis in result.axes.values()]
    return native().EarlierGas("x" in result.axes, nodes, result["structure/time"].value,
                               result["structure/temperature"].value, core)


def run(manifest: Manifest, set: Mapping[str, Any] | None = None, start_from: Result | None = None, *,
        threads: int | None = None, progress: bool | None = None) -> Result:
    """Solves a manifest, given as a path or a dictionary. Values may be astropy quantities, and a Model may stand for
    a model's path.

    `set` changes it by dotted paths, as --set does. The passes start from the gas of `start_from`. Progress is
    shown by default on a terminal and in a notebook. A run that does not converge warns, and its result says so.
    """
    if threads is not None and not 1 <= threads <= 4096:
        raise InputError("threads must be from 1 to 4096")
    if progress is None:
        progress = sys.stderr.isatty() or "ipykernel" in sys.modules
    with model_files() as store, listening(progress) as listener:
        # Text stands as it would after --set, so that it may be a list or a section.
        overrides = [f"{key}={each if isinstance(each, str) else to_yaml(each, store)}"
                     for key, each in (set or {}).items()]
        file, text = (None, to_yaml(manifest, store)) if isinstance(manifest, Mapping) else (os.fspath(manifest), "")
        image, bequest = native().run(file, text, overrides, start_from and earlier_gas(start_from),
                                      getattr(start_from, "bequest", ("", b"")), threads or 0, listener)
    result = RunResult(Path(file).stem if file else "the run", image)
    result.bequest = bequest
    return result

"""Runs a manifest in this process."""
import importlib.util
import logging
import os
import shutil
import sys
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any

from astropy import units as u

from .files import InputError, warn
from .manifest import to_yaml
from .result import Result

Manifest = Path | str | Mapping[str, Any]
DEBUG, INFO, WARNING, ERROR, STATUS = range(5)


def prefixes() -> Iterator[Path]:
    """The installation that this package lies in, its checkout's build, and then that of the program."""
    above = Path(os.path.abspath(__file__)).parents
    yield from [*above[4:5], *(checkout / "build" for checkout in above[3:4])]
    if program := shutil.which("affray"):
        yield Path(program).resolve().parent.parent


@cache
def native() -> ModuleType:
    chosen = os.environ.get("AFFRAY_PROGRAM")
    folders = [str(prefix / "lib") for prefix in ([Path(chosen).resolve().parent.parent] if chosen else prefixes())]
    if (spec := PathFinder.find_spec("_affray_engine", folders)) is None or spec.loader is None:
        raise RuntimeError(f"no engine for Python {sys.version_info[0]}.{sys.version_info[1]} is in "
                           f"{' or '.join(folders)}; build Affray with pybind11 and "
                           f"-DPython_EXECUTABLE={sys.executable}")
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


class Listener:
    """Keeps the warnings, hands the rest to the logger "affray", and shows the latest on one line."""

    def __init__(self, shows_progress: bool) -> None:
        self.warnings: list[str] = []
        self._shows_progress, self._shown = shows_progress, 0

    def __call__(self, event: int, raw: bytes) -> None:
        text = raw.decode(errors="replace")
        if event in (WARNING, ERROR):
            self.warnings.append(text)
        elif event != STATUS:
            logging.getLogger("affray").log(logging.INFO if event == INFO else logging.DEBUG, text)
        if event in (INFO, STATUS) and text:
            self.show(text[:79])

    def show(self, text: str) -> None:
        if self._shows_progress:
            print(f"\r{text:{self._shown}}\r", end="", file=sys.stderr, flush=True)
            self._shown = len(text)


def earlier_gas(result: Result) -> Any:
    core = result["structure/core_temperature"].value if "structure/core_temperature" in result else 0
    nodes = [axis.to_value(u.rad if axis.unit == u.deg else u.cm) for axis in result.axes.values()]
    return native().EarlierGas("x" in result.axes, nodes, result["structure/time"].value,
                               result["structure/temperature"].value, core)


def run(manifest: Manifest, set: Mapping[str, Any] | None = None, start_from: Result | None = None, *,
        threads: int | None = None, progress: bool | None = None) -> Result:
    """Solves a manifest, given as a path or a dictionary. Values may be astropy quantities.

    `set` changes it by dotted paths, as --set does. The passes start from the temperatures of `start_from`. Progress is
    shown by default on a terminal and in a notebook. A run that does not converge warns, and its result says so.
    """
    if threads is not None and not 1 <= threads <= 4096:
        raise InputError("threads must be from 1 to 4096")
    # Text stands as it would after --set, so that it may be a list or a section.
    overrides = [f"{key}={value if isinstance(value, str) else to_yaml(value)}" for key, value in (set or {}).items()]
    file, text = (None, to_yaml(manifest)) if isinstance(manifest, Mapping) else (os.fspath(manifest), "")
    listener = Listener(sys.stderr.isatty() or "ipykernel" in sys.modules if progress is None else progress)
    try:
        image = native().run(file, text, overrides, start_from and earlier_gas(start_from), threads or 0, listener)
    except native().InputError as error:
        raise InputError(str(error)) from None
    finally:
        listener.show("")
    for message in dict.fromkeys(listener.warnings):
        warn(message)
    return Result(Path(file).stem if file else "the run", image)

"""Finds the compiled engine, and hears what it says."""
import importlib.util
import logging
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib.machinery import PathFinder
from pathlib import Path
from types import ModuleType

from .files import InputError, warn

DEBUG, INFO, WARNING, ERROR, STATUS = range(5)


def prefixes() -> Iterator[Path]:
    """The installation that this package lies in, its checkout's build, pip's, and then that of the program."""
    above = Path(os.path.abspath(__file__)).parents
    yield from [*above[4:5], *(checkout / "build" for checkout in above[3:4]), Path(sys.prefix)]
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


@contextmanager
def listening(shows_progress: bool) -> Iterator[Listener]:
    """Around a call of the engine: turns its errors and warnings into the package's."""
    listener = Listener(shows_progress)
    try:
        yield listener
    except native().InputError as error:
        raise InputError(str(error)) from None
    finally:
        listener.show("")
    for message in dict.fromkeys(listener.warnings):
        warn(message)

"""Reads users' files within limits, and replaces files whole."""
import bz2
import codecs
import gzip
import lzma
import os
import warnings
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
MOST_BYTES = 256 << 20
DECOMPRESSORS: dict[bytes, Callable[..., Any]] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ": lzma.open, b"BZh9": bz2.open}


class InputError(ValueError):
    """A fault that the user can mend. The message names the file, the place and the cause."""


class NotConverged(Exception):
    """A command has written its answer, and marked it so."""


class InputWarning(UserWarning):
    """An input was taken in a way that the user may not have meant."""


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a sibling to write, which takes the place of `path` only if all goes well."""
    draft = path.with_name(f".{path.stem}.{os.getpid()}{path.suffix}")
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {os.strerror(error.errno) if error.errno else error}") from error
    finally:
        if draft.exists():
            draft.unlink()


def read_bytes(path: Path) -> bytes:
    """Plain, gzip, xz or bzip2."""
    try:
        with path.open("rb") as stream:
            start = stream.peek(6)
            unpacked = (unpack(stream) for magic, unpack in DECOMPRESSORS.items() if start.startswith(magic))
            raw = next(unpacked, stream).read(MOST_BYTES + 1)
    except (OSError, EOFError, lzma.LZMAError, zlib.error) as error:
        raise InputError(f"{path}: cannot be read: {getattr(error, 'strerror', None) or error}") from error
    if len(raw) > MOST_BYTES:
        raise InputError(f"{path}: holds more than {MOST_BYTES >> 20} MiB")
    return raw


def decode(raw: bytes) -> str:
    """UTF-8 or UTF-16, or else the Western encoding of Windows."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return raw.decode("utf-16", "replace")
    if 0 in raw[:2]:
        return raw.decode("utf-16-be" if raw[0] == 0 else "utf-16-le", "replace")
    try:
        return raw.decode("utf-8-sig")
    except UnicodeDecodeError:
        return raw.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")


def read_text(path: Path) -> str:
    return decode(read_bytes(path))

"""The line with a CRC-32 that follows the HDF5 image of a result."""
import zlib
from pathlib import Path

from .files import InputError

PREFIX = b"\naffray crc32 "
TRAILER_BYTES = len(PREFIX) + 9
BLOCK_BYTES = 1 << 20


def image_bytes(start: bytes) -> int:
    """The end-of-file address in the HDF5 superblock, whose place depends on its version."""
    place = 40 if start[8:9] == b"\0" else 28
    return int.from_bytes(start[place:place + 8], "little")


def verify_checksum(path: Path) -> None:
    """A file may have none: HDF5 cuts it off when it changes the file, and the first release wrote none."""
    if not path.is_file():
        raise InputError(f"{path}: no such file")
    try:
        with path.open("rb") as stream:
            covered, start = path.stat().st_size - TRAILER_BYTES, stream.read(48)
            stream.seek(max(covered, 0))
            trailer = stream.read()
            if not trailer.startswith(PREFIX) and not 0 < covered == image_bytes(start):
                return
            stream.seek(0)
            checksum = 0
            for done in range(0, covered, BLOCK_BYTES):
                checksum = zlib.crc32(stream.read(min(BLOCK_BYTES, covered - done)), checksum)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if trailer != PREFIX + b"%08x\n" % checksum:
        raise InputError(f"{path}: its checksum is wrong, so it is damaged; copy it anew, or run it again")

"""Fetches published data, file by file, and holds each against its known digest."""
import fcntl
import hashlib
import http.client
import os
import time
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from .files import InputError, replacing

ATTEMPTS = 3
PAUSE_SECONDS = 1.0
TIMEOUT_SECONDS = 30
# Far above any file of ours, so that a wrong server cannot fill the memory.
MOST_BYTES = 64 << 20


class DownloadError(RuntimeError):
    """The network or the server has failed. The message says what to do instead."""


@dataclass(frozen=True)
class DataSet:
    name: str
    address: str  # of the folder that holds the files
    digests: Mapping[str, str]  # SHA-256, by the path within that folder
    notice: str  # what it is, whom to credit and on what terms
    by_hand: str  # how to get the same folder elsewhere


def listed_digests(name: str) -> dict[str, str]:
    """From a list in the format of sha256sum."""
    lines = Path(__file__).with_name(f"{name}.sha256").read_text(encoding="utf-8").splitlines()
    return {path: digest for digest, path in map(str.split, lines)}


def kurucz() -> DataSet:
    repository, commit = "gururajw/superlite", "176d0a9af4d457c329c4d74dcf9695e71dfbdd60"
    return DataSet(
        "kurucz", f"https://raw.githubusercontent.com/{repository}/{commit}/Data", listed_digests("kurucz"),
        "781,930 lines of H to Zn without Cl, in 27 MB.\n"
        "Credit: R. L. Kurucz computed and compiled the lines and levels (http://kurucz.harvard.edu). The authors of\n"
        f"SuperNu selected them, and Wagle et al. (2023) publish them with SuperLite, in {repository} on GitHub.\n"
        "Terms: that repository is under the GNU GPL, version 3, which may not settle the rights in Kurucz's data.\n"
        "They are no part of Affray, and not under its licence. Cite these sources in what you publish.",
        f"unpack https://github.com/{repository}/archive/{commit}.tar.gz, which holds the folder Data")


DATA_SETS: dict[str, Callable[[], DataSet]] = {"kurucz": kurucz}


def data_home() -> Path:
    """A manifest finds the folders here by their names alone."""
    chosen = os.environ.get("XDG_DATA_HOME", "")
    return (Path(chosen) if chosen.startswith("/") else Path.home() / ".local/share") / "affray"


def digest_of(raw: bytes) -> str:
    return hashlib.sha256(raw).hexdigest()


def is_sound(path: Path, digest: str) -> bool:
    return path.is_file() and digest_of(path.read_bytes()) == digest


def download(address: str, digest: str) -> bytes:
    """Tries again after faults that may pass. A cut connection shows as one, or as a wrong digest."""
    for attempt in range(ATTEMPTS):
        time.sleep(PAUSE_SECONDS * attempt)
        try:
            with urllib.request.urlopen(address, timeout=TIMEOUT_SECONDS) as reply:
                raw: bytes = reply.read(MOST_BYTES)
                is_cut = len(raw) < MOST_BYTES and bool(reply.length)
            if digest_of(raw) == digest:
                return raw
            cause = "the connection was cut" if is_cut else "what arrived does not have the published file's digest"
        except urllib.error.HTTPError as error:
            cause = f"the server answers {error.code} {error.reason}"
            if error.code < 500 and error.code not in (408, 429):
                break
        except (http.client.InvalidURL, ValueError) as error:
            raise InputError(f"{address}: is no address: {error}") from error
        except (OSError, http.client.HTTPException) as error:
            reason = getattr(error, "reason", error)
            cause = f"the connection failed ({getattr(reason, 'strerror', None) or reason})"
    raise DownloadError(f"{address}: {cause}")


def read_copy(path: Path, digest: str) -> bytes:
    try:
        raw = path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from error
    if digest_of(raw) != digest:
        raise InputError(f"{path}: does not have the published file's digest; it is damaged, or of another commit")
    return raw


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    folder.parent.mkdir(parents=True, exist_ok=True)
    with open(folder.with_name(f".{folder.name}.lock"), "w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another fetch is writing it") from None
        except OSError:
            pass  # Some cluster file systems have no locks.
        yield


def fetch(data: DataSet, source: str | None = None, report: Callable[[int, int], None] | None = None) -> Path:
    """Gives the folder, which appears only when it is whole. Files that are there and sound are not fetched again.

    `source` is a mirror's address or a folder, in place of the published address. `report` gets the counts of the files
    that are done and that were missing.
    """
    folder, source = data_home() / data.name, source or data.address
    is_remote = source.startswith(("http://", "https://"))
    if not is_remote and not os.path.isdir(source):
        raise InputError(f"{source}: expected a folder, or an address that starts with http:// or https://")
    try:
        with locked(folder):
            # A damaged file of a whole set is mended in place.
            draft = folder if folder.is_dir() else folder.with_name(f"{data.name}.partial")
            missing = {name: digest for name, digest in data.digests.items() if not is_sound(draft / name, digest)}
            for done, (name, digest) in enumerate(missing.items(), 1):
                place = f"{source.rstrip('/')}/{name}"
                raw = download(place, digest) if is_remote else read_copy(Path(place), digest)
                (draft / name).parent.mkdir(parents=True, exist_ok=True)
                with replacing(draft / name) as file:
                    file.write_bytes(raw)
                if report:
                    report(done, len(missing))
            draft.replace(folder)
    except DownloadError as error:
        raise DownloadError(f"{error}.\nThe same command carries on from here. Or, on a machine with a network, "
                            f"{data.by_hand}. Bring that folder here, and run\n"
                            f"    affray data fetch {data.name} --from FOLDER") from error
    except OSError as error:
        raise InputError(f"{error.filename or folder}: cannot be written: {error.strerror}; XDG_DATA_HOME chooses "
                         "another place") from error
    return folder

"""Feeds damaged spectra and filters to their readers, which must give a usable curve or an InputError.

    fuzz_curves.py SECONDS
"""
import random
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np

import affray
from curve_samples import ROWS, SVO_FILTER, archive_files

SEEDS = [*archive_files().values(), SVO_FILTER, ROWS.encode(), b"# flux in mJy\n" + ROWS.encode(),
         b'"","wave (nm)","flux [1e-15 erg/s/cm2/A]"\n"1","4,000.5",1\n"2",5000,\n"3",6000,2\n',
         "Titel\r\nλ;F\r\nÅ;Jy\r\n4000,5;1,5\r\n5000;2D-1\r\n".encode(), b"wave\tT\n400\t0\n450\t1\n500\t0\n"]
WORDS = [b"", b"\0", b"\n", b" ", b"\t", b",", b";", b"#", b'"', b"(", b"^", b"-", b"0", b"nan", b"1e999", b"1e-320",
         b"99999999999", b"END\n", b"flux", b"mag", b"Hz", b"\xff", "²".encode(), "٣".encode()]


def damaged(dice):
    raw = bytearray(dice.choice(SEEDS))
    keeps_length = raw.startswith(b"SIMPLE  =  ") and dice.random() < 0.9
    for _ in range(dice.randint(1, 3)):
        # Most of a FITS file is padding.
        place = dice.choice([place for place, byte in enumerate(raw) if byte not in b" \0"] or [0])
        word = dice.choice([dice.choice(WORDS), dice.randbytes(1), raw[dice.randrange(len(raw) + 1):][:12]])
        raw[place:place + (len(word) if keeps_length else dice.choice([0, 1, 1, 4, 4, 30, len(raw)]))] = word
    return bytes(raw)


def is_read(raw, path):
    path.write_bytes(raw)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        warnings.simplefilter("ignore", affray.InputWarning)
        try:
            if b"Transmission" in raw or b"\tT" in raw:
                band = affray.read_filter(path)
                angstroms, values = band.wavelength.value, band.response
            else:
                angstroms, values = (column.value for column in affray.read_spectrum(path))
        except affray.InputError as error:
            assert str(error).startswith(str(path)) and len(str(error)) < 1000, error
            return False
    assert len(angstroms) == len(values) > 1 and np.isfinite([angstroms, values]).all()
    assert angstroms[0] > 0 and (np.diff(angstroms) >= 0).all()
    return True


def fuzz(seeds):
    """Whether each file was read. The seed alone decides its damage."""
    with tempfile.TemporaryDirectory() as folder:
        for seed in seeds:
            try:
                yield is_read(damaged(random.Random(seed)), Path(folder) / "curve")
            except Exception as error:
                raise AssertionError(f"a finding with the seed {seed}") from error


if __name__ == "__main__":
    end, first = time.monotonic() + float(sys.argv[1]), random.getrandbits(40)
    count = next(count for count, _ in enumerate(fuzz(range(first, 2**41)), 1) if time.monotonic() > end)
    print(f"curves: {count} files, and no finding")

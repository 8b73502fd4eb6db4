"""Reads spectra and filter curves, as archives, programs and people write them."""
import logging
import re
from pathlib import Path

from ..files import InputError, decode, read_bytes
from .archives import described_format, read_described_text, read_fits, read_votable
from .columns import FLUX, RESPONSE, Column, Curve, Role
from .plain_text import read_plain_text
from .units import FLUX_UNIT, to_angstroms, to_flux

__all__ = ["FLUX", "FLUX_UNIT", "RESPONSE", "Column", "Curve", "parse_curve", "read_curve", "to_angstroms", "to_flux"]

MOST_LINES = 2_000_000
FOREIGN_FORMATS = {b"PK\x03\x04": "a spreadsheet or a zip archive", b"\xd0\xcf\x11\xe0": "a spreadsheet",
                   b"\x89HDF": "an HDF5 file", b"\x28\xb5\x2f\xfd": "compressed with zstd", b"%PDF": "a PDF document"}


def parse_curve(raw: bytes, file: str, role: Role) -> Curve:
    """Tells the format by the contents."""
    for magic, what in FOREIGN_FORMATS.items():
        if raw.startswith(magic):
            raise InputError(f"{file}: is {what}; save its table as text, CSV, FITS or VOTable")
    # IRAF's text spectra begin with the same cards, but as lines.
    if raw.startswith(b"SIMPLE  =") and not re.search(b"[\r\n]", raw[:160]):
        return read_fits(raw, file, role)
    text = decode(raw)
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return read_votable(text, file, role)
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n", MOST_LINES)
    if len(lines) > MOST_LINES:
        raise InputError(f"{file}: has more than {MOST_LINES:,} lines")
    if table_format := described_format(lines):
        return read_described_text(lines, table_format, file, role)
    return read_plain_text(lines, file, role)


def read_curve(path: Path, role: Role) -> Curve:
    curve = parse_curve(read_bytes(path), str(path), role)
    logging.getLogger("affray").debug(f"{path}: {len(curve.axis.values)} rows, with the wavelength in {curve.axis} and "
                                      f"the {role.name} in {curve.ordinate}")
    return curve

"""Reads spectra and filter curves, as archives, programs and people write them."""
import logging
import re
from pathlib import Path

from ..files import decode, read_bytes
from .archives import described_format, read_described_text, read_fits, read_votable
from .columns import FLUX, FLUX_ERROR, RESPONSE, Column, Curve, Role
from .contents import refuse_foreign, split_lines
from .plain_text import read_plain_text
from .units import FLUX_UNIT, to_angstroms, to_flux, to_flux_error

__all__ = ["FLUX", "FLUX_ERROR", "FLUX_UNIT", "RESPONSE", "Column", "Curve", "parse_curve", "read_curve",
           "to_angstroms", "to_flux", "to_flux_error"]


def parse_curve(raw: bytes, file: str, role: Role) -> Curve:
    """Tells the format by the contents."""
    refuse_foreign(raw, file, "text, CSV, FITS or VOTable")
    # IRAF's text spectra begin with the same cards, but as lines.
    if raw.startswith(b"SIMPLE  =") and not re.search(b"[\r\n]", raw[:160]):
        return read_fits(raw, file, role)
    text = decode(raw)
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return read_votable(text, file, role)
    lines = split_lines(text, file)
    if table_format := described_format(lines):
        return read_described_text(lines, table_format, file, role)
    return read_plain_text(lines, file, role)


def read_curve(path: Path, role: Role) -> Curve:
    curve = parse_curve(read_bytes(path), str(path), role)
    logging.getLogger("affray").debug(f"{path}: {len(curve.axis.values)} rows, with the wavelength in {curve.axis} and "
                                      f"the {role.name} in {curve.ordinate}")
    return curve

"""The passbands that come with Affray. bands.ini has their tables and sources."""
import configparser
from functools import cache
from pathlib import Path

import numpy as np
from astropy import units as u

from .files import InputError
from .observation import Filter

SYSTEMS = {"ab": "AB", "vega": "Vega"}
ALIASES = {"Ks": "K", "Rc": "R", "Ic": "I"}


@cache
def tables() -> configparser.ConfigParser:
    parser = configparser.ConfigParser()
    parser.read_string(Path(__file__).with_suffix(".ini").read_text(encoding="utf-8"))
    return parser


def is_bundled(name: str) -> bool:
    return tables().has_section(ALIASES.get(name, name))


def bundled_band(name: str, system: str | None = None) -> Filter:
    """Unless `system` says "ab" or "vega", UBVRI and JHK give Vega magnitudes, and ugriz AB ones."""
    if not is_bundled(name):
        raise InputError(f"{name}: is no file, and none of the bands {' '.join(tables().sections())}")
    table = tables()[ALIASES.get(name, name)]
    if (system := (system or table["system"]).lower()) not in SYSTEMS:
        raise InputError(f"the system of magnitudes must be {' or '.join(SYSTEMS)}, not {system!r}")
    angstroms, response = np.array([pair.split(":") for pair in table["curve"].split()], dtype=float).T
    counts_photons = table["counts"] == "photons"
    return Filter(name, angstroms * u.AA, response * angstroms if counts_photons else response, counts_photons,
                  float(table["vega"]) if system == "vega" else 0, SYSTEMS[system])

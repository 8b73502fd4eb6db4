"""Makes the manifest of a configuration, and writes it with the tables that it needs."""
import os
import textwrap
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import]

from ..files import InputError, read_text, replacing
from .config import Section, parse
from .ejecta import MARK, read_ejecta
from .leftovers import describe_leftovers

TABLE_ENDINGS = {"path": ".densities.dat", "abundances": ".abundances.dat"}


@dataclass(frozen=True)
class Translation:
    manifest: Path
    texts: dict[Path, str]  # of the manifest, and of the tables beside it
    inputs: list[Path]
    notes: list[str]  # what has no counterpart, or may surprise


def as_seen_from(folder: Path, path: Path) -> str:
    """Relative if it lies below the folder, so that the two can move together."""
    folder, path = folder.resolve(), path.parent.resolve() / path.name
    return str(path.relative_to(folder) if path.is_relative_to(folder) else path)


def photosphere(supernova: Section, plasma: Section) -> dict[str, Any]:
    luminosity = supernova.positive("luminosity_requested", "erg/s")
    ratio = plasma.number("link_t_rad_t_electron", 0.1, 2) if "link_t_rad_t_electron" in plasma else 0.9
    source = {"plugin": "source_photosphere", "luminosity": f"{luminosity:.7g} erg/s",
              "electron_temperature_ratio": ratio}
    if start := plasma.if_set("initial_t_inner", "K"):
        source["initial_temperature"] = f"{start:.7g} K"
    return source


def physics(config: Section, atomic_data: str) -> dict[str, Any]:
    plasma, spectrum = config.section("plasma"), config.section("spectrum")
    for key in ("disable_electron_scattering", "disable_line_scattering"):
        if plasma.flag(key):
            plasma.used.remove(key)
    if "montecarlo" in config:
        # Once it is opened, its keys are reported one by one.
        config.section("montecarlo")
    shortest, longest = sorted(spectrum.positive(key, "AA") for key in ("start", "stop"))
    if shortest == longest:
        raise spectrum.error("stop", "it must differ from 'start'")
    return {
        "geometry": {"plugin": "geometry_cartesian", "cells": 32},
        "opacity": [{"plugin": "opacity_nlte", "atomic_data": atomic_data,
                     "ionisation": plasma.word("ionization", ["nebular", "lte"])}],
        "source": photosphere(config.section("supernova"), plasma),
        "inner_boundary": {"type": "blackbody"},
        "solver": {"plugin": "transfer_cmf1d"},
        "wavelengths": {"min": f"{shortest:.9g} A", "max": f"{longest:.9g} A",
                        "count": spectrum.count("num", 2, 10**7)},
    }


def as_comment(text: str) -> str:
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return textwrap.fill(printable, 120, initial_indent="# ", subsequent_indent="#   ", break_long_words=False,
                         break_on_hyphens=False) + "\n"


def translate(file: Path, manifest: Path, atomic_data: Path | None = None) -> Translation:
    """Without `atomic_data`, the manifest names the list of `affray data fetch kurucz`."""
    config = parse(read_text(file), file)
    if "tardis_config_version" not in config:
        raise config.error("tardis_config_version", "this key is missing, so this is no TARDIS configuration")
    config.word("tardis_config_version", ["v1.0", "1.0"])
    ejecta = read_ejecta(config, config.section("supernova").positive("time_explosion", "d"))
    inputs = [file, *(value for value in [atomic_data, *ejecta.keys.values()] if isinstance(value, Path))]
    tables = {key: manifest.parent / (manifest.stem + TABLE_ENDINGS[key]) for key in ejecta.tables}
    keys = {**tables, **ejecta.keys, "epoch": f"{ejecta.epoch:.12g} d", "normalise": True}
    sections: dict[str, Any] = {"model": {"plugin": "model_file"}, "edits": ejecta.edits}
    for key, value in keys.items():
        sections["model"][key] = as_seen_from(manifest.parent, value) if isinstance(value, Path) else value
    sections |= physics(config, as_seen_from(manifest.parent, atomic_data) if atomic_data else "kurucz")
    notes = []
    if "atom_data" in config:
        inputs.append(file.parent / config.text("atom_data"))
        notes.append(f"{config.place('atom_data')}: Affray does not read TARDIS's atomic data, and uses "
                     + (f"{atomic_data}" if atomic_data else "the list that 'affray data fetch kurucz' downloads; "
                                                             "--atomic-data names another"))
    notes += ejecta.notes + describe_leftovers(config)
    body = yaml.safe_dump({name: section for name, section in sections.items() if section}, sort_keys=False,
                          allow_unicode=True, width=4096)
    remarks = "".join(as_comment(note.replace(str(file), file.name, 1)) for note in notes)
    text = as_comment(f"{MARK[2:]} from {file.name}") + body + "\n" + remarks
    return Translation(manifest, {manifest: text} | {tables[key]: table for key, table in ejecta.tables.items()},
                       inputs, notes)


def require_replaceable(path: Path, translation: Translation) -> None:
    if not os.path.exists(path):
        return
    for source in filter(os.path.exists, translation.inputs):
        if path.samefile(source) or source.resolve() in path.resolve().parents:
            raise InputError(f"{path}: is an input, so it is not replaced; choose another name with -o")
    if not path.is_file() or not os.access(path, os.W_OK):
        raise InputError(f"{path}: is no file that may be replaced; choose another name with -o")
    # The user did not name the tables.
    if path != translation.manifest and MARK not in read_text(path)[:200]:
        raise InputError(f"{path}: is in the way of a table that the manifest needs; choose another name with -o")


def write(translation: Translation) -> None:
    """No file takes its place until all are written, and the manifest comes last."""
    for path in translation.texts:
        require_replaceable(path, translation)
    with ExitStack() as drafts:
        for path, text in translation.texts.items():
            drafts.enter_context(replacing(path)).write_text(text, encoding="utf-8")

"""The model of a configuration, as the keys of model_file."""
import csv
import math
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import yaml  # type: ignore[import]
from astropy import units as u

from ..files import Array, InputError, read_text
from .config import Section, parse

MARK = "# Written by affray import"
LIGHT_KMS = 299792.458
# TARDIS's fit to W7, after Branch et al. (1985): the density in g/cm³ at a velocity in km/s and a time in days.
W7_DEFAULTS = {"w7_rho_0": (3e29, "g/cm3"), "w7_v_0": (1.0, "km/s"), "w7_time_0": (0.000231481, "d")}
ISOTOPE_TIME = "model_isotope_time_0"


@dataclass
class Ejecta:
    epoch: float  # in days
    keys: dict[str, Any] = field(default_factory=dict)
    # The text of each file that has to be written, by the key that names it.
    tables: dict[str, str] = field(default_factory=dict)
    edits: list[dict[str, float]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


def shell_densities(law: Section, speeds: Array, epoch: float) -> Array:
    kind = law.word("type", ["branch85_w7", "exponential", "power_law", "uniform"])
    if kind == "branch85_w7":
        density, speed, time = (law.positive(key, unit) if key in law else default
                                for key, (default, unit) in W7_DEFAULTS.items())
        return density * (speeds / speed)**-7 * np.power(time / epoch, 3)
    dilution = np.power(law.positive("time_0", "d") / epoch, 3) if "time_0" in law else 1
    if kind == "uniform":
        return np.full_like(speeds, law.positive("value", "g/cm3") * dilution)
    ratios = speeds / law.positive("v_0", "km/s")
    shape = np.exp(-ratios) if kind == "exponential" else ratios**law.number("exponent")
    return law.positive("rho_0", "g/cm3") * dilution * shape


def tabulate_structure(structure: Section, ejecta: Ejecta) -> list[float]:
    """Returns the edges of the shells, in km/s."""
    velocity = structure.section("velocity")
    start, stop = velocity.positive("start", "km/s"), velocity.positive("stop", "km/s")
    if not start < stop < LIGHT_KMS:
        raise velocity.error("stop", "it must lie above 'start', and below the speed of light")
    edges = np.linspace(start, stop, velocity.count("num", 1, 100000) + 1)
    with np.errstate(all="ignore"):
        densities = shell_densities(structure.section("density"), (edges[1:] + edges[:-1]) / 2, ejecta.epoch)
    if not np.isfinite(densities).all() or not densities.any():
        raise structure.error("density", "this law overflows, or leaves no gas")
    rows = (f"{index} {edge:.12g} {density:.9e}\n"
            for index, (edge, density) in enumerate(zip(edges, [densities[0], *densities])))
    ejecta.tables["path"] = (f"{ejecta.epoch:.12g} day\n{MARK}. The first row is only the inner edge.\n"
                             f"# index, outer velocity (km/s), density (g/cm3)\n{''.join(rows)}")
    return list(edges)


def tabulate_abundances(abundances: Section, shells: int) -> str:
    fractions: dict[str, float] = {}
    for name in abundances.nodes:
        if name not in ("type", ISOTOPE_TIME):
            if not re.fullmatch(r"[A-Za-z]{1,2}\d{0,3}", name) or name.capitalize() in fractions:
                raise abundances.error(name, "expected an element or isotope, such as Si or Ni56, and each once")
            fractions[name.capitalize()] = abundances.number(name, 0, 1)
    if not any(fractions.values()):
        raise abundances.error("type", "no species has a mass fraction above 0")
    row = " ".join(f"{fraction:.9g}" for fraction in fractions.values())
    return f"{MARK}\nIndex {' '.join(fractions)}\n" + "".join(f"{index} {row}\n" for index in range(shells + 1))


def listed_speeds(path: Path, kind: str) -> list[float]:
    """In km/s, from the rows of a density file, which begin with an index and a velocity."""
    speeds, unit = [], u.km / u.s
    for line in read_text(path).splitlines():
        fields = re.split(r"[\s,;]+", line.partition("#")[0].strip())
        try:
            if len(fields) > 2 and fields[0].isdigit():
                speeds.append(float(fields[1].lower().replace("d", "e")))
            elif len(fields) > 2 and fields[0] == "-" and kind == "cmfgen_model":
                unit = u.Unit(fields[1])
        except ValueError:
            raise InputError(f"{path}: '{fields[1]:.80}' stands where a velocity or its unit is expected") from None
    if len(speeds) < 2 or not unit.is_equivalent("km/s"):
        raise InputError(f"{path}: is no {kind} file, since it has no rows of an index, a velocity and a density")
    return [speed * unit.to("km/s") for speed in speeds]


def cut(ejecta: Ejecta, holders: list[Section], edge: float, is_files_edge: bool = True) -> None:
    """Sets v_inner and v_outer from the first section that has each. `edge` is where TARDIS's model begins, in km/s."""
    def boundary(key: str) -> tuple[Section, float | None]:
        given = [(holder, holder.if_set(key, "km/s")) for holder in holders]
        return next((pair for pair in given if pair[1] is not None), given[0])
    holder, inner = boundary("v_inner_boundary")
    if inner and inner < edge * (1 - 1e-9):
        ejecta.notes.append(f"{holder.place('v_inner_boundary')}: lies below the model, so the photosphere is at the "
                            f"model's inner edge, {edge:.6g} km/s")
    inner = max(inner or 0, edge)
    if not inner > 0:
        raise holder.error("v_inner_boundary", "the model starts at the centre, so its photosphere needs this key")
    ejecta.keys["v_inner"] = "model" if is_files_edge and inner == edge else f"{inner:.12g} km/s"
    holder, outer = boundary("v_outer_boundary")
    if outer is not None and outer <= inner:
        raise holder.error("v_outer_boundary", f"it must lie above the inner boundary, {inner:.6g} km/s")
    if outer is not None and outer < LIGHT_KMS:
        ejecta.keys["v_outer"] = f"{outer:.12g} km/s"


def read_abundances(abundances: Section, structure_kind: str, shells: int, ejecta: Ejecta) -> None:
    is_uniform = abundances.word("type", ["uniform", "file"]) == "uniform"
    kinds = ["simple_ascii", "custom_composition", "artis", "cmfgen_model"]
    kind = "uniform" if is_uniform else abundances.word("filetype", kinds)
    path = None if is_uniform else abundances.existing_file("filename")
    if (kind == "artis") != (structure_kind == "artis"):
        raise abundances.error("type", "ARTIS's two files are read only together; give both, or neither")
    if path is None:
        ejecta.tables["abundances"] = tabulate_abundances(abundances, shells)
    elif kind != "cmfgen_model":
        ejecta.keys["abundances"] = path
    elif structure_kind != kind or not path.samefile(ejecta.keys["path"]):
        raise abundances.error("filename", "a cmfgen_model is read only as a whole; name it for the structure too")
    time = abundances.if_set(ISOTOPE_TIME, "d")
    if kind == "artis":
        time = None
        ejecta.notes.append(f"{abundances.place('filetype')}: TARDIS reads no isotopes from an ARTIS model, so nothing "
                            "decays here either; to let it, remove model.composition_time")
    elif time is None and kind != "simple_ascii" and (path or any(name[-1:].isdigit() for name in abundances.nodes)):
        ejecta.notes.append(f"{abundances.place(ISOTOPE_TIME)}: is not set, so isotopes hold as given at the epoch, as "
                            "in TARDIS; model.composition_time can let them decay")
    ejecta.keys["composition_time"] = f"{ejecta.epoch if time is None else time:.12g} d"


def read_model(model: Section, ejecta: Ejecta) -> None:
    structure = model.section("structure")
    if structure.word("type", ["specific", "file"]) == "specific":
        kind, speeds = "simple_ascii", tabulate_structure(structure, ejecta)
    else:
        kind = structure.word("filetype", ["simple_ascii", "artis", "cmfgen_model"])
        ejecta.keys["path"] = structure.existing_file("filename")
        speeds = listed_speeds(ejecta.keys["path"], kind)
    ejecta.keys["format"] = "artis" if kind == "artis" else "tardis_ascii"
    # TARDIS takes an ARTIS model's first shell for the inner boundary.
    cut(ejecta, [structure], speeds[0], is_files_edge=kind != "artis")
    read_abundances(model.section("abundances"), kind, len(speeds) - 1, ejecta)


def first_speed(header: Section, table: list[str]) -> float:
    """In km/s."""
    if "velocity" in header:
        return header.section("velocity").quantity("start", "km/s")
    datatype = header.section("datatype")
    described = datatype.take("fields")
    columns = [Section(node, header.file, "datatype.fields") for node in described.value
               if isinstance(node, yaml.MappingNode)]
    rows = (line for line in table if line.strip() and not line.lstrip().startswith("#"))
    try:
        unit = next(column.text("unit") for column in columns if column.text("name") == "velocity")
        row = next(csv.DictReader(rows, skipinitialspace=True))
        return float((float(row["velocity"]) * u.Unit(unit)).to_value("km/s"))
    except (StopIteration, KeyError, TypeError, ValueError, csv.Error):
        raise datatype.error("fields", "expected a column 'velocity' with a unit, and a comma-separated table that "
                                       "holds it") from None


def read_csvy(config: Section, ejecta: Ejecta) -> None:
    path = config.existing_file("csvy_model")
    lines = read_text(path).splitlines()
    fences = [number for number, line in enumerate(lines) if line.strip(",; \t") == "---"]
    if len(fences) < 2:
        raise InputError(f"{path}: is no CSVY file, since it has no YAML header between two lines of ---")
    header = parse("\n" * (fences[0] + 1) + "\n".join(lines[fences[0] + 1:fences[1]]), path)
    ejecta.keys.update(path=path, format="tardis_csvy")
    has_structure = "model" in config and "structure" in config.section("model")
    holders = [config.section("model").section("structure"), header] if has_structure else [header]
    cut(ejecta, holders, first_speed(header, lines[fences[1] + 1:]))
    law = header.section("density") if "density" in header else None
    if law is not None and law.text("type") != "branch85_w7" and "time_0" not in law:
        ratio = ejecta.epoch / header.positive("model_density_time_0", "d")
        if not 1e-10 < ratio < 1e10:
            raise header.error("model_density_time_0", "it lies too far from the epoch")
        ejecta.edits.append({"scale_mass": float(f"{math.pow(ratio, 3):.12g}")})
        ejecta.notes.append(f"{law.place('time_0')}: is absent, so TARDIS takes the density to hold at the epoch, and "
                            "not at model_density_time_0; the edit scale_mass does the same")


def read_ejecta(config: Section, epoch: float) -> Ejecta:
    ejecta = Ejecta(epoch)
    if "csvy_model" in config:
        read_csvy(config, ejecta)
    else:
        read_model(config.section("model"), ejecta)
    return ejecta

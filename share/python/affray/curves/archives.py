"""The formats that describe their own columns, through astropy: FITS, VOTable, ECSV, IPAC and the journals' tables."""
import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

import numpy as np
from astropy.io import ascii, fits, votable

from ..files import Array, InputError, InputWarning
from .columns import Column, Curve, Role, choose_columns, is_axis

MOST_VALUES = 20_000_000
MOST_EXTENSIONS = 100
MOST_COLUMNS = 999
Described = tuple[str, str, np.ndarray]  # a column's name, unit and values


@contextmanager
def through_astropy(file: str, table_format: str) -> Iterator[None]:
    """A damaged file can make astropy raise nearly anything, and most archives' files make it warn."""
    try:
        with warnings.catch_warnings(record=True) as remarks:
            warnings.simplefilter("always")
            yield
    except InputError:
        raise
    except Exception as error:
        is_cut = any("truncated" in str(remark.message) for remark in remarks)
        cause = "it is cut short" if is_cut else " ".join(str(error).split())[:200]
        raise InputError(f"{file}: cannot be read as {table_format}: {cause}") from error
    for remark in remarks:
        if remark.category is InputWarning:
            warnings.warn(remark.message, stacklevel=1)


def flattened(values: np.ndarray) -> Array:
    """A row may hold a whole spectrum, or one order of it."""
    rows = list(values) if values.dtype == object else [values]
    return np.concatenate([np.ma.filled(np.ma.asarray(row).astype(float), np.nan).ravel() for row in rows])


def curve_of(columns: Sequence[Described], file: str, role: Role) -> Curve:
    axis, ordinate = (Column(number, *columns[number][:2], flattened(columns[number][2]))
                      for number in choose_columns([name for name, _, _ in columns], file, role))
    if len(axis.values) != len(ordinate.values):
        raise InputError(f"{file}: {axis} has {len(axis.values)} values, but {ordinate} {len(ordinate.values)}")
    # Arrays of a fixed length are padded.
    used = np.isfinite(axis.values) & (axis.values != 0)
    return Curve(file, replace(axis, values=axis.values[used]), replace(ordinate, values=ordinate.values[used]))


def described_format(lines: Sequence[str]) -> str | None:
    """Astropy's name for it."""
    head = [line for line in lines[:1000] if line.strip()]
    if any(line.startswith("# %ECSV") for line in head[:1]):
        return "ecsv"
    if any(line.lower().startswith("byte-by-byte description") for line in head):
        return "cds"
    is_ipac = any(re.match(r"\|\s*(?:double|real|float|int|long|char)\s*\|", line) for line in head)
    return "ipac" if is_ipac else None


def read_described_text(lines: Sequence[str], table_format: str, file: str, role: Role) -> Curve:
    with through_astropy(file, table_format.upper()):
        table = ascii.read([line for line in lines if line.strip()], format=table_format, guess=False)
        return curve_of([(name, str(table[name].unit or ""), table[name].value) for name in table.colnames], file, role)


def check_votable(text: str, file: str) -> None:
    if not re.search(r"<(?:\w+:)?VOTABLE", text):
        raise InputError(f"{file}: is a web page or other XML, and no VOTable")
    if re.search(r"<!ENTITY|STREAM\s[^<>]{0,1000}href", text):
        raise InputError(f"{file}: refers to data outside itself; save the VOTable with its rows inside")
    sizes = re.findall(r"arraysize\s*=\s*[\"']([^\"']*)", text)
    cells = sum(math.prod(int(extent[:12]) for extent in re.findall(r"\d+", size)[:9]) for size in sizes)
    # Astropy makes room for hundreds of rows at a time.
    if cells * max(len(re.findall(r"<(?:\w+:)?TR\b", text)), 512) > 10 * MOST_VALUES:
        raise InputError(f"{file}: its arrays are too large for a curve")


def read_votable(text: str, file: str, role: Role) -> Curve:
    check_votable(text, file)
    # The text is decoded already, and a count of rows would be allocated unseen.
    text = re.sub(r"\A<\?xml[^>]*>|\snrows\s*=\s*[\"'][^\"'<>]*[\"']", "", text.lstrip())
    with through_astropy(file, "a VOTable"):
        document = votable.parse(io.BytesIO(b'<?xml version="1.0"?>' + text.encode()), verify="ignore")
        table = next(document.iter_tables(), None)
        if table is None:
            raise InputError(f"{file}: this VOTable holds no table")
        curve = curve_of([(field.name, str(field.unit or ""), table.array[field.ID]) for field in table.fields],
                         file, role)
        stated = {param.name: str(param.value) for param in document.iter_fields_and_params()
                  if isinstance(param, votable.tree.Param)}
    # Both are the SVO Filter Profile Service's.
    return replace(curve, axis=replace(curve.axis, unit=curve.axis.unit or stated.get("WavelengthUnit", "")),
                   counts_photons={"0": False, "1": True}.get(stated.get("DetectorType", "")))


def dispersion(header: fits.Header, count: int, file: str) -> Column:
    """The wavelengths of an image's pixels, after the FITS standard and IRAF."""
    kind = str(header.get("CTYPE1", "")).strip().upper()
    attributes = "".join(str(value).ljust(68) for value in header["WAT1_*"].values())
    if kind.startswith("MULTISP") or (kind[4:5] == "-" and kind[5:] not in ("LOG", "WAV")):
        raise InputError(f"{file}: CTYPE1 is {kind}, but only linear and logarithmic wavelengths are read; resample it")
    if "CRVAL1" not in header or not ("CD1_1" in header or "CDELT1" in header) or kind.startswith(("PIX", "RA-")):
        raise InputError(f"{file}: its header gives no wavelengths in CRVAL1, with CDELT1 or CD1_1")
    step = header["CD1_1"] if "CD1_1" in header else header["CDELT1"] * header.get("PC1_1", 1)
    start, offsets = header["CRVAL1"], (np.arange(count) + 1.0 - header.get("CRPIX1", 1)) * step
    values = start * np.exp(offsets / start) if kind.endswith("-LOG") else start + offsets
    # Some writers leave IRAF's flag set on linear wavelengths.
    if header.get("DC-FLAG") == 1 and abs(start) < 10:
        values = 10**values
    iraf_unit = re.search(r"units=(\w+)", attributes)
    unit = str(header.get("CUNIT1", iraf_unit[1] if iraf_unit else "")).strip()
    return Column(0, "frequency" if kind.startswith("FREQ") else "wavelength", unit, values)


def curve_of_image(image: fits.ImageHDU, file: str, role: Role) -> Curve:
    header, rows = image.header, image.data.reshape(-1, image.shape[-1])
    if "XUNITS" in header and "CRVAL1" not in header and len(rows) > 1:
        # Spextool's rows of wavelength, flux and error.
        return curve_of([("wavelength", str(header["XUNITS"]), rows[0]),
                         (role.name, str(header.get("YUNITS", "")), rows[1])], file, role)
    # IRAF keeps the sky and the errors along a third axis; other pipelines in a few rows.
    if len(rows) > 1 and image.shape[-2] > 1 and not (len(rows) <= 5 and {"BANDID1", "ARRAY1"} & set(header)):
        raise InputError(f"{file}: holds an image of {' x '.join(map(str, image.shape[::-1]))} pixels; extract one "
                         "spectrum from it")
    return Curve(file, dispersion(header, rows.shape[1], file),
                 Column(1, role.name, str(header.get("BUNIT", "")).strip(), flattened(rows[0])))


def curve_of_table(table: fits.BinTableHDU, primary: fits.Header, file: str, role: Role) -> Curve:
    curve = curve_of([(column.name, (column.unit or "").strip(), table.data[column.name]) for column in table.columns],
                     file, role)
    unit = curve.ordinate.unit or str(table.header.get("BUNIT", primary.get("BUNIT", ""))).strip()
    return replace(curve, ordinate=replace(curve.ordinate, unit=unit))


def check_fits(raw: bytes, file: str) -> None:
    """Astropy loops over these counts before it checks them."""
    for keyword, count in re.findall(rb"(NAXIS|TFIELDS) *= *\+?(\d{4,})", raw, re.IGNORECASE):
        if int(count[:12]) > MOST_COLUMNS:
            raise InputError(f"{file}: {keyword.decode()} is above {MOST_COLUMNS}, so the header is damaged")


def read_fits(raw: bytes, file: str, role: Role) -> Curve:
    """The first table with a column of wavelengths, or else the first image."""
    check_fits(raw, file)
    with through_astropy(file, "FITS"), fits.open(io.BytesIO(raw), disable_image_compression=True) as parts:
        tables, images = [], []
        for _, part in zip(range(MOST_EXTENSIONS), parts):
            if part.size > len(raw):
                raise InputError(f"{file}: cannot be read as FITS: it is cut short")
            if isinstance(part, (fits.BinTableHDU, fits.TableHDU)):
                tables.append(part)
            elif part.is_image and part.size > 0:
                images.append(part)
        named = [table for table in tables if any(is_axis(name or "") for name in table.columns.names)]
        if images and not named:
            return curve_of_image(images[0], file, role)
        if not named:
            raise InputError(f"{file}: holds neither a spectrum's image nor a table with a column of wavelengths")
        return curve_of_table(named[0], parts[0].header, file, role)

"""Units as observers spell them."""
import re
import unicodedata
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np
from astropy import units as u

from ..files import Array, InputError, warn
from .columns import Column, Curve, words_of

FLUX_UNIT = u.erg / u.s / u.cm**2 / u.AA
LONGEST_UNIT = 80
SPELLINGS = {
    "Angstrom": "a|aa|å|ang|angs|[aå]ngstr(?:o|oe|ö)ms?", "nm": "nm|nanomet(?:er|re)s?", "m": "m|met(?:er|re)s?",
    "um": "[uμ]m|mu|microns?|micromet(?:er|re)s?", "cm": "cm", "erg": "ergs?", "s": "s|secs?|seconds?", "Hz": "hz",
    "W": "w|watts?", "ph": "ph|phot|photons?", "Jy": "jy|janskys?|janskies", "mJy": "(?!(?-i:MJy))mjy|millijanskys?",
    "uJy": "[uμ]jy|mujy|microjanskys?|microjy", "(erg/s/cm2/Angstrom)": "flam", "(erg/s/cm2/Hz)": "fnu",
    "(ph/s/cm2/Angstrom)": "photlam", "/": "per", "": "in|units?|of|vac|vacuum|air|obs|observed|rest|frame|lambda|λ"}
SCALE = re.compile(r"(?:[x×*]\s*)?(?<![\d.^])(?:(?:1\.?0*)?[eE]|10\s*\^\s*|10(?=-))"
                   r"(?:\(([-+]?\d{1,2})\)|([-+]?\d{1,2}))(?![\d.]\d|\d)\s*[x×*.]?")
TOKEN = re.compile(r"(?:(?P<symbol>[^\W\d]+)|(?P<closing>\)))(?:\^?(?P<power>[-+]?\d))?|\d[\d.]*|[^\s*.]")


def product_of(tokens: Iterator[re.Match[str]]) -> u.UnitBase:
    """Up to a closing bracket. All after a slash divides; astropy's own grammar fails on several in brackets."""
    product, divides = u.one, False
    for token in tokens:
        power = int(token["power"] or 1)
        if token[0] == "/":
            divides = True
        elif token["closing"]:
            return product**power
        else:
            factor = product_of(tokens) if token[0] == "(" else u.Unit(token["symbol"] or token[0])
            product *= factor**(-abs(power) if divides else power)
    return product


@lru_cache
def parse_unit(text: str) -> u.UnitBase | None:
    """A bare power of ten, or words that name no unit, give a dimensionless one. None if it is not understood."""
    if len(text) > LONGEST_UNIT:
        return None
    text = re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "10^", text)
    text = unicodedata.normalize("NFKC", text).replace("\u2212", "-").replace("**", "^").replace("\\times", "x")
    text = re.sub(r"\\(?:mathrm|rm|,)|[$\\{}'\",]", "", text).translate(str.maketrans("[]·", "() "))
    if re.fullmatch(r"\W*(?:AB\W*mag|mag\W*AB)\W*", text, re.IGNORECASE):
        return u.ABmag
    exponent = 0
    if scale := SCALE.search(text):
        exponent, text = int(scale[1] or scale[2]), f"{text[:scale.start()]} {text[scale.end():]}"
    text = re.sub(r"[^\W\d_]+", lambda word: next(
        (unit for unit, pattern in SPELLINGS.items() if re.fullmatch(pattern, word[0], re.IGNORECASE)), word[0]), text)
    text = re.sub(r"\^\s*\(([-+]?\d)\)", r"^\1", text)
    if re.search(r"\d{3}|\^[^^]{0,3}\^", text):
        return None
    try:
        tokens = TOKEN.finditer(text)
        unit = product_of(tokens)
        if next(tokens, None):
            return None
        # No flux is counted in units of 1e15: it has been multiplied by that.
        unit = u.Unit(10.0**(-exponent if exponent > 7 and not is_spectral(unit) else exponent) * unit)
        return unit if 0 < unit.decompose().scale < np.inf else None
    except (ValueError, TypeError, AttributeError, ArithmeticError):
        return None


def is_spectral(unit: u.UnitBase) -> bool:
    return bool(unit.is_equivalent(u.AA, u.spectral()))


def is_flux(unit: u.UnitBase) -> bool:
    return bool(unit.is_equivalent(FLUX_UNIT, u.spectral_density(1 * u.AA)))


def is_scale(unit: u.UnitBase) -> bool:
    return isinstance(unit, u.UnitBase) and not unit.bases


def states_unit(text: str, fits: Callable[[u.UnitBase], bool]) -> bool:
    unit = parse_unit(text)
    return unit is not None and (fits(unit) or (is_scale(unit) and unit != u.one))


def stated_unit(column: Column, fits: Callable[[u.UnitBase], bool]) -> str:
    """From the file's own entry, or from a label such as `flux (mJy)`, `wave_nm` or `Angstrom`."""
    if column.unit:
        return column.unit
    label = column.label[:2 * LONGEST_UNIT]
    endings = [label[start.end():] for start in re.finditer(r"^|[\s_/]+|(?=[(\[*×])", label)]
    # Names of the quantity, which say nothing of its scale.
    endings = [ending for ending in endings if ending.lower() not in ("flam", "fnu")]
    bracket = re.search(r"[(\[].*", label)
    return next((ending for ending in endings if states_unit(ending, fits)), bracket[0] if bracket else "")


def prevailing(curve: Curve, column: Column, stated: u.UnitBase, given: u.UnitBase | None) -> u.UnitBase:
    if given is not None and given != stated:
        warn(f"{curve.file}: {column} is read in {stated}, as the file says, and not in {given}")
    return stated


def axis_unit(curve: Curve, given: u.UnitBase | None) -> u.UnitBase:
    text = stated_unit(curve.axis, is_spectral)
    unit = parse_unit(text)
    if unit is not None and is_spectral(unit):
        return prevailing(curve, curve.axis, unit, given)
    if re.search(r"freq|number|^nu\b", words_of(curve.axis.label)):
        raise InputError(f"{curve.file}: {curve.axis} needs a unit, as in 'frequency (Hz)'")
    if unit != u.one and given is None:
        raise InputError(f"{curve.file}: {curve.axis}: {text[:LONGEST_UNIT]!r} is no unit of wavelength; mend it, or "
                         "give --wavelength-unit")
    return given or u.AA


def to_angstroms(curve: Curve, given: u.UnitBase | None = None) -> Array:
    """`given` serves if the file states no unit."""
    values = curve.axis.values
    with np.errstate(all="ignore"):
        if re.match(r"log(?:10)? ?(?:lam|wav|wl)", words_of(curve.axis.label)):
            values = 10**values
        angstroms = (values * axis_unit(curve, given)).to_value(u.AA, u.spectral())
    if len(faults := np.flatnonzero(~((angstroms > 1e-6) & (angstroms < 1e12)))):
        raise InputError(f"{curve.file}: {curve.axis}: {curve.axis.values[faults[0]]:g} is no wavelength of light")
    return np.asarray(angstroms)


def flux_unit(curve: Curve, given: u.UnitBase | None) -> u.UnitBase:
    column = curve.ordinate
    text = stated_unit(column, is_flux)
    unit = parse_unit(text)
    if unit is not None and is_flux(unit):
        return prevailing(curve, column, unit, given)
    if given is not None:
        return given
    if unit is not None and is_flux(unit / u.cm**2):
        raise InputError(f"{curve.file}: {column} is a luminosity, in {text}, and not a flux")
    if re.search(r"\bf(?:lux)? ?(?:nu|ν)\b", words_of(column.label)):
        raise InputError(f"{curve.file}: {column} needs a unit, as in 'fnu (mJy)'; or give --flux-unit")
    if re.search(r"\bmag(?:nitude)?s?\b", words_of(column.label)):
        raise InputError(f"{curve.file}: {column} needs its system, as in 'flux (AB mag)'")
    if unit is not None and is_scale(unit):
        return u.Unit(unit * FLUX_UNIT)
    warn(f"{curve.file}: {column}: {text[:LONGEST_UNIT]!r} is no unit of flux, so erg/s/cm²/Å is assumed")
    return FLUX_UNIT


def to_flux(curve: Curve, angstroms: Array, given: u.UnitBase | None = None) -> Array:
    """In FLUX_UNIT."""
    with np.errstate(all="ignore"):
        values = curve.ordinate.values
        flux = (10**values if words_of(curve.ordinate.label).startswith("log") else values) * flux_unit(curve, given)
        return np.asarray(flux.to_value(FLUX_UNIT, u.spectral_density(angstroms * u.AA)))


def to_flux_error(curve: Curve, errors: Column, angstroms: Array, given: u.UnitBase | None = None) -> Array:
    """Standard deviations in FLUX_UNIT. Errors that state no unit of their own have that of the flux."""
    power = -0.5 if re.search(r"\bivar\b", words_of(errors.label)) else \
        0.5 if re.search(r"\bvar(?:iance)?\b", words_of(errors.label)) else 1
    unit = parse_unit(stated_unit(errors, is_flux))
    if power == 1 and unit is not None and is_flux(unit):
        return to_flux(replace(curve, ordinate=errors), angstroms)
    with np.errstate(all="ignore"):
        deviations = np.where(errors.values >= 0, errors.values, np.nan)**power
    # As a difference, so that errors of magnitudes and logarithms are right too.
    above, below = (to_flux(replace(curve, ordinate=replace(curve.ordinate, values=curve.ordinate.values + step)),
                            angstroms, given) for step in (deviations, -deviations))
    return np.asarray(abs(above - below) / 2)

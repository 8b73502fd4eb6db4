"""Which columns of a table hold the curve."""
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..files import Array, InputError, warn


@dataclass(frozen=True)
class Column:
    number: int  # from 0
    label: str
    unit: str  # as the file spells it, if it gives one apart from the label
    values: Array  # NaN in a gap

    def __str__(self) -> str:
        return f"column {self.label!r}" if self.label else f"column {self.number + 1}"


@dataclass(frozen=True)
class Curve:
    file: str
    axis: Column
    ordinate: Column
    counts_photons: bool | None = None  # if the file says


@dataclass(frozen=True)
class Role:
    name: str
    pattern: str  # that a label in lower case, with blanks between its words, must hold
    prefers_errors: bool = False  # whether a column of errors stands in for the ordinate, if one is named

    def is_named_by(self, label: str) -> bool:
        return bool(re.search(rf"\b(?:{self.pattern})\b", words_of(label))) and not is_auxiliary(label)


AXIS = Role("wavelength", r"wave\w*|(?:obs|rest|vac|air|log|ll)?(?:wave?|wv?l|wlen|wvln?|lam|lambda|λ)|angstroms?"
                          r"|freq|frequency|^nu|spectral axis|^(?:nm|um|microns?|aa?|å|ang)$")
FLUX = Role("flux", r"flux(?:es|density)?|f ?(?:lam|lambda|λ|nu|ν)|^fl?$|^spec$|^spectrum$|intensity|luminosity|^mean$")
FLUX_ERROR = replace(FLUX, prefers_errors=True)
RESPONSE = Role("response", r"resp|response|trans\w*|through?put|thruput|sensitivity|efficiency|^qe$|^[trs]$")


def words_of(label: str) -> str:
    """Without what stands in brackets."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", re.split(r"[(\[{/]", label)[0])
    return " ".join(re.findall(r"[^\W_]+", spaced.lower()))


def is_auxiliary(label: str) -> bool:
    return bool(re.search(r"\b(?:\w*err|errors?|unc\w*|sig|sigma|std\w*|i?var|variance|noise|snr|sky|bkg|bg|background"
                          r"|mask|flags?|qual\w*|dq|width|delta)\b|^[ed] ", words_of(label)))


def is_error(label: str) -> bool:
    """A standard deviation or a variance, and not that of the wavelength or the sky."""
    words = words_of(label)
    return bool(re.search(r"\b(?:\w*err|errors?|unc\w*|sig|sigma|std\w*|i?var|variance|noise)\b|^[ed] ", words)) \
        and not re.search(r"wav|\bwl|^(?:[ed] )?lam|\b(?:sky|bkg|bg|background|to noise)\b", words)


def is_index(label: str) -> bool:
    return bool(re.fullmatch(r"|index|idx|[xy]?pix(?:el)?s?|id|row|no|n|i|channel|order|unnamed \d+", words_of(label)))


def is_axis(label: str) -> bool:
    # As in F_lambda.
    return AXIS.is_named_by(label) and not FLUX.is_named_by(label) and not RESPONSE.is_named_by(label)


def choose_columns(labels: Sequence[str], file: str, role: Role) -> tuple[int, int]:
    """The axis and the ordinate: by their names, or else the first columns that are no index and no error."""
    def first_of(candidates: list[int], what: str) -> int:
        if not candidates:
            raise InputError(f"{file}: none of the columns {', '.join(map(repr, labels[:12]))} holds the {what}")
        plain = [number for number in candidates if words_of(labels[number]) == what]
        chosen, *others = plain or candidates
        if others and any(labels):
            warn(f"{file}: the {what} is taken from the column {labels[chosen]!r}, not {labels[others[0]]!r}; name the "
                 f"right one '{what}'")
        return chosen

    axes = [number for number, label in enumerate(labels) if is_axis(label)]
    ordinates = [number for number, label in enumerate(labels) if role.is_named_by(label)]
    unknown = [number for number, label in enumerate(labels) if number not in axes + ordinates
               and not is_auxiliary(label) and not (any(labels) and is_index(label))]
    axis = first_of(axes or unknown[:1], AXIS.name)
    ordinate = first_of(ordinates or [number for number in unknown if number > axis]
                        or [number for number in unknown if number != axis], role.name)
    errors = [number for number, label in enumerate(labels) if role.prefers_errors and is_error(label)]
    return axis, min(errors, key=lambda number: (number < ordinate, number), default=ordinate)

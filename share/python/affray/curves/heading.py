"""The names and units that the lines above a text table give its columns."""
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from astropy import units as u

from .columns import FLUX, Role, is_axis
from .fields import COMMENT, Line, split_fields
from .numbers import is_gap, is_number
from .units import is_flux, is_spectral, parse_unit, states_unit

CARD = re.compile(r"[A-Z][\w -]{7}=|[A-Z][A-Z\d_-]{0,7} *= |(?:COMMENT|HISTORY|HIERARCH|CONTINUE)\b|END *$")
# A name, with a word that qualifies it and the unit that follows it.
LABEL = re.compile(r'"[^"]*"|(?:(?i:observed|obs\.|rest|vacuum|air|relative|total) )?(?:[^\s(\[]+|[(\[][^)\]]*[)\]]+)'
                   r'(?: (?i:density|error))?(?:\s*\((?:[^()]|\([^()]*\))*\)|\s*\[[^\]]*\]| in \S+)?')
LINES_SEARCHED = 20


@dataclass
class Heading:
    labels: list[str]
    units: list[str]
    line: Line | None = None  # the lowest that belongs to it


def labels_in(line: Line, separator: str, width: int) -> list[str]:
    """A heading is often spaced otherwise than its rows."""
    text = re.sub(r"^(?i:columns?|units?)\s*:", "", COMMENT.sub("", line.text, 1).strip(" ")[:2000])
    splits = [split_fields(text, separator)] if separator != " " else []
    splits += [re.split(r"\s*[,;|\t]\s*(?![^(\[]*[)\]])|\s{2,}", text.strip()), LABEL.findall(text),
               re.findall(r"\([^)]*\)|\[[^\]]*\]|\S+", text)]
    labels = next((split for split in splits if len(split) == width),
                  splits[0] if len(splits[0]) > 1 and separator != " " else splits[-2])
    return [label.strip(" \t\",;") for label in labels]


def is_unit_row(labels: Sequence[str]) -> bool:
    def is_unit(label: str) -> bool:
        return not is_number(label) and (states_unit(label, is_spectral) or states_unit(label, is_flux))
    return any(map(is_unit, labels[:20])) and all(
        is_unit(label) or not (is_axis(label) or FLUX.is_named_by(label) or is_number(label)) for label in labels[:20])


def find_heading(above: Sequence[Line], separator: str, width: int, role: Role) -> Heading:
    """The nearest line that names columns, and a row of units below it."""
    heading = Heading([""] * width, [""] * width)
    for distance, line in enumerate(reversed(above[-LINES_SEARCHED:])):
        if CARD.match(COMMENT.sub("", line.text, 1).strip()):
            break
        labels = labels_in(line, separator, width)
        is_comment = bool(COMMENT.match(line.text))
        axes = [number for number, label in enumerate(labels) if is_axis(label)]
        ordinates = [number for number, label in enumerate(labels) if role.is_named_by(label)]
        if heading.line is None and distance < 3 and len(labels) == width and is_unit_row(labels):
            heading = Heading(heading.labels, ["" if is_gap(label) else label for label in labels], line)
            continue
        # R gives its row names no label.
        if len(labels) == width - 1 and axes and line.text.startswith('"') and separator == " ":
            return Heading(["", *labels], heading.units, heading.line or line)
        is_usual = axes[:1] == [0] and ordinates[:1] == [1]
        is_whole = len(labels) == width and not any(is_number(label) or label.endswith(":") for label in labels)
        # A comment or a title may well hold one of the words.
        is_sure = axes and (ordinates or axes == [0]) or not is_comment and distance == 0 and (axes or ordinates)
        if is_usual or (is_whole and is_sure):
            return Heading((labels + [""] * width)[:width], heading.units, heading.line or line)
    return heading


def unit_in_notes(above: Sequence[Line], subject: str, cards: str, fits: Callable[[u.UnitBase], bool]) -> str:
    """From a remark such as `flux in mJy` or `Column 1: wavelength (nm)`, or from a FITS card."""
    remark = re.compile(rf"\b(?i:{subject})s?(?:[ _](?i:units?|density|is|are|given))*"
                        r"\s*(?:(?i:in )|[:=,;]|(?=[(\[]))(.*)")
    card = re.compile(rf"\W*(?:{cards})\s*[=:](?:\s*'[^']*units=(?=\w))?\s*'?([^']*)")
    for line in reversed(above):
        text = line.text[:300]
        found = card.match(text) or (None if CARD.match(text.lstrip("# ")) else remark.search(text))
        words = re.split(r"[,;]| and ", found[1])[0].rstrip(". ").split()[:8] if found else []
        for count in range(len(words), 0, -1):
            if (unit := parse_unit(" ".join(words[:count]))) is not None and fits(unit) and not is_number(words[0]):
                return " ".join(words[:count])
            if count > 1 and re.match(r"1\.?0*[eE]-", words[0]) and states_unit(" ".join(words[:count]), fits):
                return " ".join(words[:count])
    return ""

"""Reads TARDIS's YAML, and keeps track of which keys were used."""
import math
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import yaml  # type: ignore[import]
from astropy import units as u

from ..files import InputError

MOST_CHARACTERS = 1 << 20
# TARDIS keeps the constants of astropy 1.3, whose Sun is 0.5% brighter than the IAU's.
SOLAR_LUMINOSITY = 3.846e33 * u.erg / u.s
QUANTITY = re.compile(r"([-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|inf|nan))\s*(.*)", re.IGNORECASE)
FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Section:
    """Keys and values. Only what is asked for is visited, so aliases cannot blow up."""

    def __init__(self, node: yaml.MappingNode, file: Path, path: str = "") -> None:
        self.file, self.path, self.line = file, path, node.start_mark.line + 1
        self.nodes: dict[str, yaml.Node] = {}
        self.lines: dict[str, int] = {}
        self.used: set[str] = set()
        self.sections: dict[str, Section] = {}
        for key, value in node.value:
            if not isinstance(key, yaml.ScalarNode) or key.value == "<<":
                raise InputError(f"{file}:{key.start_mark.line + 1}: expected a plain key; merge keys are not read")
            is_repeated = key.value in self.lines
            self.lines[key.value] = key.start_mark.line + 1
            if is_repeated:
                raise self.error(key.value, "repeated key")
            self.nodes[key.value] = value

    def __contains__(self, key: str) -> bool:
        return key in self.nodes

    def path_of(self, key: str) -> str:
        return f"{self.path}.{key}" if self.path else key

    def place(self, key: str) -> str:
        return f"{self.file}:{self.lines.get(key, self.line)}: {self.path_of(key)}"

    def error(self, key: str, cause: str) -> InputError:
        return InputError(f"{self.place(key)}: {cause}")

    def take(self, key: str) -> yaml.Node:
        if key not in self:
            raise self.error(key, "this key is missing")
        self.used.add(key)
        return self.nodes[key]

    def section(self, key: str) -> "Section":
        if not isinstance(node := self.take(key), yaml.MappingNode):
            raise self.error(key, "expected keys and values")
        return self.sections.setdefault(key, Section(node, self.file, self.path_of(key)))

    def text(self, key: str) -> str:
        if not isinstance(node := self.take(key), yaml.ScalarNode) or not node.value.strip():
            raise self.error(key, "expected a single value")
        return node.value.strip()

    def word(self, key: str, choices: Sequence[str]) -> str:
        if (word := self.text(key).lower()) not in choices:
            raise self.error(key, f"found '{word:.80}'; expected one of {', '.join(choices)}")
        return word

    def flag(self, key: str) -> bool:
        return key in self and FLAGS[self.word(key, list(FLAGS))]

    def number(self, key: str, least: float = -1e300, most: float = 1e300) -> float:
        if not (found := QUANTITY.fullmatch(text := self.text(key))) or found[2]:
            raise self.error(key, f"expected a number without a unit, but found '{text:.80}'")
        if not least <= float(text) <= most:
            raise self.error(key, f"{text} is out of range; it must be from {least:g} to {most:g}")
        return float(text)

    def count(self, key: str, least: int, most: int) -> int:
        if not (value := self.number(key, least, most)).is_integer():
            raise self.error(key, "expected a whole number")
        return int(value)

    def quantity(self, key: str, unit: str) -> float:
        """In `unit`. It may be negative, infinite or NaN, by which TARDIS means that a key is not set."""
        text = self.text(key)
        try:
            if found := QUANTITY.fullmatch(text):
                value = float(found[1])
                if found[2].lower() == "log_lsun":
                    return float((10**value * SOLAR_LUMINOSITY).to_value(unit))
                given = SOLAR_LUMINOSITY if u.Unit(found[2]) == u.L_sun else u.Unit(found[2])
                return float((value * given).to_value(unit, u.spectral() if unit == "AA" else []))
        except (ValueError, OverflowError):
            pass
        raise self.error(key, f"expected a number with a unit that converts to {unit}, but found '{text:.80}'")

    def positive(self, key: str, unit: str) -> float:
        if not 0 < (value := self.quantity(key, unit)) < math.inf:
            raise self.error(key, "it must be above 0, and finite")
        return value

    def if_set(self, key: str, unit: str) -> float | None:
        return value if key in self and 0 <= (value := self.quantity(key, unit)) < math.inf else None

    def existing_file(self, key: str) -> Path:
        path = self.file.parent / self.text(key)
        try:
            if path.is_file():
                return path
        except OSError:
            pass
        raise self.error(key, f"cannot find the file '{path}'; paths are relative to the configuration")

    def unused(self) -> Iterator[tuple["Section", str]]:
        for key in self.nodes:
            if key in self.sections:
                yield from self.sections[key].unused()
            elif key not in self.used:
                yield self, key


def parse(text: str, file: Path) -> Section:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"{file}: is too large for a configuration: over {MOST_CHARACTERS} characters")
    # Editors and web pages leave blanks that YAML does not take.
    plain = "\n".join(line.replace("\u00a0", " ").replace("\t", "  ") for line in text.splitlines())
    try:
        root = yaml.compose(plain, yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        line = f":{error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(f"{file}{line}: not valid YAML: {error.problem}; check the colons and the indentation, and "
                         "start any title or remark with #") from error
    except (yaml.YAMLError, RecursionError) as error:
        raise InputError(f"{file}: not valid YAML: it is no text, or is nested too deeply") from error
    if not isinstance(root, yaml.MappingNode):
        raise InputError(f"{file}: expected the keys and values of a TARDIS configuration")
    return Section(root, file)

"""Numbers as locales and Fortran write them."""
import re
import unicodedata
from collections.abc import Iterable

GAPS = {"", "nan", "-nan", "+nan", "na", "n/a", "#n/a", "<na>", "null", "none", "indef", "-", "--", "---", "...", "inf",
        "-inf", "+inf", "infinity", "-infinity"}
NUMBER = re.compile(r"[-+]?(?:\d[\d.,]{0,60}|[.,]\d{1,60})(?:e[-+]?\d{1,4})?")
# Either thousands or a fraction.
AMBIGUOUS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def tidied(field: str) -> str:
    field = field.strip().strip("\"'").lower()
    if not field.isascii() or "'" in field:
        field = re.sub(r"(?<=\d)[\u00a0\u202f\u2009'’](?=\d{3}\b)", "", field).replace("\u2212", "-")
        field = unicodedata.normalize("NFKC", field).strip()
    # Fortran writes 1.0D-13, and 1.0-100.
    if "d" in field or field[-4:-3] in ("-", "+"):
        return re.sub(r"(?<=[\d.])d(?=[-+]?\d+$)|(?<=\.\d)(\d*)(?=[-+]\d{3}$)", r"\1e", field)
    return field


def is_number(field: str) -> bool:
    return bool(NUMBER.fullmatch(tidied(field)))


def is_gap(field: str) -> bool:
    return tidied(field) in GAPS


def decimal_mark(number: str) -> str:
    """Nothing if it has none, or does not tell."""
    marks = re.findall("[.,]", number)
    if not marks or AMBIGUOUS.fullmatch(number):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else ".,".replace(marks[-1], "")


class Notation:
    """What a point and a comma mean in one file. The numbers that tell decide for those that do not."""

    def __init__(self, fields: Iterable[str], separator: str) -> None:
        fields = list(fields)
        self.takes_commas = separator != " "
        self.marks = {"."}
        if any("," in field for field in fields):
            self.marks = {decimal_mark(tidied(field)) for field in fields if is_number(field)} - {""}
            self.marks = self.marks or ({","} if separator == ";" else set())

    def value(self, field: str) -> float:
        """NaN for a gap. Raises ValueError with the cause."""
        number = tidied(field)
        if number in GAPS:
            return float("nan")
        if not NUMBER.fullmatch(number) or ("," in number and not self.takes_commas):
            raise ValueError("with decimal points" if "," in number else "")
        if self.marks == {"."} and "," not in number and number.count(".") < 2:
            return float(number)
        if AMBIGUOUS.fullmatch(number) and len(self.marks) != 1:
            raise ValueError("without marks between thousands, which cannot be told from decimals here")
        mark = decimal_mark(number) or next(iter(self.marks), ".")
        grouping = ".,".replace(mark, "")
        if grouping in number and not re.fullmatch(rf"[-+]?\d{{1,3}}(?:[{grouping}]\d{{3}})+(?:[{mark}]\d*)?", number):
            raise ValueError("")
        return float(number.replace(grouping, "").replace(mark, "."))

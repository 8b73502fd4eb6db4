"""The lines of a text table, and their fields."""
import csv
import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

# A spreadsheet's #N/A or #DIV/0! is no comment.
HASH = r"#(?!N/A|(?:VALUE|DIV/0|REF|NUM|NULL)!|NAME\?)"
COMMENT = re.compile(rf'\s*"?(?:{HASH}|[%!]|//)+')
END_COMMENT = re.compile(rf"(?:{HASH}|\s[%!]\s|\s//).*")
DECORATION = re.compile(r"[-=+_|:,;\"\s\x00\x1a]*|```\w*\s*")


class Line(NamedTuple):
    number: int  # from 1
    text: str


def separator_of(text: str) -> str:
    """A blank stands for any run of blanks and tabs."""
    text = re.sub(r'"[^"]*"', "0", text)
    for separator in ";|":
        if separator in text:
            return separator
    if "\t" in text and not re.search(r",\s|[^\s,] +\S", text):
        return "\t"
    return "," if re.match(r"\s*(?:[^\s,]*|[^\d,]*|\S+ \d\d:[\d:.]+) *,", text) else " "


def usual_separator(rows: Sequence[Line]) -> str:
    counts = Counter(separator_of(row.text[:1000]) for row in reversed(rows))
    # Tabs that only align the columns come in any number.
    if counts["\t"] and len({row.text.count("\t") for row in rows if separator_of(row.text[:1000]) == "\t"}) > 1:
        counts[" "] += counts.pop("\t")
    return counts.most_common(1)[0][0]


def split_fields(text: str, separator: str) -> list[str]:
    if separator == " ":
        return re.findall(r'"[^"]*"|[^ \t\f\x00\x1a]+', text if re.search("[ \t]", text) else text.replace("\xa0", " "))
    if '"' in text:
        try:
            return [field.strip() for field in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            pass
    return [field.strip(" \t\x00\x1a") for field in text.split(separator)]

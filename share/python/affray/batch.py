"""The folder of a batch."""
import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path

from .files import InputError, read_text
from .result import Result


@dataclass(frozen=True)
class Member:
    values: dict[str, str]  # by the sweep's dotted paths
    status: str
    result: Result | None


def open_batch(folder: Path | str) -> list[Member]:
    """The members in the order of index.csv."""
    index = Path(folder) / "index.csv"
    if Path(folder).is_dir() and not index.exists():
        raise InputError(f"{folder}: is a folder without an index.csv, so neither a result nor a batch")
    rows = csv.DictReader(io.StringIO(read_text(index)), restval="")
    columns = list(rows.fieldnames or [])
    if columns[:1] != ["file"] or "status" not in columns:
        raise InputError(f"{index}:1: expected the columns of a batch's index, from 'file' to 'status'")
    # An apostrophe guards text that a spreadsheet would take for a formula.
    return [Member({key: re.sub(r"^'(?=\s*[-=+@])", "", row[key]) for key in columns[1:columns.index("status")]},
                   row["status"], Result(index.parent / row["file"]) if row["file"] else None) for row in rows]

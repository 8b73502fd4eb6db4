"""What every reader of tables does first with a file's contents."""
from ..files import InputError

MOST_LINES = 2_000_000
FOREIGN_FORMATS = {b"PK\x03\x04": "a spreadsheet or a zip archive", b"\xd0\xcf\x11\xe0": "a spreadsheet",
                   b"\x89HDF": "an HDF5 file", b"\x28\xb5\x2f\xfd": "compressed with zstd", b"%PDF": "a PDF document"}


def refuse_foreign(raw: bytes, file: str, readable: str) -> None:
    for magic, what in FOREIGN_FORMATS.items():
        if raw.startswith(magic):
            raise InputError(f"{file}: is {what}; save its table as {readable}")


def split_lines(text: str, file: str) -> list[str]:
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n", MOST_LINES)
    if len(lines) > MOST_LINES:
        raise InputError(f"{file}: has more than {MOST_LINES:,} lines")
    return lines

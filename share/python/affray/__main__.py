"""Draws a result's spectra, with its shares and images if it has them."""
import argparse
import os
from pathlib import Path

from .figures import overview
from .result import ResultError, read_result


def line_mark(text: str) -> tuple[str, float]:
    name, _, wavelength = text.rpartition("=")
    try:
        return name, float(wavelength)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected NAME=ANGSTROMS, such as 'Si II=6355', not {text!r}") from None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m affray", description=__doc__)
    parser.add_argument("result", type=Path)
    parser.add_argument("-o", "--output", type=Path, help="a .png, .pdf or .svg file; default: RESULT.png")
    parser.add_argument("--title", default="")
    parser.add_argument("--mark", type=line_mark, action="append", default=[], metavar="NAME=ANGSTROMS",
                        help="draw a line at a rest wavelength; may be repeated")
    arguments = parser.parse_args()
    output = arguments.output or arguments.result.with_suffix(".png")
    if output.suffix not in (".png", ".pdf", ".svg"):
        parser.error(f"{output}: the name must end in .png, .pdf or .svg")
    try:
        figure = overview(read_result(arguments.result), dict(arguments.mark), arguments.title)
    except ResultError as error:
        parser.error(str(error))
    draft = output.with_name(f".{output.stem}.{os.getpid()}{output.suffix}")
    try:
        figure.savefig(draft)
        draft.replace(output)
    except OSError as error:
        parser.error(f"{output}: cannot be written: {error.strerror}")
    finally:
        if draft.exists():
            draft.unlink()


if __name__ == "__main__":
    main()

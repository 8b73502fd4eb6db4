"""`affray import`."""
import argparse
import os
import sys
from pathlib import Path

from ..files import InputError, warn
from ..tardis.manifest import translate, write
from .options import add_logging_options


def import_configuration(arguments: argparse.Namespace) -> None:
    if arguments.atomic_data and not os.path.exists(arguments.atomic_data):
        raise InputError(f"--atomic-data: cannot find '{arguments.atomic_data}'")
    translation = translate(arguments.config, arguments.output, arguments.atomic_data)
    write(translation)
    for note in translation.notes:
        warn(note)
    if not arguments.quiet:
        print(f"wrote {', '.join(map(str, translation.texts))}", file=sys.stderr)
    if arguments.verbose:
        print(translation.texts[translation.manifest], file=sys.stderr)


def line_list(text: str) -> Path | None:
    """None for the fetched list, which a manifest finds by its name."""
    return None if text == "kurucz" and not os.path.exists(text) else Path(text)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Turns a TARDIS configuration into a manifest, and says what has no counterpart."
    parser.set_defaults(action=import_configuration)
    add = parser.add_argument
    add("config", type=Path, metavar="CONFIG.yml")
    add("-o", "--output", type=Path, required=True, metavar="MANIFEST", help="tables that it needs go beside it")
    add("--atomic-data", type=line_list, metavar="PATH", help="a line list; default: kurucz, as fetched")
    add_logging_options(parser, "the manifest too")

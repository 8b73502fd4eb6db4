"""`affray data`."""
import argparse
import sys

from ..downloads import DATA_SETS, fetch
from .options import add_logging_options

REPORTS = 10


def fetch_data(arguments: argparse.Namespace) -> None:
    def report(done: int, count: int) -> None:
        if arguments.verbose or not arguments.quiet and done * REPORTS // count > (done - 1) * REPORTS // count:
            print(f"{done} of {count} files", file=sys.stderr)
    data = DATA_SETS[arguments.name]()
    # The terms are no mere progress, so --quiet keeps them.
    print(f"{data.name}: {data.notice}", file=sys.stderr)
    folder = fetch(data, arguments.source, report)
    if not arguments.quiet:
        print(f"all {len(data.digests)} files are sound; 'atomic_data: {data.name}' now names this folder:",
              file=sys.stderr)
    print(folder)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.description = "Downloads published data into ~/.local/share/affray, or below XDG_DATA_HOME, and checks them."
    parser.set_defaults(action=fetch_data)
    add = parser.add_argument
    add("verb", choices=["fetch"])
    add("name", choices=DATA_SETS)
    add("--from", dest="source", metavar="PLACE", help="a mirror's address, or a folder that was fetched by hand")
    add_logging_options(parser, "each file")

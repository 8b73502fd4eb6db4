"""The commands that the program `affray` hands to Python."""
import argparse
import importlib
import logging
import os
import sys
import warnings
from typing import Any

from .downloads import DownloadError
from .files import InputError, InputWarning, NotConverged

# The module of each.
COMMANDS = {"plot": "plot", "magnitudes": "magnitudes", "lines": "lines", "data": "data", "import": "importer",
            "fit": "fit"}


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="affray", description=__doc__, allow_abbrev=False)
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    # The others would only load their libraries.
    for name in [name for name in COMMANDS if name in sys.argv[1:2]] or COMMANDS:
        module = importlib.import_module(f"affray.commands.{COMMANDS[name]}")
        module.configure(commands.add_parser(name, allow_abbrev=False))
    return parser


def run_command() -> None:
    said: set[str] = set()

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        if str(message) not in said:
            said.add(str(message))
            print(f"warning: {message}", file=sys.stderr)

    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.showwarning = show
        arguments = make_parser().parse_args()
        if arguments.verbose:
            logging.basicConfig(format="%(message)s")
            logging.getLogger("affray").setLevel(logging.DEBUG)
        arguments.action(arguments)
        sys.stdout.flush()


def main() -> int:
    try:
        run_command()
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except NotConverged as error:
        print(f"warning: {error}", file=sys.stderr)
        return 3
    except ModuleNotFoundError as error:
        print(f"error: this needs the Python package '{error.name}' (python3-{error.name} in Debian)", file=sys.stderr)
        return 1
    except (DownloadError, RuntimeError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except BrokenPipeError:
        # As with `| head`. Python would fail again on flushing at its exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())

"""Runs the commands, in a folder of the test's own."""
import contextlib
import io
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from unittest import mock

from matplotlib.figure import Figure

from affray.__main__ import main

PUBLIC_DATA = Path(os.environ.get("AFFRAY_DATA", "/nonexistent"))
needs_public_data = unittest.skipUnless(PUBLIC_DATA.is_dir(), "AFFRAY_DATA names no folder")


def program(*arguments):
    return subprocess.run([os.environ["AFFRAY_PROGRAM"], *arguments], check=True, stdout=subprocess.PIPE).stdout


def command(*arguments):
    """The exit status and all output of a Python command, in this process."""
    text = io.StringIO()
    with mock.patch.object(sys, "argv", ["affray", *map(str, arguments)]), contextlib.redirect_stdout(text), \
            contextlib.redirect_stderr(text):
        return main(), text.getvalue()


class InFolder(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.addClassCleanup(os.chdir, "/")
        os.chdir(folder.name)

    def table(self, *arguments):
        """The columns that a command prints without a warning, by name."""
        status, text = command(*arguments)
        self.assertEqual((status, text[:2]), (0, "# "), text)
        names, *rows = (line.split("\t") for line in text.splitlines()[1:])
        return {name: list(column) if name in ("member", "observer", "band", "line") else list(map(float, column))
                for name, column in zip(names, zip(*rows))}

    def plotted(self, *arguments):
        """The figure of a plot that succeeds, and its messages."""
        with mock.patch.object(Figure, "savefig", autospec=True, side_effect=lambda _, path, dpi: path.touch()) as save:
            status, messages = command("plot", *arguments, "-q")
        self.assertEqual(status, 0, messages)
        return save.call_args.args[0], messages

    def assert_refused(self, arguments, cause):
        status, message = command(*arguments.split())
        self.assertEqual(status, 2, arguments)
        self.assertRegex(message, cause)

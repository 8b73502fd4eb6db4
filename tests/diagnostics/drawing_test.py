"""Runs the program, and checks that the Python package reads and draws what it wrote."""
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from affray import read_result
from affray.figures import overview

MANIFEST = """
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_cmf1d, points: 20}
wavelengths: {min: 6000 A, max: 6600 A, count: 12}
observers: {sphere: 2}
energy_account: never
shares: {names: [Si]}
images: {bands: [{min: 6000 A, max: 6100 A}], pixels: 8}
"""


def draw(*arguments):
    return subprocess.run([sys.executable, "-m", "affray", *arguments], capture_output=True, text=True)


with tempfile.TemporaryDirectory() as name:
    folder = Path(name)
    (folder / "m.yaml").write_text(MANIFEST)
    subprocess.run([sys.argv[1], "run", folder / "m.yaml", "-o", folder / "r.h5", "--quiet"], check=True)

    result = read_result(folder / "r.h5")
    np.testing.assert_allclose(result.shares["Si"] + result.shares["other"], 1)
    spectra, shares, image = overview(result, {}).axes[:3]
    curve = spectra.lines[1].get_ydata()
    np.testing.assert_allclose(curve / curve[0], result.luminosity[1] / result.luminosity[1, 0])
    assert [text.get_text() for text in shares.get_legend().get_texts()] == ["Si", "other"]
    np.testing.assert_array_equal(image.images[0].get_array(), result.images.intensity[0, 0])

    assert draw(folder / "r.h5").returncode == 0
    assert (folder / "r.png").read_bytes().startswith(b"\x89PNG")
    refusal = draw(folder / "m.yaml")
    assert refusal.returncode == 2 and "m.yaml: cannot be read" in refusal.stderr, refusal.stderr
    assert sorted(path.name for path in folder.iterdir()) == ["m.yaml", "r.h5", "r.png"]

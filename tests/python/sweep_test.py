"""A batch of edited models from a Latin hypercube and paired lists, as arrays."""
import unittest
from pathlib import Path

from astropy import units as u
from numpy.testing import assert_allclose

import affray
from support import InFolder, program

MANIFEST = """
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 1e4 km/s, mass: 1 Msun}
edits: [{scale_mass: 1}, {scale_density: 2, v_max: 5000 km/s}]
geometry: {plugin: geometry_spherical, points: [8, 1, 1]}
opacity: [{plugin: opacity_grey, kappa: 0.001 cm2/g}]
source: {plugin: source_thermal, temperature: 8000 K}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 4000 A, max: 8000 A, count: 2}
energy_account: never
sweep:
  latin_hypercube:
    count: 2
    edits.0.scale_mass: {min: 0.1, max: 10, spacing: log}
    edits.1.v_max: {min: 2000 km/s, max: 0.03 c}
  paired:
    model.mass: [1 Msun, 2 Msun]
    edits.1.scale_density: [3, 5]
"""


class Sweep(InFolder):
    def test_each_member_has_the_mass_of_its_row_and_runs_once(self):
        def run_batch():
            program("batch", "m.yaml", "-o", "many", "--quiet", "--threads", "1")
            return {path: path.stat().st_mtime_ns for path in Path("many").glob("*.h5")}
        Path("m.yaml").write_text(MANIFEST)
        written = run_batch()
        self.assertEqual(len(written), 4)
        self.assertEqual(run_batch(), written)
        arrays = affray.batch_arrays("many")
        self.assertEqual(list(arrays.units.values()), [u.one, u.km / u.s, u.M_sun, u.one])
        factor, speed, mass, denser = arrays.parameters.T
        assert_allclose(arrays.stack("budget/grid_mass").value.ravel(),
                        factor * mass * (1 + (denser - 1) * (speed / 1e4)**3), rtol=1e-9)


if __name__ == "__main__":
    unittest.main()

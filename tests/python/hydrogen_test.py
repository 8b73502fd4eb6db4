"""A Type II supernova beyond LTE, with CMFGEN's files."""
import tarfile
import unittest
import warnings
from pathlib import Path

import numpy as np

import affray
from measuring import REFERENCES
from support import PUBLIC_DATA, InFolder, needs_public_data

SMALL = {"model.v_inner": "4000 km/s", "solver.points": 16, "opacity.0.resolution": "500 km/s",
         "opacity.0.cmfgen_data": "cmfgen"}


@needs_public_data
class Hydrogen(InFolder):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", affray.InputWarning)
        Path("m.yaml").write_text((REFERENCES / "sn1999em.yaml").read_text().replace("../data", str(PUBLIC_DATA)))
        with tarfile.open(PUBLIC_DATA / "atomic/cmfgen/cmfgen_light_ions.tar.xz") as archive:
            archive.extractall("cmfgen")

    def test_h_alpha_is_the_strongest_emission(self):
        with self.assertLogs("affray") as log:
            result = affray.run("m.yaml", SMALL)
        self.assertRegex("".join(log.output), "files serve H I, He I, He II, C II, O I, Mg II, Si II.*Ca II")
        self.assertTrue(result.converged)
        self.assertLess(abs(result["budget/energy_imbalance"]), 0.02)
        wavelength, light = result.wavelength.value, result.luminosity().value
        excess = light / np.interp(wavelength, [6200, 7000, 8100, 9100],
                                   np.interp([6200, 7000, 8100, 9100], wavelength, light))
        red = (wavelength > 6200) & (wavelength < 9100)
        self.assertLess(abs(wavelength[red][np.argmax(excess[red])] - 6565), 60)
        self.assertGreater(excess[red].max(), 1.5)

    def test_faults_in_the_files_are_named(self):
        with self.assertRaisesRegex(affray.InputError, "cmfgen_data: it holds no collisions"):
            affray.run("m.yaml", {**SMALL, "opacity.0.cmfgen_data": "cmfgen/HYD"})
        table = Path("cmfgen/HYD/I/5dec96/hicol.dat")
        table.write_text(table.read_text().replace("0.7459", "0.74x9"))
        with self.assertRaisesRegex(affray.InputError, r"hicol.dat:\d+.*0.74x9"):
            affray.run("m.yaml", SMALL)


if __name__ == "__main__":
    unittest.main()

"""affray.run(), in this process."""
import contextlib
import io
import signal
import threading
import time
import unittest
import warnings
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from astropy import units as u
from numpy.testing import assert_allclose

import affray
from support import InFolder, program

TEXT = """
model: {plugin: model_toy_ia, epoch: 20 d}
geometry: {plugin: geometry_cartesian, cells: 12}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_equilibrium, luminosity: 1e43 erg/s}
solver: {plugin: transfer_cmf1d, points: 30}
wavelengths: {min: 3000 A, max: 9000 A, count: 20}
"""
SECTIONS = {"model": {"plugin": "model_toy_ia", "epoch": 480 * u.h},
            "geometry": {"plugin": "geometry_cartesian", "cells": np.int64(12)},
            "opacity": [{"plugin": "opacity_grey", "kappa": 0.01 * u.m**2 / u.kg}],
            "source": {"plugin": "source_equilibrium", "luminosity": 1e36 * u.W},
            "solver": {"plugin": "transfer_cmf1d", "points": 30},
            "wavelengths": {"min": 300 * u.nm, "max": 0.9 * u.um, "count": 20}}
IN_3D = {"solver": {"plugin": "transfer_affine3d"}}
LINES = {"opacity": "[{plugin: opacity_lte, resolution: 1000 km/s}]"}


def passes(result):
    return len(result["convergence/source_error"])


class Runs(InFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        Path("m.yaml").write_text(TEXT)
        program("run", "m.yaml", "-q")
        cls.by_program = affray.open_result("m.h5")

    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", affray.InputWarning)

    def test_a_path_and_a_dictionary_give_the_program_s_result(self):
        for manifest in ("m.yaml", SECTIONS):
            result = affray.run(manifest)
            assert_allclose(result.luminosity(), self.by_program.luminosity(), rtol=1e-6)
        result.save("saved.h5")
        program("compare", "saved.h5", "m.h5", "--tolerance", "1e-6")

    def test_shells_are_drawn_against_velocity(self):
        (line,) = self.plotted("m.h5", "--kind=temperature")[0].axes[0].lines
        speed = np.linalg.norm(self.by_program["structure/velocity"].value, axis=1)
        assert_allclose(line.get_data(), [speed, self.by_program["structure/temperature"].value])

    def test_set_takes_quantities(self):
        brighter = affray.run("m.yaml", set={"source.luminosity": 2e36 * u.W})
        assert_allclose(brighter["budget/energy_emerged"].value, 2e43, rtol=0.005)

    def test_an_earlier_result_saves_passes_and_leaves_the_answer(self):
        change = {**LINES, "source.luminosity": "1.01e43 erg/s"}
        cold = affray.run("m.yaml", change)
        warm = affray.run("m.yaml", change, start_from=affray.run("m.yaml", LINES))
        self.assertLessEqual(passes(warm), min(4, passes(cold) - 2))
        assert_allclose(warm.luminosity(), cold.luminosity(), rtol=0.03)

    def test_level_populations_are_carried_over_too(self):
        change = {"opacity": "[{plugin: opacity_nlte, resolution: 1500 km/s}]", "solver.points": 16,
                  "model": "{plugin: model_shell, r_inner: 1.3e15 cm, r_outer: 3e15 cm, v_outer: 18000 km/s, "
                           "density: 3e-14 g/cm3, exponent: 7, composition: [Si 0.6, Ca 0.05, Fe 0.35]}",
                  "source.plugin": "source_photosphere", "inner_boundary": "{type: blackbody}"}
        brighter = {**change, "source.luminosity": "1.01e43 erg/s"}
        cold = affray.run("m.yaml", brighter)
        warm = affray.run("m.yaml", brighter, start_from=affray.run("m.yaml", change))
        self.assertLessEqual(passes(warm), passes(cold) / 2)
        assert_allclose(warm.luminosity(), cold.luminosity(), rtol=0.02)
        assert_allclose(affray.run("m.yaml", brighter, self.by_program).luminosity(), cold.luminosity(), rtol=1e-6)

    def test_shells_can_start_a_cube_but_not_the_reverse(self):
        cube = affray.run("m.yaml", IN_3D, start_from=self.by_program)
        assert_allclose(cube.luminosity(), affray.run("m.yaml", IN_3D).luminosity(), rtol=0.02)
        with self.assertRaisesRegex(affray.InputError, "start_from.*same kind of grid"):
            affray.run("m.yaml", start_from=cube)

    def test_errors_and_warnings_are_the_program_s(self):
        with self.assertRaisesRegex(affray.InputError, "opacity.0.kapa: unknown key; did you mean 'kappa'"):
            affray.run("m.yaml", {"opacity.0.kapa": 1})
        with self.assertRaisesRegex(affray.InputError, "absent.yaml"):
            affray.run("absent.yaml")
        with self.assertRaisesRegex(affray.InputError, "quantity in T"):
            affray.run("m.yaml", {"model.epoch": 3 * u.T})
        with self.assertWarnsRegex(affray.InputWarning, "did not converge"):
            self.assertFalse(affray.run("m.yaml", {"source.max_passes": 1}).converged)
        self.assertEqual(affray.run("m.yaml").warnings, self.by_program.warnings)

    def test_progress_stays_on_one_line(self):
        with contextlib.redirect_stderr(io.StringIO()) as shown:
            affray.run("m.yaml", progress=True)
        self.assertRegex(shown.getvalue(), r"\rpass 1 ")
        self.assertNotIn("\n", shown.getvalue())

    def test_runs_on_several_threads_keep_apart(self):
        def emerged(share):
            result = affray.run("m.yaml", {"source.luminosity": share * 1e43 * u.erg / u.s})
            return result["budget/energy_emerged"].value
        with ThreadPoolExecutor(3) as pool:
            assert_allclose(list(pool.map(emerged, [1, 2, 3])), [1e43, 2e43, 3e43], rtol=0.005)

    def test_another_thread_runs_meanwhile_and_can_interrupt(self):
        def interrupt():
            time.sleep(0.5)
            signal.raise_signal(signal.SIGINT)
        self.addCleanup(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, signal.default_int_handler))
        threading.Thread(target=interrupt).start()
        with self.assertRaises(KeyboardInterrupt):
            affray.run("m.yaml", {**LINES, "source.tolerance": 1e-15, "source.max_passes": 999})
        self.assertTrue(affray.run("m.yaml").converged)


if __name__ == "__main__":
    unittest.main()

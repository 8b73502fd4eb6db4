"""Models as arrays."""
import unittest
import warnings
from pathlib import Path

import numpy as np
from astropy import units as u
from numpy.testing import assert_allclose

import affray
from support import PUBLIC_DATA, InFolder, needs_public_data

KMS, DENSITY = u.km / u.s, u.g / u.cm**3
TABLE = """time: 10 d
velocity [km/s],density [g/cm3],temperature [K],Si,Ni56
5000,1.5e-12,9000,0.25,0.75
12000,1.2e-13,6000,1,0
"""
GREY = {"geometry": {"plugin": "geometry_cartesian", "cells": 12},
        "opacity": [{"plugin": "opacity_grey", "kappa": "0.01 cm2/g"}],
        "source": {"plugin": "source_thermal", "temperature": "model"}, "solver": {"plugin": "transfer_cmf1d"},
        "wavelengths": {"min": "3000 A", "max": "9000 A", "count": 8}, "energy_account": "never"}


class Models(InFolder):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", affray.InputWarning)
        Path("shells.csv").write_text(TABLE)

    def test_shells_keep_their_edges_and_age(self):
        model = affray.read_model("shells.csv", epoch=20 * u.d, v_inner=2000 * KMS)
        assert_allclose(model.edges.to_value(KMS), [2000, 5000, 12000])
        assert_allclose(model.density.value, [1.5e-12 / 8, 1.2e-13 / 8])
        assert_allclose(model.temperature.value, [4500, 3000])
        assert_allclose(model.mass_fractions["Ni56"], [0.75 * 0.5**(10 / 6.075), 0], rtol=2e-3)

    def test_an_edit_cuts_a_shell(self):
        model = affray.read_model("shells.csv", edits=[{"set": {"Ca": 0.1}, "v_min": 8000 * KMS}])
        assert_allclose(model.edges.to_value(KMS), [0, 5000, 8000, 12000])
        assert_allclose(model.mass_fractions["Si"], [0.25, 1, 0.9], rtol=1e-6)

    def test_a_cube_comes_back_as_it_was_written(self):
        density = np.random.default_rng(1).uniform(1, 2, (4, 4, 4)) * 1e-13 * DENSITY
        affray.Model(10 * u.d, np.linspace(-1e4, 1e4, 5) * KMS, density, None, {"Si": 1}).save("cube.h5")
        model = affray.read_model("cube.h5")
        assert_allclose(model.density, density, rtol=1e-6)
        assert_allclose(model.speed[0, 1, 3].to_value(KMS), np.linalg.norm([7500, 2500, 7500]))
        self.assertIsNone(model.temperature)

    def test_an_analytic_model_keeps_its_mass(self):
        toy = {"plugin": "model_toy_ia", "epoch": 20 * u.d, "mass": 1.2 * u.Msun}
        for axes, dimensions in (([1, 1, 1], 1), ([1.1, 1.1, 0.8], 3)):
            model = affray.read_model(toy, axis_ratios=axes, cells=32)
            self.assertEqual(model.density.ndim, dimensions)
            assert_allclose(model.masses.sum().to_value(u.Msun), 1.2, rtol=0.005)

    def test_changed_arrays_run_as_the_same_edit_does(self):
        model = affray.read_model("shells.csv")
        model.density *= 0.1
        by_arrays = affray.run({**GREY, "model": {"plugin": "model_file", "path": model}})
        from_file = {**GREY, "model": {"plugin": "model_file", "path": "shells.csv"}}
        by_edit = affray.run({**from_file, "edits": [{"scale_mass": 0.1}]})
        assert_allclose(by_arrays.luminosity(), by_edit.luminosity(), rtol=1e-4)
        assert_allclose(affray.run(from_file, {"model.path": model}).luminosity(), by_edit.luminosity(), rtol=1e-4)

    def test_faults_are_named(self):
        with self.assertRaisesRegex(affray.InputError, "epok: unknown key"):
            affray.read_model("shells.csv", epok=1 * u.d)
        with self.assertRaisesRegex(affray.InputError, "absent"):
            affray.read_model("absent.csv")
        with self.assertRaisesRegex(affray.InputError, r"edges\[2\]: must be faster"):
            affray.write_model("bad.csv", time=1 * u.d, edges=[0, 2, 2] * KMS, density=[1, 1] * DENSITY)
        with self.assertRaisesRegex(affray.InputError, "even and centred"):
            affray.Model(1 * u.d, [0, 1, 2] * KMS, np.ones((2, 2, 2)) * DENSITY).save("bad.csv")
        self.assertFalse(Path("bad.csv").exists())

    @needs_public_data
    def test_a_published_model_has_its_published_masses(self):
        model = affray.read_model(PUBLIC_DATA / "standart/inputs/snia_toy06_2d.dat")
        made = (model.mass_fractions["Ni56"] + model.mass_fractions["Co56"]) * model.masses
        assert_allclose([model.masses.sum().value, made.sum().value], [1.0, 0.6], rtol=0.01)


if __name__ == "__main__":
    unittest.main()

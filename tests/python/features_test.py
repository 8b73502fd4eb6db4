"""What identifies a feature: the light that each ion absorbs, and the strongest lines."""
import unittest
import warnings

import numpy as np
from astropy import constants, units as u
from numpy.testing import assert_allclose

import affray
from support import InFolder

SHELL = {"model": {"plugin": "model_shell", "r_inner": "1e15 cm", "r_outer": "1.6e15 cm", "v_outer": "16000 km/s",
                   "density": "2e-15 g/cm3", "composition": ["Si 0.9", "Ca 0.1"]},
         "geometry": {"plugin": "geometry_cartesian", "cells": 8},
         "opacity": [{"plugin": "opacity_lte", "continuum_absorption": False, "resolution": "600 km/s"}],
         "source": {"plugin": "source_thermal", "temperature": "7000 K"},
         "inner_boundary": {"type": "blackbody", "temperature": "10000 K"},
         "solver": {"plugin": "transfer_cmf1d", "points": 16},
         "wavelengths": {"min": "5900 A", "max": "6500 A", "count": 7}, "energy_account": "never"}
BEYOND_LTE = {"opacity": [{"plugin": "opacity_nlte", "resolution": "1200 km/s", "tolerance": 0.03}],
              "inner_boundary.temperature": "7000 K"}
ABSORPTION = {"shares": {"by": "ions", "names": ["Si II", "Ca II"], "absorption": True}}


class Features(InFolder):
    def setUp(self):
        self.enterContext(warnings.catch_warnings())
        warnings.simplefilter("ignore", affray.InputWarning)

    def test_what_an_ion_absorbs_comes_back_when_its_lines_are_left_out(self):
        """Shares come from drafts, which are good to a few hundredths."""
        result = affray.run(SHELL, ABSORPTION)
        without = affray.run(SHELL, {"opacity.0.exclude": ["Si"]})
        absorbed, emitted = (result[f"shares/{group}/Si II"].value for group in ("absorbed", "mean"))
        self.assertGreater(absorbed.max(), 0.5)
        assert_allclose(1 + absorbed - emitted, without.luminosity() / result.luminosity(), rtol=0.04)

    def test_beyond_lte_silicon_makes_its_trough_and_the_figure_shows_it(self):
        result = affray.run(SHELL, {**BEYOND_LTE, **ABSORPTION})
        absorbed = result["shares/absorbed/Si II"].value
        self.assertEqual(np.argmax(absorbed), np.argmin(result.luminosity()[:4]))
        self.assertLess(result["shares/absorbed/Ca II"].value.max(), 0.02 * absorbed.max())
        result.save("r.h5")
        (axes,) = self.plotted("r.h5", "--kind=shares")[0].axes
        heights = np.concatenate([area.get_paths()[0].vertices[:, 1] for area in axes.collections])
        light = result.luminosity().value
        assert_allclose(-heights.min() / heights.max(), (absorbed * light).max() / light.max(), rtol=0.03)

    def test_the_depth_of_calcium_k_is_sobolev_s(self):
        """At 5000 K the calcium is Ca II, whose partition function is 2.2, or Ca III. The line has gf = 1.36."""
        result = affray.run(SHELL, {"source.temperature": "5000 K", "model.density": "1e-19 g/cm3",
                                    "model.composition": ["Ca 1"],
                                    "strongest_lines": {"min": "3900 A", "max": "4000 A", "count": 2}})
        self.assertEqual(sorted(name[:10] for name in result.names("strongest_lines/depth")),
                         ["Ca II 3934", "Ca II 3969"])
        singly_ionised = 2 - result["structure/mean_charge_Ca"][0]
        ions = singly_ionised * 1e-19 * u.g / u.cm**3 / (40.08 * u.u)
        cross_section = np.pi * constants.e.gauss**2 / (constants.m_e * constants.c)
        expected = (cross_section * 1.36 / 2.2 * 3934.8 * u.AA * ions * 1e6 * u.s).decompose(u.cgs.bases).value
        name = min(result.names("strongest_lines/depth"))
        assert_allclose(result[f"strongest_lines/depth/{name}"][0], expected, rtol=0.04)

    def test_lines_are_drawn_against_velocity_by_either_opacity_and_solver(self):
        for change in (BEYOND_LTE, {"solver": {"plugin": "transfer_affine3d"}}):
            lines = {"min": "6000 A", "max": "6600 A", "count": 2}
            affray.run(SHELL, {**change, "strongest_lines": lines}).save("r.h5")
            stronger, weaker = self.plotted("r.h5", "--kind=depths")[0].axes[0].lines[:2]
            self.assertRegex(stronger.get_label() + weaker.get_label(), "Si II 634[89].*Si II 637[23]")
            # They share their lower level, and differ by 0.29 in log gf.
            assert_allclose(stronger.get_ydata(), 10**0.29 * weaker.get_ydata(), rtol=0.03)

    def test_refusals(self):
        lines = {"strongest_lines": {"min": "6000 A", "max": "6600 A"}}
        for change, cause in (({"strongest_lines.max": "5000 A"}, "strongest_lines.max: it must be longer"),
                              ({"opacity": [{"plugin": "opacity_grey", "tau_max": 1}]}, "tells its ions apart")):
            with self.assertRaisesRegex(affray.InputError, cause):
                affray.run(SHELL, {**lines, **change})


if __name__ == "__main__":
    unittest.main()

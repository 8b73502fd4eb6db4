"""`affray fit`, on observations that a known model made."""
import json
import subprocess
import sys
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import yaml
from astropy import units as u
from numpy.testing import assert_allclose

import affray
from affray.fitting.objective import Objective
from support import PUBLIC_DATA, InFolder, command, needs_public_data, program

SIGHTLINE = affray.Sightline(10 * u.Mpc, redshift=0.01)
OPTIONS = ["--distance=10 Mpc", "--redshift=0.01"]
SHARED = """
geometry: {plugin: geometry_cartesian, cells: 12}
solver: {plugin: transfer_cmf1d, points: 24}
"""
LINES = SHARED + """
model: {plugin: model_toy_ia, epoch: 20 d}
edits: [{scale_velocity: 1.0}, {scale: {Ca: 1.0}}]
opacity: [{plugin: opacity_lte, resolution: 1000 km/s}]
source: {plugin: source_thermal, temperature: 8000 K}
wavelengths: {min: 3500 A, max: 9000 A, count: 150}
energy_account: never
fit:
  edits.0.scale_velocity: {min: 0.7, max: 1.3}
  edits.1.scale.Ca: {min: 0.05, max: 2}
  source.temperature: {min: 6 kK, max: 11000 K}
"""
TRUTH = {"edits.0.scale_velocity": 0.9, "edits.1.scale.Ca": 0.3, "source.temperature": "8.7 kK"}
GREY = SHARED + """
model: {plugin: model_toy_ia}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
wavelengths: {min: 3000 A, max: 9500 A, count: 40}
"""


def observe(path, result, noise=0.0):
    wavelength, flux = SIGHTLINE.observe(result)
    scatter = 1 + noise * np.random.default_rng(1).normal(size=len(flux))
    np.savetxt(path, np.c_[wavelength.value, flux.value * scatter])


def number(value):
    return float(str(value).split()[0])


class Errors(InFolder):
    def errors(self, heading, third):
        Path("seen.csv").write_text(f"{heading}\n6000,30,{third}\n4000,nan,{third}\n5000,20,{third}\n")
        error = affray.ObservedSpectrum.read("seen.csv").error
        return None if error is None else error.value

    def test_a_named_column_is_read_in_the_unit_of_the_flux(self):
        flux = "wavelength,flux (1e-15 erg/s/cm2/A),"
        for label, value in (("flux_err", 2), ("variance", 4), ("ivar", 0.25), ("sigma (1e-16 erg/s/cm2/A)", 20)):
            assert_allclose(self.errors(flux + label, value), [2e-15, 2e-15], err_msg=label)

    def test_other_columns_are_not_taken_for_errors(self):
        for label, value in (("sky", 2), ("wave_err", 2), ("err", 0)):
            self.assertIsNone(self.errors(f"wavelength,flux,{label}", value), label)


class Fits(InFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        warnings.simplefilter("ignore", affray.InputWarning)
        Path("lines.yaml").write_text(LINES)
        observe("seen.txt", affray.run("lines.yaml", TRUTH), 0.02)

    def test_the_truth_comes_back_within_its_uncertainties_and_a_mask_hides_a_fault(self):
        table = np.loadtxt("seen.txt")
        table[(table[:, 0] > 6800) & (table[:, 0] < 7000), 1] *= 3
        np.savetxt("spoilt.txt", table)
        printed = program("fit", "lines.yaml", "--observed=spoilt.txt", "--mask", "6800", "7000", "--noise=0.02",
                          "--floor=0", "--workers=2", "-o", "out", "-q", *OPTIONS).decode()
        found = json.loads(Path("out/fit.json").read_text())
        for path, truth in TRUTH.items():
            uncertainty = number(found["uncertainty"][path])
            self.assertLess(abs(number(found["best"][path]) - number(truth)), 3 * uncertainty, found)
            self.assertLess(uncertainty, 0.15 * number(truth))
            self.assertIn(path, printed)
        assert_allclose(found["chi_square"], found["degrees_of_freedom"], rtol=0.3)
        assert_allclose(affray.open_result("out/best.h5").luminosity(),
                        affray.run("lines.yaml", found["best"]).luminosity(), rtol=1e-5)
        self.assertGreater(Path("out/fit.png").stat().st_size, 10000)

    def test_two_epochs_each_get_their_luminosity_and_a_second_fit_resumes(self):
        Path("grey.yaml").write_text(GREY + "source: {plugin: source_equilibrium, luminosity: 1e43 erg/s}\n"
                                     "fit: {source.luminosity: {min: 5e42 erg/s, max: 2e43 erg/s}}")
        spectra = [affray.ObservedSpectrum(f"day {day}", *SIGHTLINE.observe(affray.run(
            "grey.yaml", {"model.epoch": day * u.d, "source.luminosity": power * u.erg / u.s})), epoch=day)
            for day, power in ((15, 1.3e43), (25, 7e42))]
        best = affray.fit("grey.yaml", spectra, SIGHTLINE, folder="epochs", workers=1).best
        assert_allclose([number(best[f"source.luminosity@{day}"]) for day in (15, 25)], [1.3e43, 7e42], rtol=0.005)
        with mock.patch.object(Objective, "nudged", side_effect=AssertionError("a derivative was worked out again")):
            self.assertEqual(affray.fit("grey.yaml", spectra, SIGHTLINE, folder="epochs", workers=1).best, best)

    def test_photometry_gives_the_nickel_mass(self):
        Path("curve.yaml").write_text(GREY + "source: {plugin: source_equilibrium}\nlight_curve: {step: 0.15}\n"
                                      "times: {min: 8 d, max: 30 d, count: 8}\n"
                                      "fit: {model.nickel_mass: {min: 0.3 Msun, max: 0.8 Msun}}")
        truth = affray.run("curve.yaml", {"model.nickel_mass": "0.42 Msun"})
        bands = affray.Photometer(["B", "V"]).magnitudes(truth, None, SIGHTLINE)
        np.savetxt("points.txt", np.c_[55000 + 1.01 * truth.times.value, bands["B"], bands["V"]], header="MJD B V")
        status, text = command("fit", "curve.yaml", "--photometry=points.txt", "--explosion=55000", "-o", "curve",
                               "-q", *OPTIONS)
        self.assertEqual(status, 0, text)
        assert_allclose(number(json.loads(Path("curve/fit.json").read_text())["best"]["model.nickel_mass"]), 0.42,
                        rtol=0.005)

    def test_bad_input_is_refused_with_its_cause(self):
        np.savetxt("infrared.txt", [[2e4, 1e-15], [2.1e4, 1e-15]])
        for section, observed, cause in [
                ("{edits.0.scale_velocity: {min: 1.3, max: 0.7}}", "seen", "scale_velocity: the range is empty"),
                ("{source.plugin: {min: 0, max: 1}}", "seen", "source.plugin.*'source_thermal', is not a number"),
                ("{source.temperature: {min: 1 d, max: 3 K}}", "seen", "one dimension"),
                ("{source.temperature: {min: 1000 K, max: 3000 K}}", "seen", "8000 K, which is outside"),
                ("{edits.1.scale.Xx: {min: 0, max: 2}}", "seen", "Xx"),
                ("{edits.1.scale.Ca: {min: 0, max: 2}}", "infrared", "infrared.txt.*outside the model's"),
                ("null", "seen", "fit: this section must name")]:
            Path("bad.yaml").write_text(LINES.partition("fit:")[0] + f"fit: {section}")
            self.assert_refused(f"fit bad.yaml --observed {observed}.txt --distance 10Mpc -q -o bad", cause)


@needs_public_data
class Tutorial(InFolder):
    def test_it_finds_the_luminosity_of_sn_2011fe(self):
        """Cut down to one parameter and a coarse grid. Over its photosphere W7 needs about 1.1e43 erg/s."""
        examples = Path(__file__).parents[2] / "share/examples/with-data"
        manifest = yaml.safe_load((examples / "w7-fit.yaml").read_text())
        manifest["fit"] = {"source.luminosity": manifest["fit"]["source.luminosity"]}
        manifest["source"].update(luminosity="7e42 erg/s", tolerance=0.04)
        manifest["opacity"][0].update(resolution="1500 km/s", tolerance=0.04)
        manifest["solver"]["points"] = 12
        Path("small.yaml").write_text(yaml.safe_dump(manifest))
        printed = subprocess.run(
            [sys.executable, examples / "fit_supernova.py", PUBLIC_DATA / "supernu/input.str_r64",
             PUBLIC_DATA / "observed/sn2011fe_p00.1d.dat", f"--atomic-data={PUBLIC_DATA}/atomic/kurucz_supernu",
             "--manifest=small.yaml", "--steps=3"], check=True, stdout=subprocess.PIPE, text=True).stdout
        assert_allclose(float(printed.split()[1]), 1.1e43, rtol=0.2)
        self.assertRegex(printed, r"B - V is .*, against [-+]0\.0\d\d observed")


if __name__ == "__main__":
    unittest.main()

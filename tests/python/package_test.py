"""The Python package, on files that the real program writes and reads."""
import json
import shutil
import unittest
from pathlib import Path

import h5py
import numpy as np
from astropy import units as u
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid

import affray
from affray.figures import draw_slices
from affray.figures.page import Page
from affray.observation import FLUX_UNIT
from support import InFolder, command, program

MANIFEST = """
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte, resolution: 1000 km/s}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_cmf1d, points: 20}
wavelengths: {min: 5000 A, max: 6600 A, count: 12}
observers: {sphere: 2}
energy_account: never
shares: {names: [Si]}
images: {bands: [{min: 6000 A, max: 6100 A}], pixels: 8}
"""
CUBE = """
model: {plugin: model_file, path: cube.h5}
geometry: {plugin: geometry_cartesian}
opacity: [{plugin: opacity_grey, kappa: 0.01 cm2/g}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d, directions: 6}
wavelengths: {min: 5000 A, max: 6000 A, count: 2}
energy_account: never
"""
MODEL = {"time": 10 * u.d, "v_max": 1e4 * u.km / u.s, "density": np.full((4, 4, 4), 1e-10) * u.kg / u.m**3}


class Package(InFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        Path("r.yaml").write_text(MANIFEST)
        Path("box.dat").write_text("5500 0\n5501 1\n5999 1\n6000 0\n")
        program("run", "r.yaml", "--quiet")
        cls.result = affray.open_result("r.h5")

    def test_every_dataset_has_a_unit_that_astropy_knows(self):
        groups = ["/"]
        for group in groups:
            for name in (f"{group}/{name}" for name in self.result.names(group)):
                if self.result.names(name):
                    groups.append(name)
                else:
                    self.assertLessEqual(set(self.result[name].cgs.unit.decompose().bases),
                                         {u.m, u.kg, u.s, u.K, u.rad}, name)
        spectrum = self.result.spectrum(1)
        total = trapezoid(spectrum.flux, spectrum.spectral_axis.quantity)
        assert_allclose(total.to_value(u.W), self.result["budget/emergent_luminosity"].to_value(u.W), rtol=0.02)

    def test_a_written_model_runs_and_is_sliced_the_same_way_round(self):
        temperature = np.full((4, 4, 4), 5000.0)
        temperature[3, 0, :] = 9000
        affray.write_model("cube.h5", **MODEL, temperature=temperature * u.K, mass_fractions={"Ni56": 0.25, "Si": 0.75})
        summary = json.loads(program("model", "cube.h5", "--json"))
        mass = 1e-13 * (2e9 * 864000)**3 / 1.989e33
        assert_allclose([summary["mass_msun"], summary["ni56_msun"]], [mass, mass / 4], rtol=1e-6)
        Path("c.yaml").write_text(CUBE)
        program("run", "c.yaml", "--quiet")
        result = affray.open_result("c.h5")
        assert_allclose(result.on_grid("temperature").to_value(u.K), temperature)
        image = Page({"c": result}).draw(["temperature"]).axes[0].images[0]
        assert_allclose(image.get_extent(), [-10, 10, -10, 10])
        assert_allclose(image.get_array()[[0, -1], [-1, 0]], [9000, 5000])

    def test_a_bad_model_is_not_written(self):
        for change, cause in [({"time": 10}, "time: needs a unit"), ({"v_max": 3e5 * u.km / u.s}, "v_max"),
                              ({"density": -MODEL["density"]}, r"density\[0, 0, 0\]"),
                              ({"mass_fractions": {"Si": np.ones(4)}}, "Si: its shape")]:
            with self.assertRaisesRegex(affray.InputError, cause):
                affray.write_model("bad.h5", **{**MODEL, **change})
        self.assertEqual(list(Path().glob("*bad*")), [])

    def test_distance_redshift_and_dust(self):
        wavelength, flux = affray.Sightline(10 * u.Mpc, redshift=0.5).observe(self.result)
        assert_allclose(wavelength[0].to_value(u.AA), 7500)
        power = trapezoid(self.result.luminosity(), self.result.wavelength)
        assert_allclose((trapezoid(flux, wavelength) * 4 * np.pi * (10 * u.Mpc)**2 / power).to_value(u.one), 1)
        clear, dusty = (affray.Sightline(1 * u.Mpc, ebv=ebv).observe(self.result) for ebv in (0, 0.1))
        dimming = -2.5 * np.log10((dusty[1] / clear[1]).value)
        assert_allclose(np.interp(5470, clear[0].value, dimming), 0.31, rtol=0.03)

    def test_magnitudes(self):
        wavelength = np.geomspace(4000, 8000, 500) * u.AA
        flat = (36.3078 * u.Jy).to(FLUX_UNIT, u.spectral_density(wavelength))
        by_energy, by_photons = (affray.read_filter("box.dat", photons) for photons in (False, True))
        assert_allclose(affray.magnitude(wavelength, flat, by_energy), 5, rtol=1e-5)
        ramp, even = wavelength.value * FLUX_UNIT, (wavelength, np.ones(500) * FLUX_UNIT)
        assert_allclose([10**(-0.4 * affray.magnitude(wavelength, ramp, band, even))
                         for band in (by_energy, by_photons)], [5750, 5750 + 499**2 / 12 / 5750], rtol=1e-5)
        with self.assertRaisesRegex(affray.InputError, "box: the filter spans"):
            affray.magnitude(wavelength[:280], flat[:280], by_energy)
        near, far = (float(program("magnitudes", "r.h5", "box.dat", *more).split()[-1])
                     for more in ([], ["--distance", "1 kpc"]))
        assert_allclose(far - near, 10, rtol=1e-4)

    def test_columns_as_people_save_them(self):
        for raw in ["Å flux\r\n\r\n6000\t2.5D-1\r\n5000\t1.5\r\n".encode("utf-16"), b"\xef\xbb\xbf5000,1.5\n6000,0.25",
                    b"\xc5;F\n5000;1,5\n;\n6000;0,25 # a note\n", b"5000 1.5 9\n5500 nan 9\n6000 .25 9\n"]:
            Path("s.txt").write_bytes(raw)
            assert_allclose([column.value for column in affray.read_spectrum("s.txt")], [[5000, 6000], [1.5, 0.25]])
        for raw, line in [(b"5000,5 1,5\n6000,5 2,5\n", 1), (b"5000 1\n6000\n", 2), (b"5000 1,5\n6000 2\n", 1)]:
            Path("s.txt").write_bytes(raw)
            with self.assertRaisesRegex(affray.InputError, f"s.txt:{line}: expected"):
                affray.read_spectrum("s.txt")

    def test_figures_hold_the_results_values(self):
        page = Page({"r": self.result})
        spectra, shares, image = page.draw(page.usual_kinds()).axes[:3]
        curve, luminosity = spectra.lines[1].get_ydata(), self.result.luminosity(1).value
        assert_allclose(curve / curve[0], luminosity / luminosity[0])
        self.assertEqual([text.get_text() for text in shares.get_legend().get_texts()], ["Si", "other"])
        assert_allclose(image.images[0].get_array(), self.result["images/intensity"].value[0, 0])

    def test_a_batch_side_by_side(self):
        program("batch", "r.yaml", "-o", "many", "--set", "sweep.model.epoch=[15 d, 20 d]", "--set", "shares=null")
        members = affray.open_batch("many")
        self.assertEqual([member.values for member in members], [{"model.epoch": "15 d"}, {"model.epoch": "20 d"}])
        assert_allclose(members[1].result["structure/time"].to_value(u.d), 20)
        arrays = affray.batch_arrays("many")
        assert_allclose(arrays.parameters[:, 0] * arrays.units["model.epoch"], arrays.stack("structure/time").to(u.d))
        assert_allclose(arrays.mean[1], members[1].result.luminosity())
        self.assertEqual(command("plot", "many")[0], 0)
        self.assertTrue(Path("many/batch.png").read_bytes().startswith(b"\x89PNG"))
        rows = [row.split("\t") for row in command("magnitudes", "many", "box.dat", "--observer", "1")[1].splitlines()]
        self.assertEqual([row[0] for row in rows[1:]], ["member", "15 d", "20 d"])
        self.assertEqual(rows[3][-1], command("magnitudes", str(members[1].result.path), "box.dat")[1].split()[-1])
        self.assertIn("a folder without an index.csv", command("magnitudes", "many/logs", "box.dat")[1])

    def test_a_stationary_result_among_light_curves(self):
        for arguments in ("magnitudes r.h5 box.dat --peaks", "magnitudes r.h5 bol", "magnitudes r.h5 box.dat --time 5",
                          "plot r.h5 --kind bolometric", "plot r.h5 --kind account", "plot r.h5 --time 5"):
            self.assert_refused(arguments, "r.h5: .* needs a light curve, and this is none; run it with 'times'")
        by_angle = self.drawn("--band", "box.dat")[0].axes[-1].lines[0].get_ydata()
        assert_allclose(by_angle, self.table("magnitudes", "r.h5", "box.dat")["box"][1:], rtol=1e-5)

    def test_a_filter_and_a_standard_in_different_units(self):
        Path("box_nm.dat").write_text("550 0\n550.1 1\n599.9 1\n600 0\n")
        Path("star.dat").write_text("3000 4e-9\n9000 3e-9\n")
        in_nm = ["magnitudes", "r.h5", "box_nm.dat", "--wavelength-unit", "nm", "--standard", "star.dat"]
        self.assertRegex(command(*in_nm)[1], "error: .* the standard star.dat only 30000 .* --standard-unit")
        self.assertEqual(command(*in_nm, "--standard-unit", "A")[1].split()[-1],
                         command("magnitudes", "r.h5", "box.dat", "--standard", "star.dat")[1].split()[-1])

    def test_a_flipped_bit_is_found(self):
        with h5py.File("r.h5") as file:
            in_spectrum = file["spectrum/mean"].id.get_offset() + 6
        for place in (in_spectrum, -3, -15):
            raw = bytearray(Path("r.h5").read_bytes())
            raw[place] ^= 0x20
            Path("flipped.h5").write_bytes(raw)
            with self.assertRaisesRegex(affray.InputError, "flipped.h5: its checksum is wrong"):
                affray.open_result("flipped.h5")

    def test_warnings_errors_and_unknown_values_of_a_result(self):
        self.assertEqual((self.result.error(), self.result.error(1)), (None, None))
        with h5py.File(shutil.copy("r.h5", "edited.h5"), "r+") as file:
            file.attrs["warnings"] = "grave\nmild\n"
            for name, source, part in (("error", "luminosity", [[0.1], [0.2]]), ("mean_error", "mean", 0.05)):
                file[f"spectrum/{name}"] = file[f"spectrum/{source}"][()] * part
                file[f"spectrum/{name}"].attrs["unit"] = "erg/s/Å"
            temperature = file["structure/temperature"]
            temperature[10:] = np.nan
            known = temperature[:10]
            file["structure/density"][:] = 1
        result = affray.open_result("edited.h5")
        self.assertEqual(result.warnings, ["grave", "mild"])
        assert_allclose((result.error() / result.luminosity()).to_value(u.one), 0.05)
        assert_allclose(result.spectrum(1).uncertainty.array, 0.2 * result.luminosity(1).value)
        profile = Page({"": result}).draw(["temperature"]).axes[0].lines[0].get_ydata()
        assert_allclose(profile[:11], [*known, np.nan])
        draw_slices(panels := Figure().subplots(1, 3), result)
        image = panels[0].images[0]
        assert_allclose(image.get_clim()[0], known.min())
        self.assertTrue(image.get_array().mask[200, -1])

    def drawn(self, *arguments):
        return self.plotted("r.h5", *arguments)

    def test_shares_take_an_observation_and_every_mark(self):
        Path("seen.dat").write_text("5200 5e-13\n5800 4e-13\n6400 2e-13\n")
        figure, messages = self.drawn("--kind", "shares", "--observed", "seen.dat", "--distance", "6.4 Mpc",
                                      "--mark", "Si II=5972", "--mark", "Si II=6355")
        self.assertEqual(messages, "")
        self.assertEqual([(text.get_text(), text.get_position()[0]) for text in figure.axes[0].texts],
                         [("Si II", 5972), ("Si II", 6355)])
        seen = next(line.get_ydata() for line in figure.axes[0].lines if line.get_label() == "seen.dat")
        stack = max(layer.get_paths()[0].vertices[:, 1].max() for layer in figure.axes[0].collections)
        model = affray.Sightline(6.4 * u.Mpc).observe(self.result)[1].value
        assert_allclose(seen / stack, np.array([5e-13, 4e-13, 2e-13]) / model.max(), rtol=1e-6)

    def test_plot_says_what_it_cannot_use(self):
        Path("scaled.flm").write_text("5200 500\n5800 400\n6400 200\n")
        scaled = ["--observed", "scaled.flm", "--distance", "6.4 Mpc"]
        for arguments, words in [
                (scaled, r"scaled.flm: its fluxes are about \de\+1[45] times the model's"),
                ([*scaled, "--flux-unit", "1e-15 erg/s/cm2/A"], "^$"), (["--mark", "H=4861"], "H=4861 lies outside"),
                (["--rv", "2"], "--rv has no effect"), (["--title", "a", "--title", "b"], "only the last counts"),
                (["--title", r"0.6 $M_\sun$"], "drawn as it is written"), (["--title", r"0.6 $M_\odot$"], "^$")]:
            self.assertRegex(self.drawn("--kind", "spectra", *arguments)[1], words)
        self.assertRegex(self.drawn("--kind", "convergence", "--mark", "Si=6355")[1], "--mark has no effect")
        self.assertEqual(command("plot", "r.h5", "--kind", "spectra", "--dpi", "20", "--title", r"$\sun$",
                                 "--mark", r"$\frac$=6000")[0], 0)

    def test_plot_writes_whole_files_or_explains(self):
        status, _ = command("plot", "r.h5", "-o", "all.pdf", "--kind", "spectra", "--kind", "convergence", "--slice",
                            "density", "--observed", "box.dat", "--distance", "6.4 Mpc", "--host-ebv", "0.1",
                            "--range", "5200", "6200")
        self.assertEqual((status, Path("all.pdf").read_bytes()[:4]), (0, b"%PDF"))
        before = sorted(Path().iterdir())
        for arguments, cause in [(["r.yaml"], "r.yaml: cannot be read"), (["r.h5", "--observer", "2"], "no observer 2"),
                                 (["r.h5", "--slice", "heat"], "structure holds"), (["r.h5", "-o", "r.h5"], "must end"),
                                 (["r.h5", "--observed", "box.dat"], "--distance"),
                                 (["r.h5", "--distance", "6.4"], "have a unit"),
                                 (["r.h5", "-o", "no/r.png"], "no/r.png: cannot be written")]:
            status, message = command("plot", *arguments)
            self.assertEqual(status, 2)
            self.assertIn(cause, message)
        self.assertEqual(sorted(Path().iterdir()), before)


if __name__ == "__main__":
    unittest.main()

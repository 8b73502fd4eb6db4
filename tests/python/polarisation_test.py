"""Q and U against answers found another way, and on their way to the user."""
import os
import subprocess
import unittest
from pathlib import Path

import h5py
import numpy as np
from astropy import units as u
from astropy.table import Table
from numpy.testing import assert_allclose, assert_array_equal

import affray
from measuring import REFERENCES
from polarised_cases import CORE, ONE_WAVELENGTH, SLOW, Bench, cell_means, observers_at, stokes_of
from support import PUBLIC_DATA, InFolder, needs_public_data, program
from thomson_monte_carlo import Ellipsoid, limb_polarisation

SMALL = ["geometry.cells=12", "wavelengths={min: 4000 A, max: 6000 A, count: 9}", "energy_account=never"]
LINE = "{plugin: atom_twolevel, wavelength: 6355 A, doppler_width: 600 km/s, strength: 60, epsilon: %g}"


def bench():
    return Bench(Path(os.environ["AFFRAY_PROGRAM"]), Path.cwd())


def reference(case, quantity):
    table = np.genfromtxt(REFERENCES / f"{case}.tsv", names=True, dtype="U1,i8,f8,f8,f8")
    return table["value"][table["quantity"] == quantity]


class Answers(InFolder):
    def check_reference(self, case):
        run = bench().run(case, case, ["energy_account=never"])
        assert_allclose(run["spectrum/luminosity"].ravel(), reference(case, "L"), rtol=0.012)
        assert_allclose(stokes_of(run).ravel(), reference(case, "q") + 1j * reference(case, "u"), atol=0.0012)

    def test_lopsided_ejecta_match_monte_carlo(self):
        """A wrong sign of Q or U would be off by 0.6 points or more."""
        self.check_reference("stokes")

    def test_an_absorbing_line_depolarises(self):
        self.check_reference("stokes-line")

    def test_the_energy_account_counts_that_line_once(self):
        run = bench().run("stokes-line", "account", [
            "geometry.cells=24", "observers={sphere: 100}", "polarisation=false", "solver.method=march",
            "wavelengths={min: 5400 A, max: 7500 A, count: 13}"])
        self.assertGreater(run["budget/energy_min_wavelength"], 5000)
        self.assertLess(abs(run["budget/energy_imbalance"]), 0.03)

    def test_a_flow_at_four_tenths_of_c_matches_monte_carlo(self):
        """The answer is that of scripts/verify-polarisation, with a noise of up to 0.05 points."""
        light, q, u_ = bench().ellipsoid(Ellipsoid(), 24, [(20, 200), (90, 100), (120, 10)]).T
        assert_allclose(light, [0.0563, 0.0532, 0.0520], rtol=0.012)
        assert_allclose(100 * (q + 1j * u_) / light, [0.857 + 0.373j, 0.523 + 1.200j, 1.176 - 0.788j], atol=0.2)

    def test_a_thin_envelope_follows_brown_and_mclean(self):
        ours, law = bench().thin_envelope(30, [45, 90])
        assert_allclose(ours, law, rtol=0.02)

    def test_the_limb_is_polarised_along_itself(self):
        """Curvature takes it well above the 2.3% of Chandrasekhar's flat atmosphere. The noise is 0.3 points."""
        edges = np.array([0.4, 0.6, 0.97, 1])
        light, degree = bench().limb(32, 5, 0.3, edges)
        assert_allclose(degree[:2], limb_polarisation(5, 0.3, edges[:3], 1_000_000, 1), atol=0.008)
        self.assertTrue(abs(degree[2]) < 0.004 and light[0] < 0.75 * light[2], degree)

    def test_the_grid_hardly_polarises_a_sphere(self):
        run = bench().run("bulb", "sphere", ["opacity.0.scattering=thomson", "polarization=true",
                                             "observers={sphere: 10}", *ONE_WAVELENGTH])
        self.assertLess(abs(stokes_of(run)).max(), 2e-4)
        estimate = run["spectrum/stokes_error"] / run["spectrum/luminosity"]
        self.assertTrue(abs(stokes_of(run)).mean() < estimate.mean() < 1e-3, estimate.mean())

    def test_turning_a_model_turns_its_polarisation_and_a_mirror_flips_u(self):
        def seen_along_x(name, turn, mirror):
            cosine, sine = np.cos(np.radians(turn)), np.sin(np.radians(turn))

            def extinction(places):
                """A spindle, and a lump that breaks its mirror symmetry."""
                left, up = -places[..., 1] * mirror, places[..., 2]
                left, up = left * cosine - up * sine, up * cosine + left * sine
                lump = np.exp(-(places[..., 0]**2 + (left - 0.3)**2 + (up - 0.2)**2) / 0.04)
                return 4 * (np.exp(-(places[..., 0]**2 + left**2 + (up / 1.6)**2) / 0.08) + lump) / SLOW
            return stokes_of(bench().cube(name, cell_means(extinction, 1, 24), SLOW, 0.1,
                                          [observers_at([(90, 0)]), *ONE_WAVELENGTH]))[0, 0]
        upright = seen_along_x("upright", 0, 1)
        self.assertGreater(min(abs(upright.real), abs(upright.imag)), 0.003)
        assert_allclose(seen_along_x("turned", 35, 1), upright * np.exp(2j * np.radians(35)), atol=3e-4)
        assert_allclose(seen_along_x("mirrored", 0, -1), np.conj(upright), atol=3e-4)

    def test_scattering_that_is_not_by_electrons_does_not_polarise(self):
        run = bench().run("stokes", "isotropic", [*SMALL, "opacity.0.scattering=isotropic"])
        assert_array_equal(stokes_of(run), 0)
        plain = bench().run("stokes", "plain", [*SMALL, "polarisation=false", "solver.method=march"])
        assert_allclose(run["spectrum/mean"], plain["spectrum/mean"], rtol=1e-5)
        self.assertFalse(affray.open_result(plain.result).is_polarised)

    def test_the_spherical_solver_gives_exact_zeros(self):
        sphere = ["model={plugin: model_toy_ia}", "solver={plugin: transfer_cmf1d, points: 20}"]
        run = bench().run("stokes", "1d", [*SMALL, *sphere])
        self.assertGreater(run["spectrum/luminosity"].min(), 0)
        assert_array_equal(stokes_of(run), np.zeros((3, 9)))
        curve = bench().run("stokes", "1d-curve", [*sphere, "source={plugin: source_equilibrium}", "times=[20 d]"])
        assert_array_equal(stokes_of(curve, "light_curve"), np.zeros((3, 1, 4)))

    def test_a_late_light_curve_is_polarised_as_its_stationary_gas(self):
        """Light then crosses the gas in a small part of its age. The two marches differ in all their kinematics."""
        model = "model={plugin: model_toy_ia, axis_ratios: [1.2, 1.2, 0.7]%s}"
        shared = ["geometry.cells=14", "source={plugin: source_equilibrium}", "opacity.0.epsilon=0.2",
                  "wavelengths={min: 8000 A, max: 16000 A, count: 3}", observers_at([(60, 20)])]
        curve = bench().run("stokes", "curve", [model % "", *shared, "times=[60 d]", "light_curve={start: 25 d}"])
        still = stokes_of(bench().run("stokes", "still", [model % ", epoch: 60 d", *shared]))[0]
        self.assertGreater(abs(still).min(), 0.005)
        assert_allclose(stokes_of(curve, "light_curve")[0, 0], still, rtol=0.1)
        at_time = affray.polarisation_of(affray.open_result(curve.result).at(60), 0)
        assert_allclose(at_time.q, stokes_of(curve, "light_curve")[0, 0].real)

    def test_ionised_hydrogen_scatters_as_its_electrons_do_in_lte_and_beyond(self):
        density = cell_means(lambda places: np.exp(-(places**2 @ [6, 6, 2])), 1, 12) * 1e-14
        affray.write_model("hydrogen.h5", time=10 * u.d, v_max=9000 * u.km / u.s, density=density * u.g / u.cm**3,
                           temperature=15000 * u.K, mass_fractions={"H": 1})

        def seen(opacity):
            return stokes_of(bench().run("stokes", "electrons", [
                "model.path=hydrogen.h5", "model.v_inner=2500 km/s", CORE, f"opacity=[{{plugin: {opacity}}}]",
                "solver={plugin: transfer_affine3d, directions: 24, wavelength_step: 1200 km/s}",
                "wavelengths={min: 7500 A, max: 7600 A, count: 2}", observers_at([(90, 0)])]))[0, 0]
        grey = seen("opacity_grey, kappa: 0.3975 cm2/g, epsilon: 0, scattering: thomson")
        self.assertGreater(abs(grey), 0.005)
        assert_allclose(seen("opacity_lte, continuum_absorption: false"), grey, rtol=0.01)
        assert_allclose(seen("opacity_nlte, ionisation: lte, tolerance: 0.1"), grey, rtol=0.01)


class Jobs(InFolder):
    SETTINGS = [*SMALL, "images={bands: [{min: 4000 A, max: 6000 A}], pixels: 40}"]

    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        cls.alone = bench().run("stokes", "alone", cls.SETTINGS)

    def check_same(self, result):
        with h5py.File(result) as file:
            for name in ("spectrum/stokes_q", "spectrum/stokes_u", "images/stokes_q", "spectrum/stokes_error"):
                assert_allclose(file[name][()], self.alone[name], atol=2e-3 * abs(self.alone[name]).max())

    def test_ranks_and_narrower_vectors_give_the_same(self):
        self.check_same(Bench(bench().program, Path.cwd(), 1).run("stokes", "ranks", self.SETTINGS, 3).result)
        self.check_same(Bench(bench().program, Path.cwd(), 1).run(
            "stokes", "clusters", [*self.SETTINGS, "solver.wavelength_clusters=2"], 2).result)
        for instructions in ("avx2", "scalar"):
            narrow = bench().run("stokes", "narrow", [*self.SETTINGS, f"solver.instructions={instructions}"])
            self.check_same(narrow.result)

    def test_a_killed_run_resumes(self):
        line = [bench().program, "run", "alone.yaml", "-o", "resumed.h5", *(f"--set={each}" for each in self.SETTINGS)]
        with subprocess.Popen([*line, "--checkpoint-every=0"], stderr=subprocess.PIPE, text=True) as run:
            saves = (text for text in run.stderr if "--resume continues" in text)
            next(saves), next(saves)
            run.kill()
        log = subprocess.run([*line, "--resume"], check=True, stderr=subprocess.PIPE, text=True).stderr
        self.assertIn("resuming from", log)
        self.check_same("resumed.h5")

    def test_the_images_add_up_to_the_spectra(self):
        light, q = (self.alone[f"images/{name}"].sum(axis=(1, 2, 3)) for name in ("intensity", "stokes_q"))
        assert_allclose(q / light, stokes_of(self.alone).real.mean(axis=1), atol=6e-4)

    def test_what_the_march_cannot_do_is_refused_with_the_reason(self):
        for settings, cause in [
                (["geometry={plugin: geometry_spherical, points: [8, 4, 4]}"], "polarisation.*uniform Cartesian grid"),
                (["solver.method=splitting"], "splitting gives no polarisation"),
                (["opacity=[{plugin: opacity_grey, kappa: 0.1 cm2/g}, " + LINE % 0.5 + "]"], "epsilon must be 1"),
                (["model={plugin: model_shell, r_inner: 1e14 cm, r_outer: 3e14 cm, v_outer: 0 km/s}", CORE,
                  "opacity=[{plugin: opacity_grey, tau_max: 1}]", "source.temperature=9000 K"], "must move"),
                (["model={plugin: model_toy_ia}", "solver.plugin=transfer_cmf1d", self.SETTINGS[-1]], "image"),
                (["polarization=true"], "other spelling"), (["observers=[]"], "no observer"),
                (["polarisation=perhaps"], "polarisation.*true")]:
            check = subprocess.run([bench().program, "check", "alone.yaml", *(f"--set={each}" for each in settings)],
                                   capture_output=True, text=True)
            self.assertEqual(check.returncode, 2, check.stderr)
            self.assertRegex(check.stderr, cause)

    def test_exports_carry_q_and_u(self):
        program("export", "alone.h5", "-o", "all.ecsv")
        table = Table.read("all.ecsv")
        assert_allclose(table["stokes_u_2"], self.alone["spectrum/stokes_u"][2], rtol=1e-7)
        columns = np.loadtxt(program("export", "alone.h5", "--observer", "1").decode().splitlines())
        assert_allclose(columns[:, 2], self.alone["spectrum/stokes_q"][1], rtol=1e-7)

    def test_a_plot_turns_the_model_and_adds_the_dust(self):
        Path("seen.txt").write_text("wavelength u q\n4500 0.3 0.4\n5500 0 -1\n")
        figure, messages = self.plotted("alone.h5", "--observer=2", "--observed-polarisation=seen.txt",
                                        "--position-angle=45", "--interstellar=1,6000,0")
        self.assertEqual(messages, "")
        observed, model = figure.subfigs[1].axes[0].lines
        assert_allclose(observed.get_ydata(), [0.5, 1])
        assert_allclose(model.get_ydata()[-1], abs(100j * stokes_of(self.alone)[2, -1] + 1), rtol=1e-6)
        figure, _ = self.plotted("alone.h5", "--kind=sky", "--kind=images")
        assert_allclose(figure.subfigs[0].axes[0].collections[0].get_array(),
                        100 * abs(stokes_of(self.alone).mean(axis=1)), rtol=0.05)
        Path("far.txt").write_text("450 0.3 0.4\n550 0 -1\n")
        self.assert_refused("plot alone.h5 --observed-polarisation far.txt", "far.txt.*outside the model's")


class Observations(InFolder):
    def test_the_dominant_axis_is_the_line_through_the_points(self):
        points = 0.01 + 0.02j + np.linspace(-1, 1, 5) * np.exp(1j * np.radians(130)) / 100
        centre, slope = affray.Polarisation(np.arange(1, 6) * u.um, points.real, points.imag).dominant_axis()
        assert_allclose([centre, slope.value], [0.01 + 0.02j, 130])

    def test_serkowski_s_law(self):
        dark = affray.Polarisation([5500, 5500 * np.e] * u.AA, np.zeros(2), np.zeros(2))
        seen = affray.Interstellar(0.02, 550 * u.nm, 30 * u.deg).added_to(dark)
        assert_allclose(seen.degree, [0.02, 0.02 * np.exp(-1.15)])
        assert_allclose(seen.angle.value, 30)

    def test_tables_are_read_by_their_names_or_their_width(self):
        for text in ("5000 1 0.1 -2 0.1\n4000 3 0.1 4 0.1\n",
                     "wavelength (nm),U (%),dU,Q (%),dQ\n400,4,.1,3,.1\n450,,,,\n500,-2,.1,1,.1\n",
                     "# wave q_fraction q_err u_fraction u_err\n4000 .03 .001 .04 .001\n5000 .01 .001 -.02 .001\n"):
            Path("table").write_text(text)
            read = affray.read_polarisation("table")
            assert_allclose([read.wavelength.value, read.q, read.u, read.error],
                            [[4000, 5000], [0.03, 0.01], [0.04, -0.02], [0.001, 0.001]])
        for text, cause in (("1 2 3 4\n5 6 7 8\n", "table:1: 4 columns"), ("wave p angle\n4000 1 2\n", "column for q"),
                            ("4000 1 2\n5000 x 2\n", "table:2")):
            Path("table").write_text(text)
            with self.assertRaisesRegex(affray.InputError, cause):
                affray.read_polarisation("table")

    @needs_public_data
    def test_a_published_file_gives_its_own_angles(self):
        path = PUBLIC_DATA / "polarisation" / "sn2011hs_ep1.pol"
        assert_allclose(affray.read_polarisation(path).angle.value, np.loadtxt(path)[:, 7], atol=1e-3)


if __name__ == "__main__":
    unittest.main()

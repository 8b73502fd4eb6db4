"""Magnitudes, peaks, figures and exports of light curves."""
import shutil
import subprocess
import unittest
import warnings
from pathlib import Path

import numpy as np
from astropy import units as u
from astropy.table import Table
from numpy.testing import assert_allclose
from scipy.integrate import trapezoid

import affray
from affray.observation import FLUX_UNIT
from curve_results import AB_ZERO, ANGSTROMS, DAYS, LIGHT_SPEED, THETA, ab_magnitude, rise_time, write_light_curve
from support import PUBLIC_DATA, InFolder, command, needs_public_data, program

BANDS = "UBVRIJHKugriz"
GREY_CURVE = """
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 20}
times: {min: 8 d, max: 32 d, count: 10}
wavelengths: {min: 1000 A, max: 50000 A, count: 100}
"""


def flux_ratio(magnitudes):
    return 10**(-0.4 * np.asarray(magnitudes))


class Bands(InFolder):
    def test_the_curves_have_their_published_wavelengths(self):
        """Blanton & Roweis (2007) give exp <ln λ> over the photons. The wrong kind of response would show."""
        published = [3571, 4344, 5456, 6442, 7994, 12355, 16458, 21603, 3546, 4670, 6156, 7472, 8917]
        for name, expected in zip(BANDS, published):
            band = affray.bundled_band(name)
            angstroms = np.linspace(band.wavelength[0], band.wavelength[-1], 5000).value
            weights = np.interp(angstroms, band.wavelength.value, band.response) / angstroms**2
            # They take the curves of 2MASS for responses to photons.
            weights *= angstroms if name in "JHK" else 1
            mean = np.exp(trapezoid(weights * np.log(angstroms), angstroms) / trapezoid(weights, angstroms))
            assert_allclose(mean, expected, rtol=6e-4, err_msg=name)

    @needs_public_data
    def test_vega_has_magnitude_zero(self):
        vega = affray.read_spectrum(PUBLIC_DATA / "filters/vega_alpha_lyr_stis_008.dat")
        magnitudes = [affray.magnitude(*vega, affray.bundled_band(name, "vega")) for name in BANDS]
        assert_allclose(flux_ratio(magnitudes), 1, rtol=0.022)

    @needs_public_data
    def test_the_magnitudes_of_standart_follow_from_its_spectra(self):
        folder = PUBLIC_DATA / "standart/toy06"
        published = np.loadtxt(folder / "magnitudes_supernu.txt")
        spectra = np.loadtxt(folder / "spectra_supernu.txt.xz")
        write_light_curve("supernu.h5", published[:, 0], spectra[:, 0], THETA[:1], spectra[:, 1:].T[None])
        ours = np.transpose(list(affray.Photometer("UBVRIJHK").magnitudes(affray.open_result("supernu.h5")).values()))
        chosen = (published[:, 0] > 5) & (published[:, 0] < 60)
        assert_allclose(flux_ratio(ours[chosen]), flux_ratio(published[chosen, 1:]), rtol=0.028)

    @needs_public_data
    def test_sn_2011fe_has_its_published_peak(self):
        """Mazzali et al. (2014) give B = 9.93 ± 0.02."""
        table = self.table("magnitudes", PUBLIC_DATA / "observed/sn2011fe_p00.1d.dat", "B")
        assert_allclose(flux_ratio(table["B"]), flux_ratio(9.93), rtol=0.018)

    def test_an_observed_spectrum_is_measured_as_it_is(self):
        np.savetxt("flat.dat", np.column_stack([ANGSTROMS, AB_ZERO * LIGHT_SPEED / ANGSTROMS**2 / 100]))
        table = self.table("magnitudes", "flat.dat", "g", "B", "B-V", "Ks")
        assert_allclose(np.ravel(list(table.values())), [5, 5.09, 0.11, 3.16], rtol=2e-4)
        assert_allclose(self.table("magnitudes", "flat.dat", "B", "--system", "ab")["B"], 5, rtol=1e-4)
        assert_allclose(self.table("magnitudes", "flat.dat", "z", "--system", "Vega")["z"], 4.46, rtol=1e-4)
        self.assertRegex(command("magnitudes", "flat.dat", "B", "--distance", "1 Mpc")[1], "--distance has no effect")
        np.savetxt("holed.dat", np.loadtxt("flat.dat")[abs(ANGSTROMS - 4400) > 300])
        self.assertRegex(command("magnitudes", "holed.dat", "B")[1], "B: .* gaps in holed.dat stand in for 58%")

    def test_a_file_goes_before_a_bundled_band_and_serves_in_colours(self):
        Path("ramp.dat").write_text("3000 3e-9\n9000 9e-9\n")
        Path("my-box.dat").write_text("7500 1\n8500 1\n")
        shutil.copy("my-box.dat", "R")
        self.addCleanup(Path("R").unlink)
        Path("even.dat").write_text("3000 8e-9\n9000 8e-9\n")
        table = self.table("magnitudes", "ramp.dat", "R", "my-box.dat", "V", "V-my-box", "--standard", "even.dat")
        assert_allclose(flux_ratio(table["R"] + table["my-box"]), 1, rtol=1e-4)
        assert_allclose(table["V-my-box"], table["V"], rtol=1e-3)


class LightCurves(InFolder):
    @classmethod
    def setUpClass(cls):
        super().setUpClass()
        write_light_curve("c.h5")
        cls.result = affray.open_result("c.h5")
        write_light_curve("bright.h5", brightness=1.1)
        Path("many").mkdir()
        Path("many/index.csv").write_text("file,model.mass,status\n../c.h5,1 Msun,done\n../bright.h5,2 Msun,done\n")

    def test_a_result_and_one_of_its_times(self):
        self.assertEqual(self.result.spectrum(1).flux.shape, (len(DAYS), len(ANGSTROMS)))
        moment = self.result.at(DAYS[7] * 24 * u.h)
        self.assertIsNone(moment.times)
        assert_allclose(moment.luminosity(1), self.result["light_curve/spectra"][1, 7])
        assert_allclose(moment.bolometric().to_value(u.W), self.result["light_curve/mean"][7].to_value(u.W))
        assert_allclose(moment.on_grid("temperature")[0, 0, 0].value, 5e5 / DAYS[7])
        with self.assertWarnsRegex(affray.InputWarning, "nearest to 57.9 d is 60 d"):
            self.result.at(57.9)
        with self.assertRaisesRegex(affray.InputError, "no spectra at 70 d: its times run from 4 to 60 d"):
            self.result.at(70)

    def test_magnitudes_against_time(self):
        table = self.table("magnitudes", "c.h5", "g", "V", "B-V", "bol", "--observer", "1", "--distance", "1 kpc")
        expected = ab_magnitude(DAYS, THETA[1]) + 10
        assert_allclose(table["time"], DAYS, rtol=1e-5)
        assert_allclose(flux_ratio([table["g"], table["V"], table["bol"]]),
                        flux_ratio([expected, expected - 0.02, expected]), rtol=2e-4)
        assert_allclose(table["B-V"], 0.11, rtol=2e-3)
        batch = self.table("magnitudes", "many", "r", "--time", "60", "--observer", "0")
        self.assertEqual(batch["member"], ["1 Msun", "2 Msun"])
        assert_allclose(flux_ratio(np.diff(batch["r"])), 1.1, rtol=2e-4)

    def test_peaks_lie_between_the_samples(self):
        table = self.table("magnitudes", "c.h5", "g", "B-V", "--peaks")
        self.assertEqual(table["observer"], ["mean", "mean", "0", "0", "1", "1"])
        assert_allclose(table["rise_time"][2::2], rise_time(THETA), rtol=1e-4)
        assert_allclose(table["peak"][2::2], -19 + THETA / 300, rtol=1e-5)
        assert_allclose(table["delta_m15"][2::2], 3 * np.log(1 + 15 / rise_time(THETA))**2, rtol=2e-4)
        assert_allclose(table["peak"][1::2], 0.11, rtol=2e-3)

    def test_a_peak_that_the_curve_does_not_tell(self):
        def peak_of(days, magnitudes, words):
            with self.assertWarnsRegex(affray.InputWarning, words):
                return affray.find_peak(days, magnitudes)
        curve = ab_magnitude(DAYS, 0)
        self.assertTrue(np.isnan(peak_of(DAYS[:10], curve[:10], "no peak between 4 and").magnitude))
        short = peak_of(DAYS[:20], curve[:20], "has no Δm15")
        assert_allclose([short.rise_time, short.delta_m15], [17, np.nan], rtol=1e-4)
        cooling = np.where(DAYS < 4.1, -20, curve)
        assert_allclose(peak_of(DAYS, cooling, "brighter at its first or last time").rise_time, 17, rtol=1e-4)
        peak_of(DAYS[::4], curve[::4], "ask for more times")
        assert_allclose(affray.find_peak(DAYS, np.where(DAYS < 5, np.inf, curve)).rise_time, 17, rtol=1e-4)

    def test_the_usual_figure(self):
        figure, messages = self.plotted("c.h5")
        self.assertEqual(messages, "")
        bolometric, *bands, sequence = figure.axes
        assert_allclose(bolometric.lines[1].get_ydata(), self.result["light_curve/luminosity"][1].value)
        self.assertEqual([axes.get_ylabel() for axes in bands], [f"Absolute {name} (mag)" for name in "UBVRI"])
        assert_allclose(bands[2].lines[0].get_ydata(), ab_magnitude(DAYS, THETA[0]) - 0.02, rtol=1e-5)
        self.assertTrue(bands[2].yaxis_inverted())
        self.assertEqual([sequence.texts[number].get_text() for number in (0, -1)], ["4 d", "60 d"])
        assert_allclose([line.get_ydata().max() for line in sequence.lines[:4:2]], [1 + 7 * 0.8, 1 + 6 * 0.8])

    def test_photometry_is_brought_to_the_rest_frame(self):
        write_light_curve("wide.h5", angstroms=ANGSTROMS / 2)
        Path("p.csv").write_text("MJD,band,mag,err\n50015,B,16.2,0.03\n50015.1,V,16.1,0.04\n"
                                 "50030,V,16,\n50030,W1,19,1\n")
        Path("l.txt").write_text("# phase L\n-2 1e43\n13 5e42\n")
        figure, messages = self.plotted("wide.h5", "--photometry", "p.csv", "--explosion", "50000", "--photometry",
                                        "l.txt", "--explosion", "-17", "--distance", "100 Mpc", "--redshift", "0.5",
                                        "--band", "V", "--band", "B-V", "--observer", "0")
        self.assertEqual(messages, "")
        luminosity, visual, colour = (axes.containers[0].lines[0].get_xydata() for axes in figure.axes)
        assert_allclose(luminosity, [[10, 1e43], [20, 5e42]])
        assert_allclose(visual, [[15.1 / 1.5, 16.1], [20, 16]])
        assert_allclose(colour, [[10, 0.1]])
        # An even flux per frequency has a K-correction of -2.5 log(1 + z).
        assert_allclose(figure.axes[1].lines[0].get_ydata(),
                        ab_magnitude(DAYS, THETA[0]) + 35 - 0.02 - 2.5 * np.log10(1.5), rtol=1e-5)
        messages = self.plotted("c.h5", "--photometry", "p.csv", "--explosion", "50000")[1]
        self.assertRegex(messages, "(?s)W1 are left out.*apparent ones need --distance")
        self.assert_refused("plot c.h5 --photometry p.csv", "p.csv: its times run from 50015 to 50030.* --explosion")
        self.assert_refused("plot c.h5 --photometry l.txt", "l.txt: its times run from -2 to 13.* --explosion")

    def test_observed_spectra_keep_their_scale_in_a_sequence(self):
        for name, time in (("early.dat", 4), ("late.dat", 60)):
            wavelength, flux = affray.Sightline(1 * u.Mpc).observe(self.result.at(time))
            np.savetxt(name, np.column_stack([wavelength.value, flux.to_value(FLUX_UNIT) / 2]))
        figure, _ = self.plotted("many", "--time", "4", "--observed", "early.dat", "--time", "60", "--observed",
                                 "late.dat", "--distance", "1 Mpc", "--offset", "2", "--log", "y")
        assert_allclose([line.get_ydata()[0] for line in figure.axes[0].lines],
                        np.outer([100, 1], [1, 1.1, 0.5]).ravel() / 1.1)
        self.assertEqual(figure.axes[0].get_yscale(), "log")

    def test_offsets_and_logarithmic_axes_at_one_time(self):
        plain, lifted = (self.plotted("c.h5", "--time", "60", "--range", "4000", "8000", *more)[0].axes[0]
                         for more in ([], ["--offset", "0.5", "--log", "x"]))
        peak = max(line.get_ydata()[ANGSTROMS >= 4000].max() for line in plain.lines)
        assert_allclose([line.get_ydata() for line in lifted.lines],
                        [plain.lines[0].get_ydata() + peak / 2, plain.lines[1].get_ydata()])
        self.assertEqual((plain.get_xscale(), lifted.get_xscale(), lifted.get_xlim()), ("linear", "log", (4000, 8000)))

    def test_against_the_angle(self):
        rise, _, decline = self.plotted("c.h5", "--kind", "angles", "--band", "g")[0].axes
        assert_allclose(rise.lines[0].get_xydata(), np.transpose([THETA, rise_time(THETA)]), rtol=1e-4)
        assert_allclose(decline.lines[0].get_ydata(), 3 * np.log(1 + 15 / rise_time(THETA))**2, rtol=2e-4)
        at_end = self.plotted("c.h5", "--kind", "angles", "--band", "g", "--time", "60")[0].axes[0]
        assert_allclose(at_end.lines[0].get_ydata(), ab_magnitude(60, THETA), rtol=1e-5)

    def test_the_gas_the_account_and_the_convergence(self):
        figure, messages = self.plotted("c.h5", "--time", "4", "--kind", "account", "--kind", "convergence", "--kind",
                                        "temperature")
        self.assertEqual(messages, "")
        assert_allclose(figure.axes[0].lines[0].get_ydata(), np.tanh(DAYS / 30))
        assert_allclose(figure.axes[1].lines[0].get_ydata(), [0.1, 0.01])
        assert_allclose(figure.axes[2].lines[0].get_ydata(), 1e5 / 4 * np.arange(5, 0, -1))

    def test_refusals(self):
        Path("s.dat").write_text("3000 1e-13\n9000 1e-13\n")
        Path("box.dat").write_text("5000 1\n6000 1\n")
        for arguments, cause in [
                ("magnitudes c.h5 Y", "Y: is no file, and none of the bands U B V"),
                ("magnitudes c.h5 B-Y", "B-Y: is no"),
                ("magnitudes c.h5 box.dat --system vega", "need Vega's spectrum"),
                ("magnitudes c.h5 B --system ab --standard s.dat", "contradict"),
                ("magnitudes c.h5 B --peaks --time 20", "contradict"),
                ("magnitudes c.h5 B --time 99", "no spectra at 99"),
                ("magnitudes c.h5 B --observer 2", "no observer 2"),
                ("magnitudes s.dat B --peaks", "needs a light curve"),
                ("magnitudes s.dat bol", "needs a light curve"), ("magnitudes s.dat K", "but s.dat only 3000 to 9000"),
                ("plot c.h5 --kind shares", "has no shares"), ("plot c.h5 --kind images", "has no images"),
                ("plot c.h5 --observed s.dat --distance 1Mpc", "one --time for each"),
                ("plot c.h5 --kind angles --line SiII6355", "give --time"), ("plot c.h5 --offset -1", "--offset must"),
                ("plot c.h5 --range 10 20", "outside the spectrum's 2500 to 25000")]:
            self.assert_refused(arguments, cause)

    def test_exports(self):
        program("export", "c.h5", "-o", "c.sed", "--observer", "1")
        days, angstroms, flux = np.loadtxt("c.sed").T.reshape(3, len(DAYS), len(ANGSTROMS))
        assert_allclose(days[:, 0], DAYS)
        assert_allclose(flux * angstroms**2 / LIGHT_SPEED / AB_ZERO, flux_ratio(ab_magnitude(days, THETA[1])))
        program("export", "c.h5", "-o", "c.ecsv")
        table = Table.read("c.ecsv")
        self.assertEqual(table.colnames, ["time", "mean", "observer_0", "observer_1", "deposition"])
        assert_allclose(table["observer_1"].quantity, self.result.bolometric(1))
        assert_allclose(np.loadtxt(program("export", "c.h5").splitlines()).T, [DAYS, self.result.bolometric().value])
        program("export", "c.h5", "-o", "s.ecsv", "--time", "59.9")
        table = Table.read("s.ecsv")
        self.assertEqual(table.meta["time_days"], 60)
        assert_allclose(table["observer_1"].quantity, self.result.luminosity(1)[-1])
        with self.assertRaises(subprocess.CalledProcessError):
            program("export", "c.h5", "-o", "none.sed", "--time", "20")

    def test_comparisons(self):
        spectra = self.result["light_curve/spectra"].value[:, ::2]
        spectra[1, -1, 10] *= 1.5
        write_light_curve("other.h5", DAYS[::2], spectra=spectra, brightness=1.1)
        text = program("compare", "other.h5", "c.h5").decode()
        for words in ("times +15 in common, of 15 and 30", r"mean curve +0.1 at", r"\ncurves +0.1 for observer",
                      f"observers +0.5 for observer 1 at {ANGSTROMS[10]:.6g} A and {DAYS[-2]:.6g} d"):
            self.assertRegex(text, words)
        text = program("compare", "other.h5", "c.h5", "--time", "4").decode()
        self.assertRegex(text, "c.h5 at 4 d\nmean spectrum +0 ")
        write_light_curve("same-spectra.h5", spectra=self.result["light_curve/spectra"].value, brightness=1.1)
        write_light_curve("later.h5", DAYS + 0.01)
        for arguments, status in ((["same-spectra.h5", "--tolerance", "0.09"], 1), (["later.h5"], 2)):
            with self.assertRaises(subprocess.CalledProcessError) as caught:
                program("compare", "c.h5", *arguments)
            self.assertEqual(caught.exception.returncode, status)

    def test_a_batch_as_arrays(self):
        write_light_curve("many/loose.h5", converged=0)
        Path("grid").mkdir()
        Path("grid/index.csv").write_text(
            "file,a.mass,a.min,a.epsilon,a.plugin,status\n../c.h5,1 Msun,4000 A,0.5,x,done\n,2 Msun,1 A,1,x,failed\n"
            "../many/loose.h5,3 Msun,1 A,1,z,not_converged\n../bright.h5,1.988e33 g,500 nm,1e-2,y,done\n")
        with self.assertWarnsRegex(affray.InputWarning, "2 of its 4 members are left out"):
            arrays = affray.batch_arrays("grid")
        assert_allclose(arrays.parameters, [[1, 4000, 0.5, 0], [1, 5000, 0.01, 1]], rtol=3e-4)
        self.assertEqual(arrays.units, {"a.mass": u.M_sun, "a.min": u.AA, "a.epsilon": u.one})
        self.assertEqual(arrays.choices, {"a.plugin": ["x", "y"]})
        assert_allclose(arrays.mean, np.multiply.outer([1, 1.1], self.result.luminosity().value) * u.erg / u.s / u.AA)
        self.assertEqual(arrays.stack("light_curve/spectra").shape, (2, 2, len(DAYS), len(ANGSTROMS)))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", affray.InputWarning)
            self.assertEqual(len(affray.batch_arrays("grid", unconverged=True).mean), 3)
            write_light_curve("many/loose.h5", DAYS * 1.01)
            with self.assertRaisesRegex(affray.InputError, "loose.h5: its times are not those of"):
                affray.batch_arrays("grid")


class SolvedCurve(InFolder):
    def test_every_command_takes_what_the_solver_writes(self):
        Path("grey.yaml").write_text(GREY_CURVE)
        program("run", "grey.yaml", "--quiet", "--threads", "1")
        result = affray.open_result("grey.h5")
        # At these times, under 1% of the light lies beyond the wavelengths.
        assert_allclose(trapezoid(result.luminosity(0).value, result.wavelength.value), result.bolometric(0).value,
                        rtol=0.01)
        # Arnett's rule: at the peak, the luminosity is about the power that is deposited.
        peak = self.table("magnitudes", "grey.h5", "bol", "--peaks", "--observer", "0")
        deposited = np.interp(peak["rise_time"], result.times.value, result["light_curve/deposition"].value)
        assert_allclose(3.0128e35 * flux_ratio(peak["peak"]), deposited, rtol=0.06)
        kinds = ("bolometric", "bands", "spectra", "lines", "angles", "account", "temperature", "convergence")
        figure, _ = self.plotted("grey.h5", *(f"--kind={kind}" for kind in kinds), "--band", "B")
        assert_allclose(figure.axes[0].lines[0].get_ydata(), result.bolometric().value)
        assert_allclose(np.loadtxt(program("export", "grey.h5").splitlines())[:, 1], result.bolometric().value)
        self.assertRegex(program("compare", "grey.h5", "grey.h5").decode(), "10 in common.*\nmean curve +0 ")


class RefinedCurve(InFolder):
    def test_its_epochs_serve_like_a_light_curve(self):
        Path("m.yaml").write_text(GREY_CURVE + "observers: {sphere: 2}\nrefine: {times: [20 d, 25 d], "
                                  "opacity: {plugin: opacity_nlte, resolution: 1500 km/s}}\n")
        program("run", "m.yaml", "-o", "m.h5", "-q")
        curve = affray.open_result("m.h5")
        epoch = curve.refined().at(25)
        assert_allclose(epoch.luminosity(1).value, curve["refined/spectra"][1, 1].value)
        assert_allclose(epoch.on_grid("dilution_factor").ravel().value, curve["refined/dilution_factor"][1].value)
        expected = affray.magnitude(*affray.Sightline(10 * u.pc).observe(epoch), affray.bundled_band("V"))
        assert_allclose(self.table("magnitudes", "m.h5", "V", "--refined", "--time", "25")["V"][0], expected, rtol=1e-4)
        for options in ([], ["--time", "20"], ["--band", "V"], ["--time", "20", "--slice", "dilution_factor"]):
            self.assertEqual(self.plotted("m.h5", "--refined", *options)[1], "")

    def test_a_plain_curve_has_none(self):
        write_light_curve("plain.h5")
        self.assert_refused("magnitudes plain.h5 V --refined", "plain.h5: it has no refined epochs")


class ObservedCurves(InFolder):
    def read(self, text, encoding="utf-8"):
        Path("p.txt").write_bytes(text.encode(encoding))
        return affray.read_photometry("p.txt")

    def test_magnitudes_as_people_save_them(self):
        for text in ["# MJD band mag err source\n55800.5 B 14.25 0.03 Smith et al.\n"
                     "55801 V 13 nan x\n55802 B 13.5 0.02 y\n",
                     "SN 2011fe, time series\r\n\r\nFilter;JD-2400000;Mag;e_mag\r\n"
                     "B;55800,5;14,25;0,03\r\nB;55802;13,5;0,02",
                     "date,mjd,mag,magerr,filter\n2011-08-27,55800.5,14.25,0.03,B\n2011-08-29,55802,13.5,0.02,B\n",
                     "V_err,B_err,B,V,MJD\n0.1,0.03,14.25,13,55800.5\n0.1,0.02,13.5,13,55802\n",
                     "time[d]\tB\teB\tV\n55800.5\t14.25\t0.03\t\n55801\t99.999\t0\t13\n55802\t13.5\t0.02\t13\n",
                     "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: time, unit: h, datatype: float64}\n"
                     "# - {name: Bmag, datatype: float64}\n# - {name: e_Bmag, datatype: float64}\n"
                     "time Bmag e_Bmag\n1339212 14.25 0.03\n1339248 13.5 0.02\n"]:
            for encoding in ("utf-8", "utf-16"):
                series = self.read(text, encoding).bands["B"]
                assert_allclose([series.time, series.value, series.error[0]],
                                [[55800.5, 55802], [14.25, 13.5], [0.03, 0.02]], err_msg=text)

    def test_upper_limits_are_no_detections(self):
        for text in ("t,band,mag\n1,g,>20.5\n2,g,19\n", "t,band,mag,upperlimit\n1,g,20.5,T\n2,g,19,F\n"):
            with self.assertWarnsRegex(affray.InputWarning, "1 upper limits"):
                assert_allclose(self.read(text).bands["g"].value, [19])

    def test_luminosities_and_their_units(self):
        for text in ["#time_days luminosity_erg/s luminosity_errminus_erg/s luminosity_errplus_erg/s\n"
                     "2 1e42 5e41 1e42\n",
                     "phase[d] F[erg/s/cm2] L[W] err_plus err_minus\n2 1e-9 1e35 1e35 5e34\n",
                     "day,Lbol (1e43 erg/s),lower error,upper error\n2,0.1,0.05,0.1\n",
                     "t, log10(L), err\n2, 42, 0.30103\n"]:
            series = self.read(text).bolometric
            assert_allclose([series.value[0], *series.error[:, 0]], [1e42, 5e41, 1e42], rtol=1e-6, err_msg=text)

    def test_faults_are_named(self):
        for text, cause in [("1 B 14\n2 B 13\n", "p.txt: expected a line that names the columns"),
                            ("t band mag\n1 B 14\n2 B l3\n", "p.txt:3: expected a number in column 'mag'"),
                            ("t B V\n1 14 13\n2 13\n3 13 12\n", "p.txt:3: expected the 3 fields"),
                            ("t,band,mag\n1,B,14\n2,B,13,5\n3,B,13\n", "p.txt:3: expected the 3 fields"),
                            ("t u b v\n1 14 13 12\n", "the case of a band's name counts"),
                            ("t band flux\n1 B 14\n", "none of the columns .* holds the magnitude"),
                            ("t L\n1 42.5\n", "reaches 42.5 erg/s"), ("t L(mJy)\n1 42.5\n", "in erg/s, W or Lsun")]:
            with self.assertRaisesRegex(affray.InputError, cause):
                self.read(text)


if __name__ == "__main__":
    unittest.main()

"""Line velocities and pseudo-equivalent widths."""
import unittest

import numpy as np
from astropy import units as u
from numpy.testing import assert_allclose

import affray
from curve_results import DAYS, THETA, write_light_curve
from support import PUBLIC_DATA, InFolder, needs_public_data

SILICON = 6355.21 * 1.00028
ANGSTROMS = np.geomspace(5500, 7000, 400)
DEPTH, HALF_WIDTH = 0.6, 130
# The area of a squared cosine.
WIDTH = DEPTH * HALF_WIDTH
# The error of a smoothed width: the filter overshoots at the shoulders, where the continuum rests.
SMOOTHED = 6e-3


def trough(velocity, angstroms=ANGSTROMS):
    """On a sloping continuum, so that the least flux is not at the centre."""
    centre = SILICON * np.exp(-np.arctanh(velocity / 299792.458))
    phase = np.clip((angstroms - centre) / HALF_WIDTH, -1, 1)
    return (1 - DEPTH * np.cos(np.pi / 2 * phase)**2) * (7500 - angstroms) * 1e-16


def measure(angstroms, flux, **options):
    line = affray.measure_line(angstroms * u.AA, flux * u.one, "Si II 6355", **options)
    return line.velocity.to_value(u.km / u.s), line.width.to_value(u.AA), line.depth


class Lines(InFolder):
    def test_a_known_trough(self):
        assert_allclose(measure(ANGSTROMS, trough(11000), smoothing=0 * u.km / u.s), [11000, WIDTH, DEPTH], rtol=5e-4)
        assert_allclose(measure(ANGSTROMS, trough(11000)), [11000, WIDTH, DEPTH], rtol=SMOOTHED)

    def test_the_continuum_rests_on_the_peaks_beside_the_trough(self):
        angstroms = np.linspace(5700, 6700, 4001)
        zigzag = np.interp(angstroms, [5700, 5950, 6150, 6350, 6700], [0.5, 1, 0.5, 1, 0.2])
        assert_allclose(measure(angstroms, zigzag, smoothing=0 * u.km / u.s)[1:], [100, 0.5], rtol=2e-3)

    def test_noise_is_smoothed(self):
        angstroms = np.arange(5500, 7000, 1.0)
        noisy = trough(11000, angstroms) * np.random.default_rng(1).normal(1, 0.03, (40, len(angstroms)))
        velocity, width, _ = measure(angstroms, noisy)
        # Unsmoothed, these are 2.3% and 40%.
        self.assertLess(np.sqrt(np.mean((velocity / 11000 - 1)**2)), 0.01)
        assert_allclose(width.mean(), WIDTH, rtol=0.08)

    def test_no_line_and_no_light(self):
        self.assertTrue(np.isnan(measure(ANGSTROMS, 7500 - ANGSTROMS)[0]))
        self.assertTrue(np.isnan(measure(ANGSTROMS, 0 * ANGSTROMS)).all())

    def test_models_and_observations_alike(self):
        velocities = 14000 - 60 * DAYS + 10 * THETA[:, None]
        write_light_curve("c.h5", angstroms=ANGSTROMS, spectra=1e52 * trough(velocities[..., None]))
        table = self.table("lines", "c.h5", "SiII6355", "--observer", "1")
        assert_allclose(table["velocity"], velocities[1], rtol=1e-3)
        by_time = self.plotted("c.h5", "--line", "SiII6355")[0].axes[0]
        assert_allclose(by_time.lines[1].get_ydata(), velocities[1], rtol=1e-3)
        by_angle = self.plotted("c.h5", "--kind", "angles", "--line", "SiII6355", "--time", "60")[0].axes
        assert_allclose(by_angle[0].lines[0].get_ydata(), velocities[:, -1], rtol=1e-3)
        assert_allclose(by_angle[1].lines[0].get_ydata(), WIDTH, rtol=SMOOTHED)
        np.savetxt("far.dat", np.column_stack([1.1 * ANGSTROMS, trough(11000)]))
        table = self.table("lines", "far.dat", "--redshift", "0.1")
        self.assertEqual(table["line"], ["SiII5972", "SiII6355"])
        assert_allclose([table["velocity"][1], table["pew"][1]], [11000, WIDTH], rtol=SMOOTHED)
        own = self.table("lines", "far.dat", f"mine={1.1 * SILICON},6400,6500,7000,7100")
        assert_allclose([own["velocity"][0], own["pew"][0]], [11000, 1.1 * WIDTH], rtol=SMOOTHED)
        for arguments, cause in [("c.h5 CaIIIR", "spans 7500 to 8900 Å, but c.h5 only 5500 to 7000"),
                                 ("c.h5 Si", "none of the features"), ("c.h5 a=1,2", "expected NAME=REST"),
                                 ("c.h5 a=6000,5900,5800,6200,6300", "must ascend"),
                                 ("c.h5 --smoothing 1e6km/s", "smoothing must be")]:
            self.assert_refused(f"lines {arguments}", cause)

    @needs_public_data
    def test_the_silicon_of_sn_2011fe_lies_where_a_parabola_finds_it(self):
        path = PUBLIC_DATA / "observed/sn2011fe_p00.1d.dat"
        angstroms, flux, _ = np.loadtxt(path).T
        near = abs(angstroms - 6140) < 50
        curvature, slope, _ = np.polyfit(angstroms[near], flux[near], 2)
        expected = 299792.458 * np.tanh(np.log(SILICON * -2 * curvature / slope))
        assert_allclose(self.table("lines", path, "SiII6355")["velocity"], expected, rtol=0.015)


if __name__ == "__main__":
    unittest.main()

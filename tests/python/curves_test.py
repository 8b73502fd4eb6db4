"""Spectra and filter curves, as archives and people write them."""
import bz2
import gzip
import os
import random
import tempfile
import unittest
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
from astropy import units as u
from numpy.testing import assert_allclose

import affray
from curve_samples import ANGSTROMS, FLUX, MILLIJANSKYS, ROWS, SVO_FILTER, archive_files, fits_image
from fuzz_curves import fuzz


def rows(wavelengths, fluxes, pattern="{0} {1}\n"):
    return "".join(pattern.format(*row, number) for number, row in enumerate(zip(wavelengths, fluxes)))


def as_someone_saves_it(dice, angstroms, flux):
    separator = dice.choice([" ", "   ", "\t", ",", ", ", ";", " | "])
    has_commas, quote = separator in "\t;" and dice.random() < 0.5, dice.choice(["", "", '"'])
    unit, per_angstrom = dice.choice([("A", 1), ("nm", 0.1), ("micron", 1e-4)])
    columns = [(dice.choice(["wavelength ({})", "wave_{}", "Lambda [{}]"]).format(unit), angstroms * per_angstrom),
               dice.choice([("flux", flux), ("FLUX [1e-15 erg/s/cm2/A]", flux * 1e15), ("F_lambda", flux)]),
               *dice.sample([("pixel", np.arange(len(flux))), ("flux_err", abs(flux) / 9)], dice.randint(0, 2))]
    dice.shuffle(columns)
    exponent = dice.choice("eED")
    table = [separator.join(quote + f"{value:.9e}".replace("e", exponent).replace(".", ".,"[has_commas]) + quote
                            for value in row) for row in zip(*(values for _, values in columns))]
    table = table[::dice.choice([1, -1])]
    table.insert(dice.randint(1, len(table)), dice.choice(["", "# 5000 1"]))
    lines = [*dice.sample(["SN 2011fe, day 3", "# taken on 2011-09-10", ""], dice.randint(0, 3)),
             dice.choice(["", "# "]) + separator.join(name for name, _ in columns), *table]
    return dice.choice(["\n", "\r\n", "\r"]).join(lines).encode(dice.choice(["utf-8", "utf-8-sig", "utf-16"]))


class Curves(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.path = Path(folder.name) / "curve"
        warnings.simplefilter("error", affray.InputWarning)

    def file(self, contents):
        self.path.write_bytes(contents if isinstance(contents, bytes) else contents.encode())
        return self.path

    def check(self, contents, angstroms=ANGSTROMS, flux=FLUX, **units):
        read = affray.read_spectrum(self.file(contents), **units)
        assert_allclose([column.value for column in read], [angstroms, flux], rtol=1e-8, err_msg=repr(contents[:400]))

    def test_the_formats_of_archives(self):
        for name, contents in archive_files().items():
            with self.subTest(name):
                self.check(contents)
        for compress in (gzip.compress, bz2.compress):
            self.check(compress(archive_files()["table"]))
        self.check(fits_image(FLUX, CRVAL1=3.5, CD1_1=0.1, DC_FLAG=1), 10**np.array([3.5, 3.6, 3.7, 3.8]))

    def test_stated_units(self):
        for heading in ["# wavelength (nm)  flux (mJy)", "wave_nm flux_mJy", "wave flux\nnm mJy", "WAVE(NM) FLUX(MJY)",
                        "# wavelength in nm, flux in mJy", "CUNIT1  = 'nm'\nBUNIT   = 'mJy'\nEND"]:
            with self.subTest(heading):
                self.check(f"{heading}\n{rows(ANGSTROMS / 10, MILLIJANSKYS)}")
        self.check("frequency (Hz),flux (AB mag)\n"
                   + rows(2.99792458e18 / ANGSTROMS, 16.4 - 2.5 * np.log10(MILLIJANSKYS), "{},{}\n"))
        self.check("wavelength;flux (10⁻¹⁵ erg s⁻¹ cm⁻² Å⁻¹)\n" + rows(ANGSTROMS, FLUX * 1e15, "{:g};{:g}\n"))
        self.check("wavelength log_flux\n" + rows(ANGSTROMS, np.log10(FLUX)))
        self.check("wavelength,flux (W/m2/um)\n" + rows(ANGSTROMS, FLUX * 10, "{},{}\n"))

    def test_given_units_serve_where_the_file_states_none(self):
        self.check(rows(ANGSTROMS / 10, MILLIJANSKYS), wavelength_unit=u.nm, flux_unit=u.mJy)
        with self.assertWarnsRegex(affray.InputWarning, "as the file says, and not in nm"):
            self.check("wavelength(A) flux\n" + ROWS, wavelength_unit=u.nm)

    def test_columns_go_by_their_names(self):
        for heading, pattern in [("pixel,wavelength,flux", "{2},{0},{1}"), (",wavelength,flux", "{2},{0},{1}"),
                                 ('"","wavelength","flux"', '"{2}",{0},{1}'), ("# flux wave", "{1} {0}"),
                                 ("wave flux_error flux", "{0} 1 {1}"), ("wavelength,flux", '"{0:,}",{1}')]:
            with self.subTest(heading):
                self.check(f"{heading}\n" + rows(ANGSTROMS, FLUX, pattern + "\n"))

    def test_gaps_are_left_out(self):
        for gap in ["", "nan", "NA", "--", "#N/A", "INDEF"]:
            self.check(f"wavelength,flux\n3500,{gap}\n" + ROWS.replace(" ", ",") + f"5500,{gap}\n")
        self.check(fits_image(np.append(FLUX, np.nan), CRVAL1=4000, CDELT1=1000))

    def test_a_guess_is_announced(self):
        for contents, words in [("2011 09 10 HST spectrum\n" + ROWS, "1: .* is taken for a title"),
                                (rows(ANGSTROMS, FLUX, "{2} {0} {1}\n"), "column 1 counts the rows"),
                                ("wave flux(counts)\n" + ROWS, "is no unit of flux")]:
            with self.assertWarnsRegex(affray.InputWarning, words):
                self.check(contents)

    def test_a_refusal_names_the_place_and_the_cause(self):
        table = archive_files()["table"]
        for contents, words in [
                ("wavelength,flux\nn/a,1e-13\n3600,1e-13\n3700,2e-13\n", ":2: expected a positive wavelength"),
                (ROWS + "8000 high\n", ":5: expected"), ("", ": expected two or more rows"),
                ("wave\tflux\n4,000\t1\n5,000\t2\n", ":2: .*cannot be told from decimals"),
                ("wave(furlong) flux\n" + ROWS, ": column .* is no unit of wavelength"),
                ("wave fnu\n" + ROWS, ": column 'fnu' needs a unit"), ("wave mag\n" + ROWS, ": .* needs its system"),
                ("wave,mean (erg/s/A)\n4000,1\n5000,2\n", ": column .* is a luminosity"),
                (b"PK\x03\x04", ": is a spreadsheet"), ("<html>404</html>", ": is a web page"),
                (table[:-2870], ": .*cut short"), (fits_image(FLUX), ": its header gives no wavelengths"),
                (fits_image(np.ones((9, 9)), CRVAL1=4000, CDELT1=1), ": holds an image of 9 x 9")]:
            with self.subTest(words), self.assertRaisesRegex(affray.InputError, f"curve{words}"):
                affray.read_spectrum(self.file(contents))

    def test_limits(self):
        for contents, words in [
                ("1 " * 20000, "too long"), ("\n" * 2_000_001, "more than 2,000,000 lines"),
                (SVO_FILTER.replace(b"<VOTABLE", b'<!DOCTYPE a [<!ENTITY b "c">]><VOTABLE'), "outside itself"),
                (SVO_FILTER.replace(b'"float"', b'"float" arraysize="99999x99999"'), "too large"),
                (fits_image(FLUX).replace(b"1 / number of array", b"1999999 /".ljust(19)), "NAXIS is above")]:
            with self.subTest(words), self.assertRaisesRegex(affray.InputError, words):
                affray.read_spectrum(self.file(contents))
        with mock.patch("affray.files.MOST_BYTES", 1 << 20), self.assertRaisesRegex(affray.InputError, "than 1 MiB"):
            affray.read_spectrum(self.file(gzip.compress(bytes(2 << 20))))

    def test_filters(self):
        band = affray.read_filter(self.file(SVO_FILTER))
        assert_allclose([band.wavelength.value, band.response], [[4000, 4500, 5000], [0, 0.5 * 4500, 0]])
        with self.assertWarnsRegex(affray.InputWarning, "counts photons, which is overruled"):
            assert_allclose(affray.read_filter(self.path, counts_photons=False).response, [0, 0.5, 0])
        band = affray.read_filter(self.file("Wavelength (nm);T (%)\n400;-0,2\n450;90\n500;0,1\n"))
        assert_allclose([band.wavelength.value, band.response], [[4000, 4500, 5000], [-0.2, 90, 0.1]])
        with self.assertWarnsRegex(affray.InputWarning, "-3% of the peak are taken for noise"):
            affray.read_filter(self.file("4000 -0.03\n4500 1\n5000 0\n"))
        with self.assertRaisesRegex(affray.InputError, "must be positive apart from noise"):
            affray.read_filter(self.file("4000 -1\n4500 1\n5000 0\n"))

    def test_any_way_of_saving_a_table_gives_its_values(self):
        for seed in range(200):
            dice = random.Random(seed)
            angstroms = np.cumsum([dice.uniform(1, 3000) for _ in range(dice.randint(2, 9))])
            flux = np.array([dice.uniform(-1e-13, 1e-12) for _ in angstroms])
            with self.subTest(seed):
                self.check(as_someone_saves_it(dice, angstroms, flux), angstroms, flux)

    def test_damaged_files_are_read_or_refused(self):
        self.assertTrue(0.1 < np.mean(list(fuzz(range(300)))) < 0.9)

    @unittest.skipUnless("AFFRAY_DATA" in os.environ, "needs the published data")
    def test_published_curves(self):
        data = Path(os.environ["AFFRAY_DATA"])
        for path in [*data.glob("observed/*.dat"), data / "filters/vega_alpha_lyr_stis_008.dat"]:
            table = np.loadtxt(path, usecols=(0, 1))
            self.check(path.read_bytes(), *table[np.argsort(table[:, 0], kind="stable")].T)


if __name__ == "__main__":
    unittest.main()

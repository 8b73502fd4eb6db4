"""One spectrum, in each format that archives give."""
import io

import numpy as np
from astropy import units as u
from astropy.io import fits
from astropy.table import Table

from affray.curves import FLUX_UNIT

ANGSTROMS = np.array([4000.0, 5000, 6000, 7000])
FLUX = np.array([1e-12, 8e-13, 4e-13, 2e-13])
MILLIJANSKYS = FLUX * ANGSTROMS**2 / 2.99792458e18 * 1e26
ROWS = "".join(f"{wavelength:g} {flux:g}\n" for wavelength, flux in zip(ANGSTROMS, FLUX))
SVO_FILTER = b"""<?xml version="1.0"?>
<VOTABLE version="1.1"><RESOURCE type="results"><TABLE>
<PARAM name="WavelengthUnit" value="nm" datatype="char" arraysize="*"/>
<PARAM name="DetectorType" value="1" datatype="char" arraysize="*"/>
<FIELD name="Wavelength" datatype="float"/><FIELD name="Transmission" datatype="float"/>
<DATA><TABLEDATA><TR><TD>400</TD><TD>0</TD></TR><TR><TD>450</TD><TD>0.5</TD></TR><TR><TD>500</TD><TD>0</TD></TR>
</TABLEDATA></DATA></TABLE></RESOURCE></VOTABLE>
"""


def fits_file(*parts):
    stream = io.BytesIO()
    fits.HDUList(list(parts)).writeto(stream)
    return stream.getvalue()


def fits_image(values, **cards):
    return fits_file(fits.PrimaryHDU(values, fits.Header([(key.replace("DC_", "DC-"), cards[key]) for key in cards])))


def fits_table(*columns):
    return fits_file(fits.PrimaryHDU(), fits.BinTableHDU.from_columns(
        [fits.Column(name, f"{np.shape(values)[1] if np.ndim(values) > 1 else 1}D", unit, array=values)
         for name, unit, values in columns]))


def astropy_table(table_format):
    table = Table({"pixel": np.arange(4), "flux_err": FLUX * FLUX_UNIT, "wavelength": ANGSTROMS / 1e4 * u.um,
                   "flux": MILLIJANSKYS * u.mJy})
    stream = io.BytesIO() if table_format == "votable" else io.StringIO()
    table.write(stream, format=table_format)
    return stream.getvalue() if table_format == "votable" else stream.getvalue().encode()


def archive_files():
    cards = "".join(f"CARD{number:<4}= {number:20} / a header card\n" for number in range(70))
    return {
        "ECSV": astropy_table("ascii.ecsv"), "IPAC": astropy_table("ascii.ipac"), "VOTable": astropy_table("votable"),
        "IRAF text": f"SIMPLE  = T\n{cards}END\n\n{ROWS}".encode(),
        "image": fits_image(FLUX, CRVAL1=5000, CDELT1=1000, CRPIX1=2),
        "scaled image": fits_image(FLUX * 1e17, CRVAL1=400, CD1_1=100, CUNIT1="nm", BUNIT="1E-17 erg/cm^2/s/Ang"),
        "IRAF bands": fits_image(np.array([[FLUX], [FLUX / 9]]), CRVAL1=4000, CD1_1=1000, CTYPE1="LINEAR"),
        "table": fits_table(("ERR", "", FLUX / 9), ("WAVE", "nm", ANGSTROMS / 10), ("FLUX", "mJy", MILLIJANSKYS)),
        "one row": fits_table(("WAVELENGTH", "Angstroms", [ANGSTROMS]), ("FLUX", "erg/s/cm**2/Angstrom", [FLUX])),
        "loglam": fits_table(("flux", "1e-17 erg/s/cm2/A", FLUX * 1e17), ("loglam", "", np.log10(ANGSTROMS)))}

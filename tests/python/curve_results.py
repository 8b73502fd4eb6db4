"""Light-curve results whose spectra are known in closed form."""
import h5py
import numpy as np

TEN_PARSECS = 3.0856775814913673e19
LIGHT_SPEED = 2.99792458e18  # in Å/s
AB_ZERO = 3.63078e-20  # in erg/s/cm²/Hz
DAYS = np.geomspace(4, 60, 30)
ANGSTROMS = np.geomspace(2500, 25000, 400)
THETA = np.array([10.0, 90.0])


def rise_time(theta):
    return 17 + theta / 45


def ab_magnitude(days, theta):
    """Of a source with the same flux at every frequency: a parabola in ln t."""
    return -19 + theta / 300 + 3 * np.log(days / rise_time(theta))**2


def write_light_curve(path, days=DAYS, angstroms=ANGSTROMS, theta=THETA, spectra=None, brightness=1, converged=1):
    """`spectra` are as [observer, time, wavelength]. The bolometric luminosity is that of the magnitude."""
    magnitudes = ab_magnitude(days, theta[:, None]) - 2.5 * np.log10(brightness)
    if spectra is None:
        flux = AB_ZERO * LIGHT_SPEED / angstroms**2 * 10**(-0.4 * magnitudes[..., None])
        spectra = 4 * np.pi * TEN_PARSECS**2 * flux
    luminosity = 3.0128e35 * 10**(-0.4 * magnitudes)
    radii = np.linspace(0, 1e16, 5)
    datasets = {
        "wavelength": (angstroms, "Å"), "spectrum/theta": (theta, "deg"), "spectrum/phi": (0 * theta, "deg"),
        "light_curve/time": (days, "d"), "light_curve/luminosity": (luminosity, "erg/s"),
        "light_curve/mean": (luminosity.mean(0), "erg/s"), "light_curve/spectra": (spectra, "erg/s/Å"),
        "light_curve/mean_spectra": (spectra.mean(0), "erg/s/Å"),
        "light_curve/deposition": (4e43 * np.exp(-days / 15), "erg/s"),
        "light_curve/temperature": (np.outer(1e5 / days, np.arange(5, 0, -1)), "K"),
        "light_curve/account/time": (days, "d"), "light_curve/account/heat": (1e52 * days, "erg s"),
        "light_curve/account/escaped": (1e52 * days * np.tanh(days / 30), "erg s"),
        "light_curve/account/stored": (1e52 * days * (1 - np.tanh(days / 30)), "erg s"),
        "structure/axes/r": (radii, "cm"), "structure/axes/theta": ([90], "deg"), "structure/axes/phi": ([0], "deg"),
        "structure/volume": (np.ones(5), "cm³"), "structure/time": (86400 * days[-1], "s"),
        "structure/temperature": (1e5 / days[-1] * np.arange(5, 0, -1), "K"),
        "convergence/source_error": ([0.1, 0.01], "1")}
    with h5py.File(path, "w") as file:
        file.attrs.update(affray_result=1, converged=converged, manifest="times: {min: 4 d, max: 60 d, count: 30}\n")
        for name, (values, unit) in datasets.items():
            file[name] = values
            file[name].attrs["unit"] = unit

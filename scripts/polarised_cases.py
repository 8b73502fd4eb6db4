"""Problems whose polarisation is known. The tests run them small, and scripts/verify-polarisation at full size."""
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import numpy as np
from astropy import constants, units as u

from measuring import ROOT, Run, run_case
from thomson_monte_carlo import Ellipsoid

sys.path.insert(0, str(ROOT / "share" / "python"))
import affray  # noqa: E402

Array = np.ndarray
TIME = 10 * u.d
LENGTH = (constants.c * TIME).cgs.value  # the unit of positions, which are then also velocities over c
TEMPERATURE = 1e4 * u.K
# A slow flow leaves one wavelength as good as another, and so a static problem's answer.
SLOW = 1e-3
ONE_WAVELENGTH = ["wavelengths={min: 5000 A, max: 5001 A, count: 2}", "energy_account=never"]
CORE = "inner_boundary={type: blackbody, temperature: 10000 K}"


def observers_at(directions: Iterable[Sequence[float]]) -> str:
    return "observers=[" + ", ".join(f"{{theta: {theta} deg, phi: {phi} deg}}" for theta, phi in directions) + "]"


def unit_vectors(directions: Sequence[Sequence[float]]) -> Array:
    theta, phi = np.radians(directions).T
    return np.stack([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)], axis=-1)


def stokes_of(run: Run, group: str = "spectrum") -> Array:
    """q + iu"""
    light = run[f"{group}/{'luminosity' if group == 'spectrum' else 'spectra'}"]
    return np.asarray((run[f"{group}/stokes_q"] + 1j * run[f"{group}/stokes_u"]) / np.where(light > 0, light, np.inf))


def cell_means(extinction: Callable[[Array], Array], half_side: float, cells: int, parts: int = 2) -> Array:
    side = half_side * ((2 * np.arange(cells * parts) + 1) / (cells * parts) - 1)
    values = extinction(np.stack(np.meshgrid(side, side, side, indexing="ij"), axis=-1))
    return np.asarray(values.reshape(cells, parts, cells, parts, cells, parts).mean(axis=(1, 3, 5)))


@dataclass
class Bench:
    program: Path
    output: Path
    threads: Optional[int] = None

    def run(self, case: str, name: str, settings: Iterable[str] = (), ranks: int = 1) -> Run:
        return run_case(self.program, case, self.output / f"{name}.h5", settings, self.threads, ranks)

    def cube(self, name: str, extinction: Array, half_side: float, epsilon: float, settings: Iterable[str]) -> Run:
        """Of grey gas that scatters as electrons do. Lengths are in units of ct."""
        self.output.mkdir(parents=True, exist_ok=True)
        model = self.output / f"{name}-model.h5"
        affray.write_model(model, time=TIME, v_max=half_side * constants.c, temperature=TEMPERATURE,
                           density=extinction / LENGTH * u.g / u.cm**3)
        return self.run("stokes", name, [f"model.path={model}", "opacity.0.kappa=1 cm2/g",
                                         f"opacity.0.epsilon={epsilon}", *settings])

    def ellipsoid(self, gas: Ellipsoid, cells: int, directions: Sequence[Sequence[float]]) -> Array:
        """As thomson_monte_carlo.stokes_luminosities()."""
        run = self.cube("ellipsoid", cell_means(gas.extinction, gas.longest, cells), gas.longest, gas.epsilon,
                        [observers_at(directions), "wavelengths={min: 600 A, max: 80000 A, count: 60}"])
        weights = run["wavelength"] * np.gradient(np.log(run["wavelength"]))
        unit = (4 * constants.sigma_sb * TEMPERATURE**4).cgs.value * LENGTH**2
        return np.array([run[f"spectrum/{name}"] @ weights / unit for name in ("luminosity", "stokes_q", "stokes_u")]).T

    def around_a_lamp(self, name: str, extinction: Array, core: float, inclinations: Sequence[float],
                      settings: Iterable[str] = ()) -> Run:
        """`extinction` is per half side of the cube, and `core` a share of it."""
        speed = (core * SLOW * constants.c).to_value(u.km / u.s)
        return self.cube(name, extinction / SLOW, SLOW, 0, [
            f"model.v_inner={speed} km/s", CORE, observers_at((theta, 25) for theta in inclinations), *ONE_WAVELENGTH,
            *settings])

    def thin_envelope(self, cells: int, inclinations: Sequence[float]) -> tuple[Array, Array]:
        """Our q + iu, and that of Brown & McLean (1977), for a prolate shell around a small core.

        The core's size weakens the law by √(1 − R²/r²) (Cassinelli, Nordsieck & Murison 1987).
        """
        core, depth = 0.1, 1e-3

        def radial(radius: Array) -> Array:
            return np.asarray(depth * np.maximum(1 - ((radius - 0.72) / 0.25)**2, 0)**2)

        def extinction(places: Array) -> Array:
            radius = np.linalg.norm(places, axis=-1)
            return np.asarray(radial(radius) * (1 + 10 * (places[..., 2] / radius)**2))
        run = self.around_a_lamp("thin", cell_means(extinction, 1, cells), core, inclinations)
        radii = np.linspace(core, 1, 2001)
        column = np.sum(radial(radii) * np.sqrt(1 - (core / radii)**2)) * (radii[1] - radii[0])
        # τ (1 − 3γ) sin²i, with τ = (3/16) ∬χ dr dμ and γ the mean of μ².
        return stokes_of(run)[:, 0], 3 / 16 * column * (26 / 3 - 3 * 14 / 3) * np.sin(np.radians(inclinations))**2

    def hillier(self, chi: float, cells: int, inclinations: Sequence[float]) -> Run:
        """Hillier's (1994) prolate shell, out to 4.8 of its inner radii. The gas beyond has 0.9% of its depth."""
        inner = 1 / 4.8

        def extinction(places: Array) -> Array:
            radius = np.linalg.norm(places, axis=-1)
            shell = 2 * chi / inner * (inner / radius)**4 * (1 + 10 * (places[..., 2] / radius)**2)
            return np.asarray(shell * (radius > inner) * (radius < 1))
        return self.around_a_lamp(f"hillier{chi:.2g}", cell_means(extinction, 1, cells), inner / 5, inclinations,
                                  ["solver.directions=96"])

    def limb(self, cells: int, depth: float, thickness: float, edges: Array) -> tuple[Array, Array]:
        """The intensity and the tangential polarisation of a deep scattering shell, between these values of μ."""
        run = self.run("bulb", "limb", [
            f"model={{plugin: model_shell, r_inner: {1e14 * (1 - thickness)} cm, r_outer: 1e14 cm, v_outer: 300 km/s}}",
            f"geometry.cells={cells}", f"opacity.0.tau_max={depth}", "opacity.0.scattering=thomson",
            "polarisation=true", observers_at([(55, 25)]), *ONE_WAVELENGTH,
            f"images={{bands: [{{min: 5000 A, max: 5001 A}}], pixels: {3 * cells}}}"])
        right, up = np.meshgrid(*2 * [run["images/offset"] / 1e14])
        light, q, u_ = (run[f"images/{name}"][0, 0] for name in ("intensity", "stokes_q", "stokes_u"))
        tangential = -((q + 1j * u_) * np.exp(-2j * np.arctan2(-right, up))).real
        mu = np.sqrt(np.maximum(1 - right**2 - up**2, 0))
        count, total, polarised = (np.histogram(mu, edges, weights=each)[0] for each in (None, light, tangential))
        return total / count, polarised / total

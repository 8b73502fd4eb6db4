"""Monte Carlo answers for polarisation in a fast flow, and at a limb. They share only the problems with the solver.

Packets fly in the observer's frame, with no grid. Each carries an electric field, which is Lorentz transformed with its
magnetic field. Lengths are in units of ct, so that a position is also a velocity.
"""
from dataclasses import dataclass

import numpy as np

Array = np.ndarray


def dot(first: Array, second: Array) -> Array:
    return np.asarray(np.einsum("...i,...i", first, second))


def unit(vectors: Array) -> Array:
    return np.asarray(vectors / np.sqrt(dot(vectors, vectors))[..., None])


@dataclass(frozen=True)
class Ellipsoid:
    """The comoving extinction is `depth` (1 − r²)², where r is 1 on the surface. The temperature is uniform."""
    longest: float = 0.4
    flattening: float = 0.55
    axis: tuple[float, float, float] = (0.48, 0.36, 0.8)
    depth: float = 20
    epsilon: float = 0.1

    def to_sphere(self, vectors: Array) -> Array:
        along = dot(vectors, np.array(self.axis))[..., None] * self.axis
        return np.asarray((vectors + (1 / self.flattening - 1) * along) / self.longest)

    def extinction(self, places: Array) -> Array:
        scaled = self.to_sphere(places)
        return np.asarray(self.depth * np.maximum(1 - dot(scaled, scaled), 0)**2)

    def way_out(self, places: Array, directions: Array) -> Array:
        start, step = self.to_sphere(places), self.to_sphere(directions)
        middle, square = dot(start, step), dot(step, step)
        return np.asarray((np.sqrt(np.maximum(middle**2 - square * (dot(start, start) - 1), 0)) - middle) / square)


def doppler(beta: Array, directions: Array) -> Array:
    """The frequency in the moving frame over that at rest."""
    return np.asarray((1 - dot(beta, directions)) / np.sqrt(1 - dot(beta, beta)))


def boost(beta: Array, directions: Array, fields: Array) -> tuple[Array, Array]:
    """A wave's direction and unit field in the frame that moves at `beta`."""
    gamma = 1 / np.sqrt(1 - dot(beta, beta))[:, None]

    def transformed(field: Array, partner: Array) -> Array:
        return unit(gamma * (field + np.cross(beta, partner))
                    - gamma**2 / (gamma + 1) * beta * dot(beta, field)[:, None])
    magnetic = np.cross(directions, fields)
    electric = transformed(fields, magnetic)
    return np.cross(electric, transformed(magnetic, -fields)), electric


def transmission(gas: Ellipsoid, places: Array, observer: Array) -> Array:
    length, depth = gas.way_out(places, observer), 0.0
    for point, weight in zip(*np.polynomial.legendre.leggauss(5)):
        at = places + (point + 1) / 2 * length[:, None] * observer
        depth = depth + weight / 2 * length * gas.extinction(at) * doppler(at, observer)
    return np.asarray(np.exp(-depth))


def seen(gas: Ellipsoid, places: Array, powers: Array, fields: Array | None, observer: Array) -> Array:
    """The observer's L, Q and U from dipoles with these comoving powers and fields, or from isotropic emitters."""
    light = powers * transmission(gas, places, observer) / doppler(places, observer)**3
    if fields is None:
        return np.array([light.sum(), 0, 0])
    left = unit(np.cross(observer, [0, 0, 1]))
    up = np.cross(left, observer)
    towards = np.broadcast_to(observer, places.shape)
    along_up, along_left = (dot(fields, boost(places, towards, np.broadcast_to(axis, places.shape))[1])
                            for axis in (up, left))
    return 1.5 * np.array([along_up**2 + along_left**2, along_up**2 - along_left**2, 2 * along_up * along_left]) @ light


def fly(gas: Ellipsoid, places: Array, directions: Array, random: np.random.Generator) -> tuple[Array, Array]:
    """Where the packets next collide, and which of them do. Steps are drawn for a greater extinction, and thinned."""
    most = gas.depth * np.sqrt((1 + gas.longest) / (1 - gas.longest))
    places, left = places.copy(), gas.way_out(places, directions)
    flying = np.arange(len(places))
    while len(flying):
        step = random.exponential(1 / most, len(flying))
        left[flying] -= step
        places[flying] += step[:, None] * directions[flying]
        flying = flying[left[flying] > 0]
        rate = gas.extinction(places[flying]) * doppler(places[flying], directions[flying])
        flying = flying[random.random(len(flying)) * most > rate]
    return places, left > 0


def scatter(fields: Array, random: np.random.Generator) -> tuple[Array, Array]:
    """A dipole's directions, whose cosines to the field have the density ¾(1 − μ²), and their fields."""
    cosine = 2 * np.sin(np.arcsin(random.uniform(-1, 1, (len(fields), 1))) / 3)
    directions = cosine * fields + np.sqrt(1 - cosine**2) * unit(np.cross(fields, random.normal(size=fields.shape)))
    return directions, unit(fields - cosine * directions)


def stokes_luminosities(gas: Ellipsoid, observers: Array, packets: int, seed: int) -> Array:
    """[observer, (L, Q, U)] over all wavelengths, in units of 4σT⁴(ct)². No observer may lie on the z axis."""
    random = np.random.default_rng(seed)
    places = random.uniform(-gas.longest, gas.longest, (16 * packets, 3))
    places = places[random.random(len(places)) * gas.depth < gas.extinction(places)]
    powers = np.full(len(places), gas.epsilon * gas.depth * (2 * gas.longest)**3 / (16 * packets))
    total = np.array([seen(gas, places, powers, None, observer) for observer in observers])
    directions = unit(random.normal(size=places.shape))
    fields = unit(np.cross(directions, random.normal(size=places.shape)))
    while len(places):
        directions, fields = boost(-places, directions, fields)
        powers = powers / doppler(places, directions)
        places, collided = fly(gas, places, directions, random)
        places, directions, fields = places[collided], directions[collided], fields[collided]
        powers = powers[collided] * (1 - gas.epsilon) * doppler(places, directions)
        fields = boost(places, directions, fields)[1]
        total += [seen(gas, places, powers, fields, observer) for observer in observers]
        directions, fields = scatter(fields, random)
    return total


def limb_polarisation(depth: float, thickness: float, edges: Array, packets: int, seed: int) -> Array:
    """Along the limb of a uniform shell at rest, of radius 1, around a black core: between these values of μ."""
    random, core = np.random.default_rng(seed), 1 - thickness
    places = np.tile([0, 0, core], (packets, 1))
    directions = unit(unit(random.normal(size=places.shape)) + [0, 0, 1])
    fields = unit(np.cross(directions, random.normal(size=places.shape)))
    light, polarised = np.zeros((2, len(edges) - 1))
    while len(places):
        steps = random.exponential(thickness / depth, len(places))
        outward, square = dot(places, directions), dot(places, places)
        chord = outward**2 - square + core**2
        absorbed = (outward < 0) & (chord > 0) & (-outward - np.sqrt(abs(chord)) < steps)
        way_out = np.sqrt(outward**2 - square + 1) - outward
        places = places + np.minimum(steps, way_out)[:, None] * directions
        left, stay = ~absorbed & (way_out < steps), ~absorbed & (way_out >= steps)
        mu, across = dot(places[left], directions[left]), dot(places[left], fields[left])
        light += np.histogram(mu, edges)[0]
        polarised += np.histogram(mu, edges, weights=1 - 2 * across**2 / (1 - mu**2))[0]
        places, (directions, fields) = places[stay], scatter(fields[stay], random)
    return np.asarray(polarised / light)

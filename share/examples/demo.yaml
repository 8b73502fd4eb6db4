# A flattened Type Ia supernova near maximum light, with a clump of 56Ni towards +z. It needs no data files: the lines
# are the built-in ones, and the temperatures follow from radioactive heating.
model: {plugin: model_toy_ia, epoch: 18 d, axis_ratios: [1.15, 1.15, 0.8], clump_mass: 0.1 Msun,
        clump_velocity: [0 km/s, 0 km/s, 9000 km/s]}
geometry: {plugin: geometry_cartesian, cells: 28}
opacity:
  - {plugin: opacity_lte, resolution: 400 km/s}
source: {plugin: source_equilibrium, tolerance: 0.03}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 3200 A, max: 9500 A, resolution: 400 km/s}
observers:
  - {theta: 20 deg, phi: 30 deg}
  - {theta: 90 deg, phi: 30 deg}
  - {theta: 160 deg, phi: 30 deg}
polarisation: true
shares: {by: ions, count: 7}
images: {bands: [{min: 6800 A, max: 7600 A}]}

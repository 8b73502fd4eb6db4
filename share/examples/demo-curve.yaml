# The light curve of the supernova of demo.yaml. One grey opacity stands in for its lines, which makes it quick.
model: {plugin: model_toy_ia, axis_ratios: [1.15, 1.15, 0.8], clump_mass: 0.1 Msun,
        clump_velocity: [0 km/s, 0 km/s, 9000 km/s]}
geometry: {plugin: geometry_cartesian, cells: 20, v_max: 24000 km/s}
opacity:
  - {plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_affine3d}
times: {min: 6 d, max: 50 d, count: 30}
light_curve: {step: 0.15}
wavelengths: {min: 3000 A, max: 10000 A, count: 50}
observers:
  - {theta: 20 deg, phi: 30 deg}
  - {theta: 90 deg, phi: 30 deg}
  - {theta: 160 deg, phi: 30 deg}

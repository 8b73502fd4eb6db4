# Sedona's flattened grey outflow, from the middles of its ten bins in cos θ
model: {plugin: model_file, path: ../data/sedona/ellipsoidal_outflow_2D.h5}
geometry: {plugin: geometry_cartesian}
opacity:
  - {plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_affine3d}
times: {min: 1 d, max: 8 d, count: 15}
wavelengths: {min: 1000 A, max: 25000 A, count: 100}
observers:
  - {theta: 154.16 deg, phi: 20 deg}
  - {theta: 134.43 deg, phi: 20 deg}
  - {theta: 120.00 deg, phi: 20 deg}
  - {theta: 107.46 deg, phi: 20 deg}
  - {theta: 95.74 deg, phi: 20 deg}
  - {theta: 84.26 deg, phi: 20 deg}
  - {theta: 72.54 deg, phi: 20 deg}
  - {theta: 60.00 deg, phi: 20 deg}
  - {theta: 45.57 deg, phi: 20 deg}
  - {theta: 25.84 deg, phi: 20 deg}

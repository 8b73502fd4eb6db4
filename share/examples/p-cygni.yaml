# One scattering line above a photosphere. --set solver.plugin=transfer_affine3d solves it in 3D.
model: {plugin: model_shell, r_inner: 1.6e15 cm, r_outer: 4e15 cm, v_outer: 0.08 c}
geometry: {plugin: geometry_spherical, points: [65, 17, 33], spacing: log_r}
opacity:
  - {plugin: opacity_grey, tau_max: 0.3, exponent: 7, epsilon: 0}
  - {plugin: atom_twolevel, wavelength: 6355 A, doppler_width: 300 km/s, strength: 150, epsilon: 0}
source: {plugin: source_thermal, temperature: 10000 K}
inner_boundary: {type: blackbody, temperature: 10000 K}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 5850 A, max: 6850 A, count: 64}
observers:
  - {theta: 70 deg, phi: 25 deg}
probes:
  - [0, 0, 1]

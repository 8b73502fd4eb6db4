# The built-in Type Ia, with a grey opacity, and the new heating added to that of its decays
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 16}
opacity:
  - {plugin: opacity_grey, kappa: 0.1 cm2/g}
heating:
  - {plugin: "@NAME@"}
  - {plugin: heating_decay}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 40}
wavelengths: {min: 3500 A, max: 9000 A, count: 20}
observers:
  - {theta: 60 deg}

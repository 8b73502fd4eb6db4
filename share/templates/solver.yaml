# The built-in Type Ia, with a grey opacity, through the new solver
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 20}
opacity:
  - {plugin: opacity_grey, kappa: 0.02 cm2/g}
source: {plugin: source_thermal, temperature: model}
solver: {plugin: "@NAME@"}
wavelengths: {min: 3500 A, max: 9000 A, count: 20}
observers:
  - {theta: 60 deg}

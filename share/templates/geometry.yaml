# The built-in Type Ia, with a grey opacity, on the new grid
model: {plugin: model_toy_ia}
geometry: {plugin: "@NAME@"}
opacity:
  - {plugin: opacity_grey, kappa: 0.02 cm2/g}
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 3500 A, max: 9000 A, count: 20}
observers:
  - {theta: 60 deg}

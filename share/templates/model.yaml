# Grey, isothermal gas in the shape of the model
model: {plugin: "@NAME@"}
geometry: {plugin: geometry_cartesian, cells: 20}
opacity:
  - {plugin: opacity_grey, kappa: 0.02 cm2/g}
source: {plugin: source_thermal, temperature: 10000 K}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 3500 A, max: 9000 A, count: 20}
observers:
  - {theta: 60 deg}

# The built-in Type Ia at the new temperatures
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 16}
opacity:
  - {plugin: opacity_lte, resolution: 1000 km/s}
source: {plugin: "@NAME@"}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 3500 A, max: 9000 A, resolution: 1000 km/s}
observers:
  - {theta: 60 deg}

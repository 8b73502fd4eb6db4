# The plateau of a Type II supernova, which shines by the heat of its shock alone. It needs no data files.
model: {plugin: model_file, path: plateau.csv}
geometry: {plugin: geometry_cartesian}
opacity:
  - {plugin: opacity_lte, resolution: 600 km/s}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d}
times: {min: 15 d, max: 90 d, count: 16}
light_curve: {starting_energy: model}
wavelengths: {min: 3000 A, max: 12000 A, resolution: 1000 km/s}

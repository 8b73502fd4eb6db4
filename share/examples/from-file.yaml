# A model from a file, in radiative equilibrium. Point 'path' at your own, and add 'atomic_data' for real line blanketing.
model: {plugin: model_file, path: shells.csv, epoch: 20 d}
geometry: {plugin: geometry_cartesian, cells: 32}
opacity:
  - {plugin: opacity_lte}
source: {plugin: source_equilibrium, luminosity: 1.2e43 erg/s}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 2500 A, max: 10000 A, resolution: 300 km/s}
observers: {sphere: 4}

# The light curve of a grey kilonova, heated by the decays of r-process nuclei. It needs no data files.
model: {plugin: model_file, path: kilonova.csv}
geometry: {plugin: geometry_cartesian, cells: 40}
opacity:
  - {plugin: opacity_grey, kappa: 1 cm2/g, epsilon: 1}
heating:
  - {plugin: heating_rprocess}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d}
times: {min: 0.4 d, max: 16 d, count: 30}
wavelengths: {min: 2500 A, max: 30000 A, count: 100}

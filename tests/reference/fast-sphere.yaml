# The light curve of a grey sphere that expands at 0.3 c, heated where its nickel decays. Change solver.plugin for 3D
model: {plugin: model_file, path: fast-sphere.txt}
geometry: {plugin: geometry_cartesian, cells: 40}
opacity:
  - {plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}
source: {plugin: source_equilibrium, gamma_opacity: 1e6 cm2/g}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 1000 A, max: 25000 A, count: 160}
observers:
  - {theta: 35 deg, phi: 20 deg}
times: {min: 1.5 d, max: 24 d, count: 9}

# One hundred 1D spectra of the built-in Type Ia, for 'affray batch'
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_spherical}
opacity:
  - {plugin: opacity_lte}
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 3200 A, max: 9500 A, resolution: 500 km/s}
energy_account: never
sweep:
  model.epoch: [14 d, 15 d, 16 d, 17 d, 18 d, 19 d, 20 d, 22 d, 24 d, 26 d]
  model.nickel_mass: [0.3 Msun, 0.35 Msun, 0.4 Msun, 0.45 Msun, 0.5 Msun, 0.55 Msun, 0.6 Msun, 0.65 Msun, 0.7 Msun, 0.75 Msun]

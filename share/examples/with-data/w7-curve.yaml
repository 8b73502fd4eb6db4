# The light curve of the Type Ia model W7. Run `affray data fetch kurucz` first, and put SuperNu's file of W7,
# Input/input.str_r64 of github.com/lanl/SuperNu, beside this one.
model: {plugin: model_file, path: input.str_r64, normalise: true}
geometry: {plugin: geometry_cartesian, cells: 40}
opacity:
  - {plugin: opacity_lte, atomic_data: kurucz}
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d}
times: {min: 3 d, max: 50 d, count: 36}
wavelengths: {min: 2500 A, max: 25000 A, resolution: 600 km/s}

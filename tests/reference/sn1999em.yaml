# SuperLite's model of a Type II supernova on its plateau, over a core some way below its photosphere
model: {plugin: model_file, path: ../data/supernu/superlite_sn1999em-like.str, normalise: true, v_inner: 3600 km/s}
geometry: {plugin: geometry_cartesian, cells: 32}
opacity:
  - {plugin: opacity_nlte, atomic_data: ../data/atomic/kurucz_supernu}
source: {plugin: source_equilibrium, luminosity: 1.5e42 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 3000 A, max: 10000 A, resolution: 300 km/s}

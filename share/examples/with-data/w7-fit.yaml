# W7 over a photosphere, with what may vary in a fit to a Type Ia. fit_supernova.py runs it, and says what it needs.
model: {plugin: model_file, path: input.str_r64, normalise: true, epoch: 19 d, v_inner: 7850 km/s, v_outer: 24000 km/s}
edits:
  - {mix: 0.1, v_max: 16000 km/s}
  - {set: {Ni56: 0.02, Fe: 0.02, Ti: 0.001, Cr: 0.002}, v_min: 10500 km/s}
  - {scale: {Ca: 0.5}}
  - {scale_density: 1, v_min: 9000 km/s}
  - {scale_velocity: 1}
geometry: {plugin: geometry_cartesian}
# Coarser than the defaults, since a fit takes some fifty runs.
opacity: [{plugin: opacity_nlte, atomic_data: kurucz, resolution: 600 km/s}]
source: {plugin: source_photosphere, luminosity: 1.12e43 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d, points: 32}
wavelengths: {min: 3000 A, max: 9200 A, resolution: 1200 km/s}
fit:
  source.luminosity: {min: 5e42 erg/s, max: 1.6e43 erg/s}
  model.v_inner: {min: 4000 km/s, max: 12500 km/s}
  edits.0.mix: {min: 0, max: 1}
  edits.1.set.Ni56: {min: 0, max: 0.3}
  edits.1.set.Fe: {min: 0, max: 0.15}
  edits.1.set.Ti: {min: 0, max: 0.01}
  edits.1.set.Cr: {min: 0, max: 0.02}
  edits.2.scale.Ca: {min: 0.02, max: 2}
  edits.3.scale_density: {min: 0.3, max: 3}
  edits.4.scale_velocity: {min: 0.75, max: 1.15}

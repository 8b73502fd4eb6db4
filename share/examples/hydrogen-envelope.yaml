# A Type II supernova on its plateau: a hydrogen-rich envelope over a photosphere of given luminosity
model:
  plugin: model_shell
  r_inner: 8.64e14 cm  # 5,000 km/s at 20 days
  r_outer: 3.456e15 cm
  v_outer: 20000 km/s
  density: 2e-13 g/cm3
  exponent: 10
  composition: [H 0.7, He 0.2868, C 0.0024, N 0.0007, O 0.006, Na 0.00003, Mg 0.0007, Si 0.0007, Ca 0.00007, Fe 0.0026]
geometry: {plugin: geometry_spherical, spacing: log_r}
opacity:
  - {plugin: opacity_lte}
source: {plugin: source_equilibrium, luminosity: 2e42 erg/s}
inner_boundary: {type: blackbody}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 2500 A, max: 10000 A, resolution: 300 km/s}
observers: {sphere: 1}

affray_add_test(
  transfer_cmf1d_curves
  SOURCES test_fast_sphere.cpp test_steps.cpp
  LIBRARIES transfer_cmf1d_evolution
  PLUGINS geometry_cartesian heating_decay model_file opacity_grey source_equilibrium transfer_cmf1d)

affray_add_test(
  transfer_cmf1d_curves
  SOURCES test_steps.cpp
  LIBRARIES transfer_cmf1d_evolution)

#include "run/synthesis.hpp"

#include <algorithm>

#include "core/plugins/test_plugins.hpp"
#include "plugin/blame.hpp"
#include "support/support.hpp"
#include "system/resources.hpp"

namespace affray::test {
namespace {

using boost::unit_test::tolerance;

const Overrides ball{"model={plugin: test_model}", "inner_boundary=null"};
const Overrides feedback{"source={plugin: test_source, luminosity: 1e43 erg/s}", "geometry.cells=4"};

Overrides plus(Overrides overrides, const std::string& more) {
  overrides.push_back(more);
  return overrides;
}

std::string failure_of(const Overrides& overrides) {
  try {
    run_text(black_sphere, overrides);
  } catch (const PluginError& error) {
    return error.what();
  }
  return "no failure";
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(synthesis, WithTestPlugins)

BOOST_AUTO_TEST_CASE(the_medium_sums_opacities, *tolerance(1e-6F)) {
  Prepared prepared(black_sphere, {"opacity.1={plugin: test_opacity, per_kelvin: 3e-19}"});
  Medium& medium = prepared.medium();
  std::vector<float> absorption(7, 9);
  std::vector<float> scattering(7, 9);
  medium.tabulate({std::log(5e-5), 1e-3, 3});
  medium.opacity({4, 2}, {absorption, scattering});
  for (std::size_t i = 0; i < 6; ++i) {
    BOOST_TEST(absorption[i] == 4e-15F);
    BOOST_TEST(scattering[i] == 8e-15F);
  }
  BOOST_TEST(absorption[6] == 9.0F);
  BOOST_CHECK_THROW(medium.opacity({4, 3}, {absorption, scattering}), std::logic_error);
  BOOST_CHECK_THROW(medium.opacity({215, 2}, {absorption, scattering}), std::logic_error);
  BOOST_TEST(medium.continuum(5e-5).at(5) == 12e-15F);
  BOOST_CHECK_THROW(medium.opacity({4, 2}, {absorption, scattering}), std::logic_error);
}

BOOST_AUTO_TEST_CASE(a_fault_names_its_plugin) {
  const std::vector<std::pair<std::string, std::string>> opacity_faults{
      {"construct", "no table"},        {"throw", "no such level"}, {"throw_int", "exception"},
      {"nan", "nan as an absorption"},  {"infinite", "inf as"},     {"negative", "-1 as a scattering"},
      {"field", "prepared_temperature"}};
  for (const auto& [fault, cause] : opacity_faults) {
    const std::string failure =
        failure_of({"opacity.0.fault=" + fault, "opacity.1={plugin: opacity_grey, kappa: 1 cm2/g, epsilon: 1}"});
    BOOST_TEST(contains(failure, {"plugin 'test_opacity'", cause}));
    BOOST_TEST(failure.find("test_solver") == std::string::npos);
  }
  BOOST_TEST(contains(failure_of({"solver.fault=throw"}), {"'test_solver'", "has begun"}));
  BOOST_TEST(contains(failure_of({"solver.fault=nan"}), {"'test_solver'", "mean luminosity"}));
  BOOST_TEST(contains(failure_of({"solver.fault=shape"}), {"'test_solver'", "3 values", "6 are needed"}));
  BOOST_TEST(contains(failure_of({"solver.fault=grid"}), {"'test_solver'", "axis 0"}));
  BOOST_TEST(contains(failure_of(plus(ball, "model.density=-1 g/cm3")), {"'test_model'", "-1 as a density"}));
  BOOST_TEST(contains(failure_of(plus(ball, "model.beta=-1")), {"'test_model'", "impossible"}));
}

BOOST_AUTO_TEST_CASE(what_does_not_fit_the_model_is_refused) {
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, plus(ball, "model.beta=1.001")), "model:", "speed of light");
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, {"inner_boundary=null"}), "inner_boundary:", "has a core");
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, {"model.r_inner=0 cm"}), ":7: inner_boundary:", "no core");
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, {"probes.0.0=0.19"}), ":14: probes.0:", "inside the core");
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, {"probes.0.0=5000"}), "probes.0:", "outer radii");
  BOOST_TEST(norm(Prepared(black_sphere, {"probes.0.0=0.19999999999"}).request().probes.at(0)) >= 2e14);
}

BOOST_AUTO_TEST_CASE(passes_over_all_the_light_repeat_until_the_source_settles, *tolerance(1e-3)) {
  const Run run = run_text(black_sphere, feedback);
  const double expected = std::pow(1e43 / (4 * pi * 1e30 * cgs::stefan_boltzmann), 0.25);
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(run.gas.temperature[0] == expected);
  BOOST_TEST(run.field("prepared_temperature")[0] == expected);
  BOOST_TEST(run.field("prepared_continuum")[0] == 3e-19 * expected);
  // The coarser twin has found the temperature. A grid too small for a twin finds it itself.
  BOOST_TEST(run.statistic("drafts") == 1);
  BOOST_TEST(run_text(black_sphere, plus(feedback, "geometry.cells=2")).statistic("drafts") >= 2);
  BOOST_TEST(run.statistic("accurate_solves") == 1);

  const Run cut_short = run_text(black_sphere, plus(feedback, "source.max_passes=1"));
  BOOST_TEST(!cut_short.solution.converged);
  BOOST_TEST(cut_short.statistic("drafts") == 1);
  BOOST_TEST(cut_short.field("deliveries")[0] > 50);
}

BOOST_AUTO_TEST_CASE(an_accurate_last_pass_gives_the_spectra, *tolerance(1e-5)) {
  const Run separate = run_text(black_sphere, feedback);
  const Run doubling = run_text(black_sphere, plus(feedback, "source.accurate=true"));
  BOOST_TEST(doubling.statistic("accurate_solves") == 1);
  BOOST_TEST(doubling.solution.luminosity == separate.solution.luminosity, boost::test_tools::per_element());
  BOOST_TEST(doubling.solution.mean_intensity == separate.solution.mean_intensity, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_core_needs_a_temperature_from_the_manifest_or_the_source) {
  const std::string free_core = "inner_boundary={type: blackbody}";
  AFFRAY_CHECK_REFUSED(Prepared(black_sphere, {free_core}), "inner_boundary.temperature", "missing", "source_thermal");
  BOOST_TEST(Prepared(black_sphere, plus(feedback, free_core)).medium().core().temperature == 5000);
}

BOOST_AUTO_TEST_CASE(the_budget_accounts_for_mass, *tolerance(2e-3)) {
  const Run run = run_text(black_sphere, plus(ball, "model.claim=2"));
  const double mass = 4 * pi / 3 * 1e32 / cgs::solar_mass;
  BOOST_TEST(run.statistic("model_mass") == 2 * mass);
  BOOST_TEST(run.statistic("grid_mass") == mass);
  BOOST_TEST(run.statistic("mass_outside_grid") == mass);
  BOOST_TEST(run.statistic("grid_nickel56_mass") == mass / 2);
  BOOST_TEST(run.statistic("model_initial_nickel56_mass") == 4 * mass);
  BOOST_TEST(run.statistic("grid_initial_nickel56_mass") == 2 * mass);
}

BOOST_AUTO_TEST_CASE(the_tightest_memory_limit_counts) {
  const TempFolder root;
  root.write("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable: 8000 kB\n");
  root.write("proc/self/status", "Name:\taffray\nVmRSS:\t 1000 kB\n");
  BOOST_TEST(available_memory(root.path()).bytes == 8000 * 1024);

  root.write("proc/self/cgroup", "0::/job/step\n");
  root.write("sys/fs/cgroup/job/memory.max", "5024000\n");
  root.write("sys/fs/cgroup/job/step/memory.max", "max\n");
  BOOST_TEST(available_memory(root.path()).bytes == 4e6);

  root.write("proc/self/cgroup", "5:cpu:/other\n4:memory:/slurm/job\n");
  root.write("sys/fs/cgroup/memory/slurm/job/memory.limit_in_bytes", "3024000\n");
  BOOST_TEST(available_memory(root.path()).bytes == 2e6);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

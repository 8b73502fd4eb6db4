// Plugins that were compiled against the released headers, in today's program.
#include "apps/program.hpp"
#include "result/hdf5_file.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

constexpr double radius = 1e15;
constexpr double mass = 1e30;
constexpr double kappa = 4;
constexpr double absorption = kappa * mass / (4 * pi / 3 * radius * radius * radius);
/// At 4000 Å and 10,000 K, in erg/s/cm²/sr/Å.
constexpr double planck = 3.277663e7;
constexpr double thin_luminosity = 4 * pi * kappa * mass * planck;

struct Released : Program {
  Released() {
    folder.write("m.yaml", R"(model: {plugin: released_model, radius: 1e15 cm}
geometry: {plugin: released_geometry, depth: 0.05}
opacity: [{plugin: released_opacity, kappa: 4 cm2/g}]
source: {plugin: released_source, temperature: 1e4 K}
solver: {plugin: released_solver}
wavelengths: {min: 2000 A, max: 8000 A, count: 3}
energy_account: never
)");
  }

  void run(const std::string& options) const {
    const Exit exit = affray("run m.yaml --threads 1" + options);
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
  }

  std::vector<double> values(const std::string& dataset) const { return Hdf5Reader(folder / "m.h5").values(dataset); }
};

}  // namespace

BOOST_FIXTURE_TEST_CASE(all_five_kinds_together, Released) {
  run("");
  BOOST_TEST(values("spectrum/luminosity").at(1) == thin_luminosity, tolerance(1e-5));
  BOOST_TEST(values("structure/axes/r").size() == std::lround(absorption * radius / 0.05) + 1);
  BOOST_TEST(values("structure/mass_fraction/Si").at(3) == 1.0);
  BOOST_TEST(values("structure/absorption").at(3) == absorption, tolerance(1e-9));
  BOOST_TEST(values("structure/dilution").at(3) == 0.25, tolerance(1e-4));
  BOOST_TEST(values("convergence/source_error") == std::vector{0.125});
  BOOST_TEST(values("budget/model_mass").at(0) == mass / cgs::solar_mass);
  BOOST_TEST(values("solver/ranks").at(0) == 1.0);
}

BOOST_FIXTURE_TEST_CASE(four_kinds_under_todays_solver, Released) {
  run(" --set solver.plugin=transfer_cmf1d");
  // The chance to escape a uniform ball of radial depth τ, and J/B at its centre.
  const double tau = absorption * radius;
  const double escape = 0.75 / tau * (1 - 0.5 / (tau * tau) + (1 / tau + 0.5 / (tau * tau)) * std::exp(-2 * tau));
  BOOST_TEST(values("spectrum/mean").at(1) == escape * thin_luminosity, tolerance(1e-3));
  BOOST_TEST(values("structure/dilution").at(0) == 1 - std::exp(-tau), tolerance(5e-3));
}

BOOST_FIXTURE_TEST_CASE(the_solver_among_todays_plugins, Released) {
  run(" --set 'model={plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 30 km/s, mass: 1e30 g}'"
      " --set 'geometry={plugin: geometry_spherical, points: [9, 3, 3]}'"
      " --set 'opacity=[{plugin: opacity_grey, kappa: 8 cm2/g, epsilon: 0.5}]'"
      " --set source.plugin=source_thermal");
  BOOST_TEST(values("spectrum/mean").at(1) == thin_luminosity, tolerance(1e-5));
}

BOOST_FIXTURE_TEST_CASE(refusals_keep_their_place, Released) {
  const Exit own = affray("check m.yaml --set 'opacity.0.kappa=-1 cm2/g'");
  BOOST_TEST(own.status == 2);
  BOOST_TEST(contains(own.log, {"opacity.0.kappa", "laser"}));
  const Exit heated = affray("check m.yaml --set 'heating=[]'");
  BOOST_TEST(heated.status == 2);
  BOOST_TEST(contains(heated.log, {"heating:", "'released_source' lacks", "'heated_source'"}));
}

}  // namespace affray::test

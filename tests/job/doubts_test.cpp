// What the bundled physics says when it is taken beyond its range.
#include "apps/program.hpp"
#include "result/hdf5_file.hpp"

namespace affray::test {
namespace {

const std::string grey_supernova = R"(
model: {plugin: model_toy_ia, epoch: 18 d}
geometry: {plugin: geometry_spherical, points: [9, 1, 1]}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g, epsilon: 1}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 16, wavelength_step: 10000 km/s}
wavelengths: {min: 3500 A, max: 8000 A, count: 4}
)";
const std::string out_of_range = "outside the range";

struct Doubts : Program {
  Doubts() { folder.write("m.yaml", grey_supernova); }
  std::string warnings() const { return Hdf5Reader(folder / "m.h5").text_attribute("warnings"); }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(doubts, Doubts)

BOOST_AUTO_TEST_CASE(an_epoch_beyond_the_manuals_range) {
  const std::string given = " --set 'source.luminosity=5e42 erg/s'";
  const auto log_at = [&](const std::string& days, const std::string& options = "") {
    const Exit exit = affray("check m.yaml --set 'model.epoch=" + days + " d'" + options);
    BOOST_TEST_REQUIRE(exit.status == 0, exit.log);
    return exit.log;
  };
  BOOST_TEST(contains(log_at("4", given), {"4 days", out_of_range, "longer to escape"}));
  BOOST_TEST(contains(log_at("10"), {"without source.luminosity", out_of_range}));
  BOOST_TEST(contains(log_at("60"), {"60 days", out_of_range, "LTE"}));
  for (const std::string& log : {log_at("8", given), log_at("15"), log_at("30")}) {
    BOOST_TEST(!contains(log, {out_of_range}));
  }
}

BOOST_AUTO_TEST_CASE(heating_that_is_scaled_far) {
  for (const auto& [luminosity, is_far] : {std::pair{"1e45", true}, {"1e41", true}, {"1.2e43", false}}) {
    affray(std::string("run m.yaml --set 'source.luminosity=") + luminosity + " erg/s'");
    BOOST_TEST(static_cast<bool>(contains(warnings(), {"times the deposited power", out_of_range})) == is_far,
               luminosity);
  }
}

BOOST_AUTO_TEST_CASE(running_out_of_passes_advises_more_passes_only) {
  const Exit exit = affray("run m.yaml --set source.max_passes=1");
  BOOST_TEST(exit.status == 3);
  BOOST_TEST(warnings().starts_with("the temperatures are still"));
  BOOST_TEST(!contains(exit.log, {"max_iterations"}));
}

BOOST_AUTO_TEST_CASE(temperatures_that_the_account_blames_have_not_converged) {
  const Exit exit = affray("run m.yaml --set source.tolerance=0.99 --set opacity.0.epsilon=0.001");
  BOOST_TEST(contains(exit.log, {"its temperatures have not converged"}));
  BOOST_TEST(!contains(exit.log, {"max_passes"}));
  BOOST_TEST(exit.status == 3);
  BOOST_TEST(Hdf5Reader(folder / "m.h5").integer_attribute("converged") == 0);
}

BOOST_AUTO_TEST_CASE(darkness_is_blamed_on_its_cause) {
  const Exit late =
      affray("run m.yaml --set 'model.epoch=1000 d' --set 'opacity=[{plugin: opacity_lte, resolution: 5000 km/s}]'");
  BOOST_TEST(late.status == 2);
  BOOST_TEST(contains(late.log, {"too cold", "too late", "model.epoch"}));
  BOOST_TEST(!contains(late.log, {"epsilon"}));
  BOOST_TEST(contains(affray("run m.yaml --set opacity.0.epsilon=0").log, {"an epsilon above 0"}));
}

BOOST_AUTO_TEST_CASE(the_1d_solver_says_that_it_does_not_use_a_cut) {
  const std::string cube = "check m.yaml --set 'geometry={plugin: geometry_cartesian, cells: 8}'";
  BOOST_TEST(
      contains(affray(cube + " --set 'geometry.v_max=5000 km/s'").log, {"warning", "does not use geometry.v_max"}));
  BOOST_TEST(!contains(affray(cube).log, {"v_max"}));
  // The default cube leaves out this halo, though the user asked for no cut.
  folder.write("halo.csv", "time: 18 d\nvelocity [km/s],density,Si,Ni56\n5000,1e-12,0.5,0.5\n40000,1e-22,1,0\n");
  const Exit uncut = affray(
      "check m.yaml --set 'geometry={plugin: geometry_cartesian}' --set 'model={plugin: model_file, path: halo.csv}'");
  BOOST_TEST(uncut.status == 0, uncut.log);
  BOOST_TEST(!contains(uncut.log, {"v_max"}));
}

BOOST_AUTO_TEST_CASE(a_line_too_narrow_for_memory_is_refused_before_its_rays_are_traced) {
  const Exit exit = affray(
      "check m.yaml --set 'solver={plugin: transfer_affine3d}' --set 'source={plugin: source_thermal, temperature: 1e4 "
      "K}'"
      " --set 'opacity.1={plugin: atom_twolevel, wavelength: 6000 A, doppler_width: 1 cm/s, strength: 10, epsilon: "
      "0}'");
  BOOST_TEST(exit.status == 2);
  BOOST_TEST(contains(exit.log, {"solver", "too large for memory"}));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

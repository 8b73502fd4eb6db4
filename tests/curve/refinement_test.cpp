// Epochs of a light curve that are solved again beyond LTE.
#include <csignal>
#include <numeric>

#include "curves.hpp"

namespace affray::test {
namespace {

struct Refined : Curves {
  Refined() {
    folder.write("m.yaml", R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 12}
opacity: [{plugin: opacity_grey, kappa: 0.1 cm2/g}]
source: {plugin: source_equilibrium}
solver: {plugin: transfer_cmf1d, points: 24}
wavelengths: {min: 500 A, max: 50000 A, count: 100}
observers: {sphere: 2}
times: [16 d, 20 d]
light_curve: {step: 0.2}
refine: {times: [16 d, 20 d], opacity: {plugin: opacity_nlte, resolution: 1500 km/s}}
)");
  }

  /// Of a dataset whose last axes are time and something of this length.
  std::vector<double> last(const std::string& dataset, std::size_t length) const {
    const std::vector<double> all = read("out.h5", dataset);
    return {all.end() - static_cast<std::ptrdiff_t>(length), all.end()};
  }

  /// At the last time.
  double light_in(const std::string& dataset) const {
    const std::vector<double> wavelength = read("out.h5", "wavelength");
    const std::vector<double> light = last(dataset, wavelength.size());
    return std::log(wavelength[1] / wavelength[0]) *
           std::inner_product(light.begin(), light.end(), wavelength.begin(), 0.0);
  }

  /// At the last time.
  double released() const {
    const std::vector<double> volume = read("out.h5", "structure/volume");
    return std::inner_product(volume.begin(), volume.end(), last("refined/release", volume.size()).begin(), 0.0);
  }

  /// The release is found cell by cell. In all, it must be what escapes or is lost to the expansion, less the heat.
  void check_release(double tolerance) const {
    const double day = read("out.h5", "refined/time").back();
    const std::vector<double> days = read("out.h5", "light_curve/account/time");
    const std::vector<double> stored = read("out.h5", "light_curve/account/stored");
    const auto next = static_cast<std::size_t>(std::ranges::lower_bound(days, day) - days.begin());
    BOOST_TEST_REQUIRE(next < days.size());
    const double lost =
        std::lerp(stored[next - 1], stored[next], (day - days[next - 1]) / (days[next] - days[next - 1])) /
        std::pow(day * cgs::day, 2);
    const double expected =
        read("out.h5", "light_curve/mean").back() + lost - read("out.h5", "light_curve/deposition").back();
    BOOST_TEST(released() == expected, boost::test_tools::tolerance(tolerance));
  }
};

}  // namespace

BOOST_FIXTURE_TEST_CASE(a_refined_epoch_shines_by_the_heat_and_the_stored_light, Refined) {
  run("out.h5");
  check_release(0.1);
  BOOST_TEST(light_in("refined/mean_spectra") == read("out.h5", "light_curve/mean").back(),
             boost::test_tools::tolerance(0.015));
  // Were the release to miss the light, the luminosity would still be met, but by more heat than the account allows.
  const double supplied =
      read("out.h5", "refined/heating_scale").back() * (read("out.h5", "light_curve/deposition").back() + released());
  BOOST_TEST(light_in("refined/mean_spectra") + read("out.h5", "refined/energy_lost_to_expansion").back() == supplied,
             boost::test_tools::tolerance(0.03));
  run("plain.h5", " --set refine=null");
  BOOST_TEST(difference("out.h5", "plain.h5", "light_curve/spectra") < 1e-6);
}

BOOST_FIXTURE_TEST_CASE(an_epoch_is_refined_in_three_dimensions, Refined, *needs_data()) {
  run("out.h5",
      " --set 'solver={plugin: transfer_affine3d, directions: 12}' --set geometry.cells=8 --set 'refine.times=[20 d]'"
      " --set source.tolerance=0.02 --set refine.opacity.tolerance=0.06 --set refine.opacity.atomic_data=" +
          data_path("atomic/kurucz_supernu").string());
  check_release(0.25);
  BOOST_TEST(light_in("refined/spectra") == read("out.h5", "light_curve/mean").back(),
             boost::test_tools::tolerance(0.05));
}

BOOST_FIXTURE_TEST_CASE(a_killed_refinement_keeps_its_curve_and_its_finished_epochs, Refined) {
  const std::string often = " --checkpoint-every 0";
  const std::string log = run("out.h5", often).log;
  const auto saves = static_cast<int>(occurrences(log.substr(0, log.find("refining day 20")), "saved"));
  BOOST_TEST_REQUIRE(interrupted("run m.yaml -o resumed.h5" + often, saves + 1, "KILL").status == 128 + SIGKILL);
  const std::string resumed = run("resumed.h5", " --resume").log;
  BOOST_TEST(contains(resumed, {"resuming from", "refining day 20"}));
  BOOST_TEST(occurrences(resumed, "refining day 16") == 0U);
  for (const char* dataset : {"light_curve/spectra", "refined/spectra", "refined/temperature"}) {
    BOOST_TEST(difference("resumed.h5", "out.h5", dataset) < 1e-4);
  }
}

BOOST_FIXTURE_TEST_CASE(what_cannot_be_refined_is_refused_before_the_solve, Refined) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases = {
      {"times=null --set light_curve=null", {"m.yaml:11", "needs the run's 'times'"}},
      {"'refine.times=[30 d]'", {"refine.times", "from 16 to 20 d"}},
      {"refine.opacity=null", {"refine", "both keys"}},
      {"refine.opacity.plugin=opacity_lte", {"opacity_lte", "a refinement"}},
      {"refine.opacity.atomic_data=absent.dat", {"absent.dat"}},
      {"refine.epochs=2", {"epochs"}},
  };
  for (const auto& [setting, words] : cases) {
    BOOST_TEST_INFO_SCOPE(setting);
    const Exit exit = affray("check m.yaml --set " + setting);
    BOOST_TEST(exit.status == 2);
    BOOST_TEST(contains(exit.log, words));
  }
}

BOOST_FIXTURE_TEST_CASE(a_fault_that_every_opacity_finds_is_told_once, Refined) {
  folder.write("zirconium.csv", "time: 1 d\nvelocity [km/s],density [g/cm3],Ni56,Zr\n10000,1e-9,0.99,0.01\n");
  const Exit exit = affray(
      "run m.yaml --set 'model={plugin: model_file, path: zirconium.csv}' --set solver.points=16 --set refine=null"
      " --set 'opacity=[{plugin: opacity_lte, resolution: 3000 km/s}]'");
  BOOST_TEST(exit.status == 0, exit.log);
  BOOST_TEST(occurrences(exit.log, "has no lines for") == 1U);
}

}  // namespace affray::test

#include <map>

#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"
#include "run/synthesis.hpp"
#include "stationary/light_shares.hpp"
#include "support/spectra.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

/// Si II 6355 and the Ca II triplet, too thin to hide each other.
const std::string thin_ball = R"(
model: {plugin: model_shell, r_inner: 0 cm, r_outer: 1e15 cm, v_outer: 10000 km/s, density: 1e-21 g/cm3,
        composition: [Si 0.5, Ca 0.5]}
geometry: {plugin: geometry_cartesian, cells: 8}
opacity: [{plugin: opacity_lte}]
source: {plugin: source_thermal, temperature: 4000 K}
solver: {plugin: transfer_cmf1d, points: 20}
wavelengths: {min: 6355 A, max: 8544 A, count: 2}
energy_account: never
shares: {by: elements}
)";
const std::string solver_3d = "solver={plugin: transfer_affine3d}";

struct Shares {
  std::map<std::string, std::vector<double>> of_mean;
  std::vector<std::string> names;
  std::vector<double> light;

  explicit Shares(const Overrides& overrides) {
    const TempFolder folder;
    Outcome outcome = Synthesis(load_manifest(folder.write("m.yaml", thin_ball), overrides)).solve();
    light = outcome.solution.mean_luminosity;
    for (const Dataset& dataset : outcome.result.datasets()) {
      if (const std::string group = "shares/mean/"; dataset.path.starts_with(group)) {
        names.push_back(dataset.path.substr(group.size()));
        of_mean[names.back()] = std::get<std::vector<double>>(dataset.values);
      }
    }
  }
};

struct NoDepth : DepthScale {
  double depth_at(const Vec3& /*position*/) const override { return 0; }
  double mean_depth_at(double /*radius*/) const override { return 0; }
};

}  // namespace

BOOST_AUTO_TEST_SUITE(shares)

BOOST_AUTO_TEST_CASE(a_line_belongs_to_its_ion) {
  for (const std::string& solver : {std::string("solver.points=20"), solver_3d}) {
    const Shares shares({solver, "shares={by: ions, names: [Si II, Ca II]}", "opacity.0.continuum_absorption=false"});
    BOOST_TEST(shares.names == std::vector<std::string>({"Si II", "Ca II", "other"}), boost::test_tools::per_element());
    BOOST_TEST(shares.of_mean.at("Si II")[0] > 0.999);
    BOOST_TEST(shares.of_mean.at("Ca II")[1] > 0.999);
  }
}

BOOST_AUTO_TEST_CASE(a_share_in_thin_gas_is_the_light_that_goes_when_its_emitter_does) {
  for (const std::string& solver : {std::string("solver.points=20"), solver_3d}) {
    Overrides overrides{solver, "opacity.1={plugin: opacity_grey, kappa: 0.3 cm2/g, epsilon: 1}",
                        "wavelengths={min: 8544 A, max: 8544 A, count: 1}", "shares.names=[Ca]"};
    const Shares whole(overrides);
    overrides.insert(overrides.end(), {"shares=null", "opacity.0.exclude=[Ca]"});
    const double expected = 1 - Shares(overrides).light[0] / whole.light[0];
    BOOST_TEST(expected > 0.1);
    BOOST_TEST(expected < 0.9);
    BOOST_TEST(whole.of_mean.at("Ca")[0] == expected, tolerance(0.03));
  }
}

BOOST_AUTO_TEST_CASE(the_cores_share_is_the_light_that_goes_when_it_is_dark) {
  for (const std::string& solver : {std::string("solver.points=20"), solver_3d}) {
    Overrides overrides{solver,
                        "model.r_inner=5e14 cm",
                        "model.density=1e-14 g/cm3",
                        "source.temperature=7000 K",
                        "inner_boundary={type: blackbody, temperature: 12000 K}",
                        "shares.names=[Si]",
                        "wavelengths={min: 6500 A, max: 6500 A, count: 1}"};
    const Shares lit(overrides);
    // Without the core's light, exactly the rest remains.
    overrides.insert(overrides.end(), {"shares=null", "inner_boundary.temperature=0 K"});
    const double expected = 1 - Shares(overrides).light[0] / lit.light[0];
    BOOST_TEST(expected > 0.05);
    BOOST_TEST(expected < 0.95);
    BOOST_TEST(std::abs(lit.of_mean.at("core")[0] - expected) < 0.03);
    BOOST_TEST(lit.of_mean.at("core")[0] + lit.of_mean.at("Si")[0] + lit.of_mean.at("other")[0] == 1, tolerance(1e-12));
  }
}

BOOST_AUTO_TEST_CASE(the_automatic_shares_are_the_brightest_whatever_the_estimate_says) {
  const auto shares_of = [](const std::string& count) {
    return Shares({"model={plugin: model_toy_ia}", "source.temperature=model", "opacity.0.resolution=3000 km/s",
                   "solver={plugin: transfer_cmf1d, points: 12}", "wavelengths={min: 3000 A, max: 10000 A, count: 40}",
                   "shares={by: ions, count: " + count + "}"});
  };
  const auto part_of = [](const Shares& shares, const std::string& name) {
    double part = 0;
    double whole = 0;
    for (std::size_t i = 0; i < shares.light.size(); ++i) {
      const double light = shares.light[i] * std::pow(10.0 / 3, static_cast<double>(i) / 39);
      part += light * shares.of_mean.at(name)[i];
      whole += light;
    }
    return part / whole;
  };
  const Shares all = shares_of("14");
  const Shares few = shares_of("5");
  // The list of 14 is in the order of the estimate.
  BOOST_TEST(!std::is_permutation(few.names.begin(), few.names.end() - 1, all.names.begin()));
  double faintest = 1;
  for (const std::string& name : std::span(few.names).first(few.names.size() - 1)) {
    BOOST_TEST(part_of(few, name) == part_of(all, name), tolerance(0.01));
    faintest = std::min(faintest, part_of(all, name));
  }
  for (const std::string& name : all.names) {
    BOOST_TEST((few.of_mean.contains(name) || part_of(all, name) < faintest + 0.02), name << " is left out");
  }
}

BOOST_AUTO_TEST_CASE(the_parts_of_an_opaque_supernova_add_up_to_its_spectrum) {
  for (const std::string& solver : {std::string("solver.points=60"), solver_3d}) {
    Prepared problem(thin_ball, {solver, "model={plugin: model_toy_ia}", "source.temperature=model",
                                 "geometry.cells=16", "wavelengths={min: 5800 A, max: 6500 A, count: 8}"});
    std::vector<double> sum(8);
    const auto solve = [&](Medium& medium, const Request& request) {
      Solution part = problem.solver().solve(medium, request);
      std::ranges::transform(sum, part.mean_luminosity, sum.begin(), std::plus());
      return part;
    };
    LightShares({.names = {"Si", "Co"}}, {&problem.opacity()})
        .find(problem.medium(), NoDepth(), problem.request(), solve);
    const double difference =
        largest_difference(sum, problem.solver().solve(problem.medium(), problem.request()).mean_luminosity);
    BOOST_TEST_MESSAGE(solver << ": " << difference);
    BOOST_TEST(difference < 0.04);
  }
}

BOOST_AUTO_TEST_CASE(the_brightest_emitter_is_chosen) {
  const auto brightest = [](const std::string& range) {
    return Shares({"shares={by: ions, count: 1}", "opacity.0.continuum_absorption=false", "wavelengths=" + range})
        .names;
  };
  BOOST_TEST(brightest("{min: 6000 A, max: 7000 A, count: 2}").front() == "Si II");
  BOOST_TEST(brightest("{min: 8000 A, max: 9000 A, count: 2}").front() == "Ca II");
}

BOOST_AUTO_TEST_CASE(shares_and_images_reach_the_file_and_its_manifest_runs_again) {
  const TempFolder folder;
  Synthesis synthesis(load_manifest(folder.write("m.yaml", thin_ball),
                                    {"shares={by: ions, names: [Si II], observers: true}", "observers={sphere: 3}",
                                     "images={bands: [{min: 6355 A, max: 6400 A}]}", "energy_account=always"}));
  write_result(OutputFile(folder / "r.h5", {}), synthesis.solve().result);
  const Hdf5Reader file(folder / "r.h5");
  const std::vector<std::tuple<std::string, Shape, std::string>> datasets{
      {"shares/mean/Si II", {2}, "1"},
      {"shares/observers/other", {3, 2}, "1"},
      {"images/intensity", {3, 1, 64, 64}, "erg/s/cm²/sr"},
      {"images/band", {1, 2}, "Å"},
      {"images/velocity", {64}, "km/s"},
      {"images/axes", {3, 2, 3}, "1"},
      {"budget/energy_put_in", {}, "erg/s"}};
  for (const auto& [name, shape, unit] : datasets) {
    BOOST_TEST(file.shape(name) == shape, boost::test_tools::per_element());
    BOOST_TEST(file.text_attribute("unit", name) == unit);
  }
  BOOST_TEST(file.values("images/velocity").back() == 10000 * 63.0 / 64, tolerance(1e-9));
  const Manifest again = load_manifest(folder.write("again.yaml", file.text_attribute("manifest")), {});
  BOOST_TEST(again.resolved_text == synthesis.manifest().resolved_text);
}

BOOST_AUTO_TEST_CASE(impossible_shares_are_refused) {
  AFFRAY_CHECK_REFUSED(Prepared(thin_ball, {"shares.names=[Fe]"}), "shares.names", "'Fe'", "Si");
  AFFRAY_CHECK_REFUSED(Prepared(thin_ball, {"shares.names=[Si, Si]"}), "shares.names", "twice");
  AFFRAY_CHECK_REFUSED(Prepared(thin_ball, {"shares.names=[Si]", "shares.count=2"}), "shares.count", "contradict");
  AFFRAY_CHECK_REFUSED(Prepared(thin_ball, {"opacity.0={plugin: opacity_grey, tau_max: 1}"}), "shares", "opacity_lte");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

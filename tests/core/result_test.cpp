#include "core/plugins/test_plugins.hpp"
#include "result/comparison.hpp"
#include "result/export.hpp"
#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"
#include "run/synthesis.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

using boost::test_tools::per_element;
using boost::unit_test::tolerance;

/// Observers at θ = 0 and 90° and one probe, all seeing the same straight line.
StoredResult ramp(const std::vector<double>& wavelengths) {
  StoredResult result{.wavelengths = wavelengths,
                      .mean = wavelengths,
                      .theta = {0, 90},
                      .phi = {0, 0},
                      .luminosity = wavelengths,
                      .probes = {{1, 0, 0}},
                      .mean_intensity = wavelengths};
  result.luminosity.insert(result.luminosity.end(), wavelengths.begin(), wavelengths.end());
  return result;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(result, WithTestPlugins)

BOOST_AUTO_TEST_CASE(the_file_has_the_promised_layout, *tolerance(1e-5)) {
  const TempFolder folder;
  Synthesis synthesis(load_manifest(folder.write("m.yaml", black_sphere),
                                    {"opacity.1.plugin=test_opacity", "model.composition=[Ni56 0.25, Si 0.75]"}));
  write_result(OutputFile(folder / "r.h5", {}), synthesis.solve().result);

  const Hdf5Reader file(folder / "r.h5");
  BOOST_TEST(file.integer_attribute("affray_result") == 1);
  BOOST_TEST(file.integer_attribute("converged") == 1);
  BOOST_TEST(file.text_attribute("version") == program_version());
  const std::vector<std::tuple<std::string, Shape, std::string>> datasets{
      {"wavelength", {3}, "Å"},
      {"spectrum/luminosity", {2, 3}, "erg/s/Å"},
      {"spectrum/mean", {3}, "erg/s/Å"},
      {"spectrum/theta", {2}, "deg"},
      {"spectrum/phi", {2}, "deg"},
      {"probes/position", {1, 3}, "outer radii"},
      {"probes/mean_intensity", {1, 3}, "erg/s/cm²/sr/Å"},
      {"structure/velocity", {216, 3}, "km/s"},
      {"structure/temperature", {216}, "K"},
      {"structure/density", {216}, "g/cm³"},
      {"structure/prepared_temperature", {216}, "K"},
      {"structure/prepared_temperature_2", {216}, "K"},
      {"convergence/solver_error", {2}, "1"},
      {"budget/grid_mass", {}, "Msun"},
      {"solver/rays", {}, "1"}};
  for (const auto& [name, shape, unit] : datasets) {
    BOOST_TEST(file.shape(name) == shape, name);
    BOOST_TEST(file.text_attribute("unit", name) == unit, name);
  }

  // The Planck function at 4000 Å and 10,000 K, in erg/s/cm²/sr/Å.
  const double planck = 3.277663e7;
  BOOST_TEST(file.values("wavelength") == std::vector({2e3, 4e3, 8e3}), per_element());
  BOOST_TEST(file.values("probes/mean_intensity")[1] == planck);
  BOOST_TEST(file.values("spectrum/mean")[1] == 4 * pi * pi * 1e30 * planck);
  BOOST_TEST(file.values("spectrum/luminosity")[4] == 8 * pi * pi * 1e30 * planck);
  BOOST_TEST(file.values("spectrum/theta")[1] == 70.0);
  BOOST_TEST(file.values("spectrum/phi")[1] == 25.0);
  BOOST_TEST(file.values("structure/velocity")[5] == -0.5 * 0.03 * 299792.458);
  BOOST_TEST(file.values("structure/mass_fraction/Si")[synthesis.gas().grid.node(2, 2, 1)] == 0.75);
}

BOOST_AUTO_TEST_CASE(the_tree_keeps_names_apart_and_the_file_stores_it_as_it_is) {
  Result result;
  result.attributes["answer"] = 42;
  result.add("a/b/c", "K", std::vector{1.0F, 2.0F}, {1, 2});
  result.add("a/b", "", std::vector{3.0}, {});
  BOOST_CHECK_THROW(result.add("d", "", std::vector{1.0}, {2}), std::logic_error);
  BOOST_TEST(result.find("a/b") == nullptr);
  BOOST_TEST(result.find("a/b_2")->unit == "1");

  const TempFolder folder;
  write_result(OutputFile(folder / "r.h5", {}), result);
  const Hdf5Reader file(folder / "r.h5");
  BOOST_TEST(file.integer_attribute("answer") == 42);
  BOOST_TEST((file.shape("a/b/c") == Shape{1, 2}));
  BOOST_TEST(file.text_attribute("unit", "a/b/c") == "K");
  BOOST_TEST(file.values("a/b/c").at(1) == 2.0);
  BOOST_TEST(file.values("a/b_2").at(0) == 3.0);
}

BOOST_AUTO_TEST_CASE(what_is_not_a_sound_result_is_refused) {
  const TempFolder folder;
  AFFRAY_CHECK_REFUSED(read_result(folder / "absent.h5"), "absent.h5", "no such file");
  AFFRAY_CHECK_REFUSED(read_result(folder.write("text.h5", "1 2\n")), "not an HDF5 file");
  AFFRAY_CHECK_REFUSED(read_result(reference_path("lopsided.h5")), "not an Affray result");
  Hdf5Image image;
  image.set_attribute("affray_result", 1);
  AFFRAY_CHECK_REFUSED(read_result(folder.write("bare.h5", image.bytes())), "wavelength", "missing");
  for (const char* name : {"wavelength", "spectrum/theta", "probes/position"}) {
    image.add(name, "", std::vector({1.0, 2.0, 3.0}), {3});
  }
  image.add("spectrum/mean", "", std::vector({1.0}), {1});
  AFFRAY_CHECK_REFUSED(read_result(folder.write("short.h5", image.bytes())), "spectrum/mean", "shape");
}

BOOST_AUTO_TEST_CASE(comparison_pairs_directions_across_wavelength_grids, *tolerance(1e-12)) {
  StoredResult fine = ramp({3000, 3500, 4500, 5000, 6000, 7000});
  StoredResult coarse = ramp({2000, 4000, 6000, 8000});
  coarse.theta = {45, 0};
  coarse.phi = {0, 123};
  fine.luminosity[4] *= 1.25;
  fine.luminosity[10] *= 9;
  const Comparison comparison = compare_results(fine, coarse);
  BOOST_TEST(comparison.mean.largest == 0.0);
  BOOST_TEST(comparison.probes.curves == 1);
  BOOST_TEST(comparison.observers.curves == 1);
  BOOST_TEST(comparison.observers.largest == 0.25);
  BOOST_TEST(comparison.observers.wavelength == 6000.0);
  AFFRAY_CHECK_REFUSED(compare_results(fine, ramp({8000, 9000})), "do not overlap");
}

BOOST_AUTO_TEST_CASE(the_shape_distance_ignores_brightness, *tolerance(1e-12)) {
  const std::vector<double> wavelengths{1000, 4000, 5000, 6000, 7000, 20000};
  const auto distance = [&](const std::vector<double>& ours, const std::vector<double>& theirs) {
    return shape_distance({wavelengths, ours}, {wavelengths, theirs});
  };
  const ShapeDistance brighter = distance({3, 6, 9, 3, 6, 3}, {1, 2, 3, 1, 2, 1}).value();
  BOOST_TEST(brighter.distance == 0.0);
  BOOST_TEST(brighter.luminosity_ratio == 3.0);
  BOOST_TEST(distance({1, 1, 0, 0, 0, 0}, {0, 0, 0, 0, 1, 1}).value().distance == 2.0);
  BOOST_TEST(!distance({0, 0, 0, 0, 0, 0}, {1, 1, 1, 1, 1, 1}));
}

BOOST_AUTO_TEST_CASE(exports_hold_the_chosen_spectra) {
  StoredResult stored = ramp({4000, 5000});
  stored.luminosity[3] = 7;
  BOOST_TEST(contains(to_two_columns(stored, {}), {"\n4000 4.00000000e+03\n5000 5.00000000e+03\n"}));
  BOOST_TEST(contains(to_two_columns(stored, 1), {"theta 90 deg", "\n5000 7.00000000e+00\n"}));
  BOOST_TEST(contains(to_ecsv(stored, {}), {"# %ECSV 1.0\n", "\nwavelength mean observer_0 observer_1\n",
                                            "\n5000 5.00000000e+03 5.00000000e+03 7.00000000e+00\n"}));
  AFFRAY_CHECK_REFUSED(to_two_columns(stored, 2), "no observer 2");
}

BOOST_AUTO_TEST_CASE(an_output_follows_links_and_keeps_permissions) {
  namespace fs = std::filesystem;
  const TempFolder folder;
  const fs::perms private_file = fs::perms::owner_read | fs::perms::owner_write;
  fs::permissions(folder.write("real.h5", "old"), private_file);
  fs::create_symlink("real.h5", folder / "link.h5");
  OutputFile(folder / "link.h5", {}).write("new");
  BOOST_TEST(fs::is_symlink(folder / "link.h5"));
  BOOST_TEST(read_file(folder / "real.h5") == "new");
  BOOST_TEST((fs::status(folder / "real.h5").permissions() == private_file));
  AFFRAY_CHECK_REFUSED(OutputFile(folder / "link.h5", {folder / "real.h5"}), "is an input");
  AFFRAY_CHECK_REFUSED(OutputFile(folder / "real.h5", {folder.path()}), "is an input");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

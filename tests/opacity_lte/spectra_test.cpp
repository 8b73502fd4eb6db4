// Whole supernovae, through the plugin and the 1D solver.
#include <algorithm>

#include "support/support.hpp"

namespace affray::test {
namespace {

constexpr const char* type_ia = R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_spherical, points: [40, 1, 1]}
opacity: [{plugin: opacity_lte, resolution: 600 km/s}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 3400 A, max: 7000 A, resolution: 600 km/s}
observers: {sphere: 1}
)";

constexpr const char* type_ii = R"(
model: {plugin: model_shell, r_inner: 1e15 cm, r_outer: 2.5e15 cm, v_outer: 15000 km/s, density: 1e-13 g/cm3,
        exponent: 8, composition: [H 0.7, He 0.3]}
geometry: {plugin: geometry_spherical, points: [40, 1, 1]}
opacity: [{plugin: opacity_lte, epsilon: 0, include: [H I]}]
source: {plugin: source_thermal, temperature: 6500 K}
inner_boundary: {type: blackbody, temperature: 8000 K}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 5900 A, max: 7100 A, resolution: 600 km/s}
observers: {sphere: 1}
)";

double luminosity_at(const Run& run, double angstroms) {
  const std::vector<double>& wavelengths = run.request.wavelengths;
  return run.luminosity(0, std::ranges::lower_bound(wavelengths, angstroms * cgs::angstrom) - wavelengths.begin());
}

}  // namespace

BOOST_AUTO_TEST_CASE(the_builtin_lines_give_a_type_ia_its_silicon_and_calcium_troughs) {
  const Run run = run_text(type_ia);
  BOOST_TEST(luminosity_at(run, 6090) < 0.5 * std::min(luminosity_at(run, 5880), luminosity_at(run, 6330)));
  BOOST_TEST(luminosity_at(run, 3700) < 0.35 * std::min(luminosity_at(run, 3450), luminosity_at(run, 3920)));
}

BOOST_AUTO_TEST_CASE(a_hydrogen_envelope_shows_a_p_cygni_h_alpha) {
  const Run run = run_text(type_ii);
  const double continuum = (luminosity_at(run, 5950) + luminosity_at(run, 7050)) / 2;
  BOOST_TEST(luminosity_at(run, 6400) < 0.65 * continuum);
  BOOST_TEST(luminosity_at(run, 6560) > 1.05 * continuum);
}

BOOST_AUTO_TEST_CASE(the_builtin_table_heats_a_type_ia_as_the_kurucz_list_does, *needs_data()) {
  // The default tolerance leaves the thin outermost nodes further from their answer than the two lists are apart.
  Overrides settings{"source={plugin: source_equilibrium, tolerance: 5e-4}", "solver.points=40"};
  const Run builtin = run_text(type_ia, settings);
  settings.push_back("opacity.0.atomic_data=" + data_path("atomic/kurucz_supernu").string());
  const Run kurucz = run_text(type_ia, settings);
  BOOST_TEST(builtin.gas.temperature == kurucz.gas.temperature, boost::test_tools::tolerance(0.04)
                                                                    << boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(toy06_matches_supernu, *needs_data()) {
  const Run run = run_reference("toy06-given", {"solver.plugin=transfer_cmf1d"});
  const SpectrumScore score = score_spectrum(run, data_path("standart/toy06_20d/spectrum_supernu.txt"));
  BOOST_TEST(score.shape_distance < 0.065);
  BOOST_TEST(std::abs(score.luminosity_ratio - 1) < 0.11);
}

}  // namespace affray::test

// The populations in light that the test chooses, against answers found by hand or by opacity_lte.
#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "affray/responsive_opacity.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

constexpr const char* uniform_shell = R"(
model: {plugin: model_shell, r_inner: 1e14 cm, r_outer: 1.2e14 cm, v_outer: 600 km/s, density: 1e-14 g/cm3,
        composition: [Si 0.5, Ca 0.1, Fe 0.4]}
geometry: {plugin: geometry_spherical, points: [8, 1, 1]}
opacity: [{plugin: opacity_nlte, tolerance: 1e-6}]
source: {plugin: source_thermal, temperature: 9000 K}
inner_boundary: {type: blackbody, temperature: 14000 K}
solver: {plugin: transfer_cmf1d, points: 8}
wavelengths: {min: 4000 A, max: 8000 A, count: 4}
)";
constexpr double gas_temperature = 9000;
constexpr double epoch = 2e6;
const WavelengthBins all_bins{std::log(300 * cgs::angstrom), 1e-3, 7000};

using Light = std::function<double(double wavelength)>;

/// The lines of the first node, bin by bin.
struct Lines {
  std::vector<double> depth;
  std::vector<double> source;

  explicit Lines(Prepared& prepared) {
    std::vector<float> absorption(all_bins.count);
    std::vector<float> other(all_bins.count);
    prepared.medium().tabulate(all_bins);
    prepared.medium().opacity({0, 1}, {absorption, other});
    prepared.medium().thermal_source({0, 1}, all_bins, other);
    source.assign(other.begin(), other.end());
    for (const float coefficient : absorption) {
      depth.push_back(coefficient * length);
    }
  }

  static constexpr double length = cgs::speed_of_light * epoch * 1e-3;
};

/// Stands in for a solver, in which this light enters every bin, until the populations have settled.
Lines illuminate(Prepared& prepared, const Light& light) {
  auto* const opacity = find_extension<ResponsiveOpacity>(prepared.medium());
  Gas gas = prepared.gas();
  InnerBoundary core = prepared.medium().core();
  for (bool settled = false; !settled;) {
    const Lines lines(prepared);
    std::vector<float> mean(all_bins.count);
    std::vector<float> net(all_bins.count);
    for (std::size_t bin = 0; bin < all_bins.count; ++bin) {
      const double absorbed = -std::expm1(-lines.depth[bin]) * (light(all_bins.centre(bin)) - lines.source[bin]);
      mean[bin] = static_cast<float>(lines.source[bin] + absorbed / lines.depth[bin]);
      net[bin] = static_cast<float>(absorbed / Lines::length);
    }
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      opacity->absorb(gas, {{node, 1}, all_bins, mean, {}}, net);
    }
    const Revision revision = opacity->revise(gas, core, {prepared.gas().temperature, core.temperature});
    prepared.opacity().prepare(gas);
    settled = revision.settled || revision.error < 1e-5;
  }
  return Lines(prepared);
}

Light blackbody(double dilution, double temperature) {
  return [=](double wavelength) { return dilution * planck_occupation(wavelength, temperature); };
}

std::size_t bin_of(double wavenumber) { return static_cast<std::size_t>(std::lround(all_bins.locate(1 / wavenumber))); }

double described(Prepared& prepared, const std::string& name) {
  const std::vector<NodeField> fields = prepared.opacity().describe(prepared.gas());
  const auto found = std::ranges::find(fields, name, &NodeField::name);
  BOOST_TEST_REQUIRE((found != fields.end()), name);
  return found->values.front();
}

/// An ion like Ca II, with a line between each two of its levels.
struct ThreeLevels {
  struct Transition {
    int lower;
    int upper;
    double log_gf;
  };

  static constexpr std::array<double, 3> energy{0, 14000, 25000};
  static constexpr std::array<double, 3> weight{2, 10, 6};
  static constexpr std::array<Transition, 3> transitions{{{0, 2, -1}, {1, 2, -1.5}, {0, 1, -3}}};

  static double wavenumber(const Transition& line) { return energy[line.upper] - energy[line.lower]; }

  Overrides settings(const std::string& density, bool collisions) const {
    std::string rows;
    for (const Transition& line : transitions) {
      rows += fmt::format("{:11.4f}{:7.3f} 20.01{:12.3f}{:5.1f}{:11}{:12.3f}{:5.1f}\n", 1e7 / wavenumber(line),
                          line.log_gf, energy[line.lower], (weight[line.lower] - 1) / 2, "", energy[line.upper],
                          (weight[line.upper] - 1) / 2);
    }
    return {"model.composition=[Ca 1]",
            "model.density=" + density,
            "opacity.0.ionisation=lte",
            "source.temperature=4000 K",
            fmt::format("opacity.0.collisions={}", collisions),
            "opacity.0.atomic_data=" + folder.write("gfall.dat", rows).string()};
  }

  TempFolder folder;
};

}  // namespace

BOOST_AUTO_TEST_CASE(a_planck_field_gives_the_opacity_and_emission_of_lte) {
  Prepared lte(uniform_shell, {"opacity=[{plugin: opacity_lte, continuum_absorption: false}]"});
  const Lines expected(lte);
  Prepared prepared(uniform_shell, {"opacity.0.collisions=false"});
  const Lines found = illuminate(prepared, blackbody(1, gas_temperature));
  double worst_depth = 0;
  double worst_source = 0;
  std::size_t compared = 0;
  for (std::size_t bin = bin_of(60000); bin < all_bins.count; ++bin) {
    if (expected.depth[bin] > 0.1) {
      worst_depth = std::max(worst_depth, std::abs(found.depth[bin] / expected.depth[bin] - 1));
      worst_source = std::max(worst_source, std::abs(found.source[bin] / expected.source[bin] - 1));
      ++compared;
    }
  }
  BOOST_TEST(compared > 500U);
  BOOST_TEST(worst_depth < 0.003);
  BOOST_TEST(worst_source < 0.004);
}

BOOST_AUTO_TEST_CASE(the_forecast_of_memory_follows_the_lines_that_the_gas_holds, *needs_data()) {
  const std::string lines = "opacity.0.atomic_data=" + data_path("atomic/kurucz_supernu").string();
  for (const std::string density : {"1e-14 g/cm3", "1e-18 g/cm3"}) {
    Prepared prepared(uniform_shell, {lines, "model.density=" + density, "opacity.0.tolerance=0.01"});
    const auto* const opacity = find_extension<ResponsiveOpacity>(prepared.medium());
    const double forecast = opacity->cost_of_pass().saved_bytes;
    illuminate(prepared, blackbody(0.3, 12000));
    // The forecast counts a full history of the acceleration, which these few passes do not build.
    const double ratio = forecast / static_cast<double>(opacity->save().size());
    BOOST_TEST((ratio > 1 && ratio < 4), density << ": " << ratio);
  }
}

BOOST_FIXTURE_TEST_CASE(a_dilute_blackbody_is_recognised_and_ionises_by_the_nebular_law, ThreeLevels) {
  const auto calcium_ratio = [](Prepared& prepared) {
    return described(prepared, "ion_fraction_Ca_III") / described(prepared, "ion_fraction_Ca_II") *
           described(prepared, "electron_density");
  };
  // The continuum of Ca II is opaque in the dense gas, and thin in the other.
  for (const auto& [density, colour, shielding, ground] : {std::tuple{"1e-14 g/cm3", 5000.0, false, 0.3},
                                                           {"1e-13 g/cm3", 5000.0, true, 0.0},
                                                           {"1e-22 g/cm3", 3000.0, true, 0.3}}) {
    Overrides calcium = settings(density, false);
    calcium.insert(calcium.end(),
                   {fmt::format("source.temperature={} K", colour), fmt::format("opacity.0.shielding={}", shielding)});
    Prepared saha(uniform_shell, calcium);
    calcium.insert(calcium.end(), {"source.temperature=9000 K", "opacity.0.ionisation=nebular"});
    Prepared prepared(uniform_shell, calcium);
    illuminate(prepared, blackbody(0.1, colour));
    BOOST_TEST(std::abs(described(prepared, "radiation_temperature") / colour - 1) < 3e-4);
    BOOST_TEST(std::abs(described(prepared, "dilution_factor") / 0.1 - 1) < 1e-3);
    const double departure = 0.1 * (ground + 0.1 * (1 - ground)) * std::sqrt(gas_temperature / colour);
    BOOST_TEST(std::abs(calcium_ratio(prepared) / calcium_ratio(saha) / departure - 1) < 6e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_planck_field_photoionises_hydrogen_and_helium_as_saha_says) {
  for (const char* element : {"H", "He"}) {
    const std::string composition = fmt::format("model.composition=[{} 1]", element);
    Prepared saha(uniform_shell, {composition, "model.density=1e-11 g/cm3", "opacity.0.ionisation=lte"});
    Prepared prepared(uniform_shell, {composition, "model.density=1e-11 g/cm3", "opacity.0.collisions=false"});
    illuminate(prepared, blackbody(1, gas_temperature));
    const std::string neutral = fmt::format("ion_fraction_{}_I", element);
    BOOST_TEST(std::abs(described(prepared, "electron_density") / described(saha, "electron_density") - 1) < 0.01);
    BOOST_TEST(std::abs(described(prepared, neutral) / described(saha, neutral) - 1) < 0.02);
  }
}

// The exact cross section of the ground state, against the coefficient of case A (Osterbrock & Ferland 2006).
BOOST_AUTO_TEST_CASE(thin_hydrogen_is_ionised_as_in_a_nebula, *needs_data()) {
  constexpr double recombination = 4.18e-13;
  constexpr double edge = 911.76 * cgs::angstrom;
  const Light light = blackbody(2e-18, 30000);
  double ionisation = 0;
  for (int i = 0; i < 1100; ++i) {
    const double u = std::exp((i + 0.5) * 1e-3);
    const double k = std::sqrt(u - 1);
    const double cross_section =
        6.304e-18 * std::exp(4 - 4 * std::atan(k) / k) / std::pow(u, 4) / -std::expm1(-2 * pi / k);
    ionisation += 8 * pi * cgs::speed_of_light * std::pow(u / edge, 3) * cross_section * light(edge / u) * 1e-3;
  }
  Prepared prepared(uniform_shell, {"model.composition=[H 1]", "model.density=1e-22 g/cm3", "source.temperature=1e4 K",
                                    "opacity.0.atomic_data=" + data_path("atomic/kurucz_supernu").string()});
  illuminate(prepared, light);
  const double found = described(prepared, "electron_density") * described(prepared, "ion_fraction_H_II") /
                       described(prepared, "ion_fraction_H_I");
  BOOST_TEST(found == ionisation / recombination, boost::test_tools::tolerance(0.06));
}

BOOST_FIXTURE_TEST_CASE(tabulated_collisions_take_the_place_of_the_approximate_ones, ThreeLevels) {
  const auto source_with = [&](std::optional<double> factor) {
    Overrides overrides = settings("3e-14 g/cm3", true);
    if (factor) {
      std::filesystem::create_directories(folder / "CA/II/1jan20");
      folder.write("CA/II/1jan20/osc_data",
                   "3 !Number of energy levels\n3 !Number of transitions\n\nl0 2 0\nl1 10 14000\nl2[1/2] 2 25000\n");
      std::string table = "3 !Number of transitions\nTransition\\T 0.2D0 0.8D0\n";
      for (const auto& [lower, upper, log_gf] : transitions) {
        const double omega =
            *factor * (14.51 * 0.2 * std::pow(10, log_gf) * 109737 / wavenumber({lower, upper, log_gf}) +
                       0.01 * weight[lower] * weight[upper]);
        table += fmt::format("l{} -l{} {} {}\n", lower, upper, omega / 2, 3 * omega / 2);
      }
      folder.write("CA/II/1jan20/col_data", table);
      overrides.push_back("opacity.0.cmfgen_data=" + (folder / "").string());
    }
    Prepared prepared(uniform_shell, overrides);
    return illuminate(prepared, blackbody(0.05, 12000)).source[bin_of(25000)];
  };
  const double usual = source_with({});
  BOOST_TEST(source_with(1) == usual, boost::test_tools::tolerance(2e-3));
  // Near LTE, the departure from it is inversely as the collisions.
  const double thermal = planck_occupation(1 / 25000.0, 4000);
  BOOST_TEST((usual - thermal) / (source_with(10) - thermal) == 10, boost::test_tools::tolerance(0.1));
}

BOOST_FIXTURE_TEST_CASE(three_levels_match_their_analytic_populations_and_branching, ThreeLevels) {
  const Light light = blackbody(0.05, 12000);
  for (const auto& [density, collisions] : {std::pair{"1e-19 g/cm3", false}, {"3e-14 g/cm3", true}}) {
    Prepared prepared(uniform_shell, settings(density, collisions));
    const Lines found = illuminate(prepared, light);
    const double ions = prepared.gas().density[0] / atomic_mass({20, 0}) * described(prepared, "ion_fraction_Ca_II");
    const double electrons = collisions ? 8.629e-6 * described(prepared, "electron_density") / std::sqrt(4000) : 0;
    std::array<std::array<double, 3>, 3> rate{};  // [from][to]
    std::array<double, 3> escaping{};
    for (std::size_t i = 0; i < 3; ++i) {
      const auto [lower, upper, log_gf] = transitions[i];
      const double k = wavenumber(transitions[i]);
      const double tau = found.depth[bin_of(k)];
      const double seen = light(all_bins.centre(bin_of(k)));
      const double omega = 14.51 * 0.2 * std::pow(10, log_gf) * 109737 / k + 0.01 * weight[lower] * weight[upper];
      escaping[i] = 0.66702 * std::pow(10, log_gf) * k * k * -std::expm1(-tau) / tau;
      rate[upper][lower] = (escaping[i] * (1 + seen) + electrons * omega) / weight[upper];
      rate[lower][upper] = (escaping[i] * seen + electrons * omega * std::exp(-1.438777 * k / 4000)) / weight[lower];
    }
    // Kirchhoff's rule: a level's population is the sum over the trees that lead to it.
    std::array<double, 3> share{};
    for (std::size_t a = 0, b = 1, c = 2; a < 3; ++a, b = (a + 1) % 3, c = (a + 2) % 3) {
      share[a] = rate[b][a] * rate[c][a] + rate[b][c] * rate[c][a] + rate[c][b] * rate[b][a];
    }
    const auto per_weight = [&](int level) { return share[level] / (share[0] + share[1] + share[2]) / weight[level]; };
    std::array<double, 3> photons{};
    for (std::size_t i = 0; i < 3; ++i) {
      const auto [lower, upper, log_gf] = transitions[i];
      const double k = wavenumber(transitions[i]);
      const double excess = per_weight(lower) - per_weight(upper);
      const double tau = 0.02654 * std::pow(10, log_gf) / k * epoch * ions * excess;
      BOOST_TEST(std::abs(found.depth[bin_of(k)] / tau - 1) < 5e-5);
      BOOST_TEST(std::abs(found.source[bin_of(k)] * excess / per_weight(upper) - 1) < 5e-5);
      photons[i] = k * k * k * -std::expm1(-found.depth[bin_of(k)]) * found.source[bin_of(k)];
    }
    BOOST_TEST(std::abs(photons[0] / photons[1] * escaping[1] / escaping[0] - 1) < 5e-5);
  }
}

BOOST_FIXTURE_TEST_CASE(an_inverted_line_stays_an_absorber_and_emits_its_branch, ThreeLevels) {
  // Light in the resonance line alone piles the ions up in the middle level.
  Prepared prepared(uniform_shell, settings("1e-19 g/cm3", false));
  const Lines found = illuminate(prepared, [](double wavelength) {
    return std::abs(wavelength * energy[2] - 1) < 0.01 ? 0.5 : 1e-6 * planck_occupation(wavelength, 9000);
  });
  const auto photons = [&](double k) {
    return k * k * k * -std::expm1(-found.depth[bin_of(k)]) * found.source[bin_of(k)];
  };
  BOOST_TEST(found.depth[bin_of(14000)] > 1e-6);
  BOOST_TEST(found.source[bin_of(14000)] > 1);
  BOOST_TEST(std::abs(photons(14000) / photons(11000) - 1) < 1e-3);
}

BOOST_AUTO_TEST_CASE(without_collisions_lines_emit_the_energy_that_they_absorb) {
  const Light light = blackbody(0.2, 11000);
  Overrides settings{"opacity.0.collisions=false"};
  for (const auto& [refinement, tolerance] : {std::pair{"1", 0.004}, {"16", 1e-4}}) {
    settings.push_back(std::string("opacity.0.group_refinement=") + refinement);
    Prepared prepared(uniform_shell, settings);
    const Lines found = illuminate(prepared, light);
    double absorbed = 0;
    double emitted = 0;
    for (std::size_t bin = 0; bin < all_bins.count; ++bin) {
      const double energy = -std::expm1(-found.depth[bin]) * std::pow(all_bins.centre(bin), -4);
      absorbed += energy * light(all_bins.centre(bin));
      emitted += energy * found.source[bin];
    }
    BOOST_TEST(std::abs(emitted / absorbed - 1) < tolerance);
  }
}

}  // namespace affray::test

#include <hwy/targets.h>

#include <algorithm>
#include <numeric>

#include "data/readers.hpp"
#include "log/warnings.hpp"
#include "sample.hpp"

namespace affray::lte {
namespace {

using Texts = std::vector<std::string>;

Composition type_ia() {
  return {{"O", 0.1F}, {"Si", 0.3F}, {"S", 0.15F}, {"Ca", 0.05F}, {"Fe", 0.1F}, {"Co56", 0.25F}, {"Ni", 0.05F}};
}

Keys lines_only(Keys keys = {}) {
  keys["continuum_absorption"] = false;
  return keys;
}

/// Temperatures that fall between grid points in no pattern.
std::vector<Point> ramp(std::size_t count, double coolest, double warmest) {
  std::vector<Point> points;
  for (std::size_t i = 0; i < count; ++i) {
    const double share = static_cast<double>(i) / static_cast<double>(count - 1);
    points.push_back({1e-15 * std::pow(1e3, share), coolest * std::pow(warmest / coolest, share)});
  }
  return points;
}

/// The ionised fraction x of hydrogen, from x² / (1 − x) = 2.4147e15 T^1.5 exp(−157803 / T) / n.
double hydrogen_ionisation(const Point& point) {
  const double ratio = 2.4147e15 * std::pow(point.temperature, 1.5) * std::exp(-157803 / point.temperature) /
                       atoms_in(point.density, "H");
  return 2 / (1 + std::sqrt(1 + 4 / ratio));
}

/// Each ion's n / U, with nothing tabulated: exact partition functions, and the electron density by bisection.
std::vector<std::vector<double>> direct_populations(const std::vector<Element>& elements,
                                                    const std::vector<double>& atoms, double temperature) {
  std::vector<std::vector<double>> sums(elements.size());
  for (std::size_t e = 0; e < elements.size(); ++e) {
    for (const Ion& ion : elements[e].ions) {
      sums[e].push_back(boltzmann_sum(ion.levels, temperature));
    }
  }
  std::vector<std::vector<double>> populations(elements.size());
  double low = 1e-10;
  double high = 1e20;
  for (int halving = 0; halving < 50; ++halving) {
    const double electrons = std::sqrt(low * high);
    double freed = 0;
    for (std::size_t e = 0; e < elements.size(); ++e) {
      populations[e] = {1};
      double total = sums[e][0];
      double charge = 0;
      for (std::size_t q = 1; q < sums[e].size(); ++q) {
        const double boltzmann = std::exp(-1.438777 * elements[e].ions[q - 1].ionisation_energy / temperature);
        populations[e].push_back(populations[e].back() * 4.8294e15 * std::pow(temperature, 1.5) * boltzmann /
                                 electrons);
        total += populations[e][q] * sums[e][q];
        charge += static_cast<double>(q) * populations[e][q] * sums[e][q];
      }
      freed += atoms[e] * charge / total;
      for (double& population : populations[e]) {
        population *= atoms[e] / total;
      }
    }
    (freed > electrons ? low : high) = electrons;
  }
  return populations;
}

/// The Sobolev depths of all lines, summed in each bin.
std::vector<double> direct_depths(const std::vector<Element>& elements, const std::vector<double>& atoms,
                                  double temperature, const WavelengthBins& bins) {
  const auto populations = direct_populations(elements, atoms, temperature);
  std::vector<double> depths(bins.count);
  for (std::size_t e = 0; e < elements.size(); ++e) {
    for (std::size_t q = 0; q < populations[e].size(); ++q) {
      for (const Line& line : elements[e].ions[q].lines) {
        const double bin = std::floor(bins.locate(line.wavelength) + 0.5 + 1e-6);
        if (bin >= 0 && bin < static_cast<double>(bins.count)) {
          depths[static_cast<std::size_t>(bin)] += 0.026540 * std::pow(10.0, line.log_gf) * line.wavelength * epoch *
                                                   populations[e][q] *
                                                   std::exp(-1.438777 * line.lower_energy / temperature) *
                                                   -std::expm1(-1.438777 / (line.wavelength * temperature));
        }
      }
    }
  }
  return depths;
}

/// The worst relative error of a bin's depth. Depths below 0.1 are judged as if they were 0.1.
double error_against_direct_sum(const std::optional<std::filesystem::path>& data, const std::vector<Point>& points) {
  Sample sample(type_ia(), points, data ? lines_only({{"atomic_data", data->string()}}) : lines_only());
  const WavelengthBins bins = bins_from(1000, 3200);
  const std::vector<float> absorption = sample.block(bins).absorption;
  const std::vector<Element> elements = load_elements(data, std::vector{8, 14, 16, 20, 26, 27, 28});
  const Texts names = {"O", "Si", "S", "Ca", "Fe", "Co56", "Ni"};
  double worst = 0;
  for (std::size_t node = 0; node < points.size(); ++node) {
    std::vector<double> atoms;
    for (const std::string& name : names) {
      atoms.push_back(atoms_in(points[node].density * type_ia().at(name), name));
    }
    const std::vector<double> depths = direct_depths(elements, atoms, points[node].temperature, bins);
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      const double depth = absorption[node * bins.count + bin] * cgs::speed_of_light * epoch * step;
      worst = std::max(worst, std::abs(depth - depths[bin]) / std::max(depths[bin], 0.1));
    }
  }
  BOOST_TEST_MESSAGE("worst error " << worst);
  return worst;
}

double greatest_difference(std::span<const float> one, std::span<const float> other) {
  double worst = 0;
  for (std::size_t i = 0; i < one.size(); ++i) {
    worst = std::max<double>(worst, one[i] == other[i] ? 0 : std::abs(one[i] - other[i]) / std::max(one[i], other[i]));
  }
  return worst;
}

}  // namespace

BOOST_AUTO_TEST_CASE(hydrogen_follows_the_saha_equation) {
  const std::vector<Point> points = {{1e-13, 2000}, {1e-13, 4321}, {1e-13, 5600},
                                     {1e-13, 7000}, {1e-9, 8000},  {1e-13, 3e4}};
  Sample sample({{"H", 1}}, points);
  const auto scattering = sample.block(bins_from(5000, 1)).scattering;
  for (std::size_t node = 0; node < points.size(); ++node) {
    const double electrons = hydrogen_ionisation(points[node]) * atoms_in(points[node].density, "H");
    BOOST_TEST(is_near(sample.field("electron_density")[node], electrons, 1e-3));
    BOOST_TEST(is_near(scattering[node], 6.6525e-25 * electrons, 1e-3));
  }
}

BOOST_AUTO_TEST_CASE(charge_is_conserved_and_opacities_are_sound_in_any_gas) {
  const Composition mixture = {{"H", 0.1F}, {"He", 0.2F}, {"Na", 0.1F}, {"Si", 0.3F}, {"Fe", 0.3F}};
  std::vector<Point> points;
  for (const double density : {1e-30, 1e-20, 1e-13, 1e-6, 1.0}) {
    for (int tenth = 0; tenth <= 100; ++tenth) {
      points.push_back({density, tenth == 0 ? 0 : std::pow(10.0, tenth / 10.0)});
    }
  }
  Sample sample(mixture, points, {{"epsilon", 0.5}});
  std::vector<double> charge(points.size());
  for (const auto& [name, fraction] : mixture) {
    const std::vector<double> mean = sample.field("mean_charge_" + name);
    for (std::size_t node = 0; node < points.size(); ++node) {
      charge[node] += mean.at(node) * atoms_in(points[node].density * fraction, name);
    }
  }
  const std::vector<double> electrons = sample.field("electron_density");
  for (std::size_t node = 0; node < points.size(); ++node) {
    // Mean charges are floats, which cannot hold the ionisation of the coldest gas.
    if (electrons[node] > 1e-30 * atoms_in(points[node].density, "H")) {
      BOOST_TEST(is_near(charge[node], electrons[node], 1e-5));
    }
  }
  const Sample::Block block = sample.block({std::log(10 * cgs::angstrom), 0.03, 400});
  const auto is_sound = [](float value) { return value == 0 || (std::isnormal(value) && value > 0); };
  BOOST_TEST(std::ranges::all_of(block.absorption, is_sound));
  BOOST_TEST(std::ranges::all_of(block.scattering, is_sound));
}

BOOST_AUTO_TEST_CASE(iron_is_neutral_when_cold_and_bare_when_hot) {
  const auto charges = Sample({{"Fe", 1}}, {{1e-13, 100}, {1e-13, 1e7}}).field("mean_charge_Fe");
  BOOST_TEST(charges[0] == 0);
  BOOST_TEST(is_near(charges[1], 26, 1e-6));
}

BOOST_AUTO_TEST_CASE(vacuum_adds_nothing_and_gas_adds_to_what_is_there) {
  Sample sample(type_ia(), {{0, 0}, {1e-13, 9000}});
  const WavelengthBins bins = bins_from(6349, 1);
  const float alone = sample.block(bins).absorption[1];
  std::vector<float> absorption(2, alone);
  std::vector<float> scattering(2);
  sample.opacity.add(sample.gas, {0, 2}, bins, {absorption, scattering});
  BOOST_TEST(alone > 0);
  BOOST_TEST(absorption == (std::vector{alone, 2 * alone}));
  BOOST_TEST(scattering[0] == 0);
}

BOOST_AUTO_TEST_CASE(h_alpha_has_its_sobolev_depth_whatever_the_time) {
  const Point point{1e-13, 5500};
  const double neutral = (1 - hydrogen_ionisation(point)) * atoms_in(point.density, "H");
  const double second_shell = neutral * 4 * std::exp(-118352 / point.temperature);
  const double depth = 0.02654 * 0.6407 * 6564.6e-8 * epoch * second_shell * -std::expm1(-21917 / point.temperature);
  Sample sample({{"H", 1}}, {point}, lines_only());
  BOOST_TEST(is_near(sample.sobolev_depth(6564.6), depth, 3e-3));
  BOOST_TEST(sample.absorption(6564.6 * (1 + step)) == 0);
  Sample still({{"H", 1}}, {point}, lines_only(), std::numeric_limits<double>::infinity());
  BOOST_TEST(still.absorption(6564.6) == sample.absorption(6564.6));
}

BOOST_AUTO_TEST_CASE(epsilon_splits_the_lines_alone) {
  const std::vector<Point> points = {{1e-13, 9000}};
  const auto at = [&](double epsilon) {
    return Sample(type_ia(), points, {{"epsilon", epsilon}}).block(bins_from(6349, 1));
  };
  const Sample::Block absorbing = at(1);
  const Sample::Block scattering = at(0);
  const Sample::Block mixed = at(0.6);
  const double line = absorbing.absorption[0] - scattering.absorption[0];
  BOOST_TEST(line > 100 * absorbing.scattering[0]);
  BOOST_TEST(scattering.absorption[0] > 0);
  BOOST_TEST(is_near(mixed.absorption[0], scattering.absorption[0] + 0.6 * line, 1e-3));
  BOOST_TEST(is_near(mixed.scattering[0], absorbing.scattering[0] + 0.4 * line, 1e-3));
  // No bin scatters to a greater depth than 50.
  const double bin_length = cgs::speed_of_light * epoch * step;
  BOOST_TEST(line * bin_length > 60);
  BOOST_TEST(is_near((scattering.scattering[0] - absorbing.scattering[0]) * bin_length, 50, 1e-3));
}

BOOST_AUTO_TEST_CASE(every_instruction_set_matches_a_direct_sum_of_the_builtin_lines) {
  const std::int64_t supported = hwy::SupportedTargets();
  for (const std::int64_t removed : {0LL, HWY_AVX2 - 1, HWY_EMU128 - 1}) {
    hwy::SetSupportedTargetsForTest(supported & ~removed);
    BOOST_TEST(error_against_direct_sum(std::nullopt, ramp(40, 2000, 30000)) < 0.005);
  }
  hwy::SetSupportedTargetsForTest(0);
}

BOOST_AUTO_TEST_CASE(the_table_matches_a_direct_sum_of_the_kurucz_lines, *test::needs_data()) {
  BOOST_TEST(error_against_direct_sum(test::data_path("atomic/kurucz_supernu"), ramp(40, 1500, 60000)) < 0.005);
}

BOOST_AUTO_TEST_CASE(results_do_not_depend_on_the_slicing_of_bins) {
  Sample sample(type_ia(), ramp(5, 5000, 15000), {{"epsilon", 0.5}});
  // Ca II K lies exactly on the edge of a bin, and of some slices.
  const WavelengthBins all{std::log(3934.8 * cgs::angstrom) - 223.5 * step, step, 1120};
  const Sample::Block whole = sample.block(all);
  for (const std::size_t length : {1, 7, 32, 56}) {
    double worst = 0;
    for (std::size_t first = 0; first < all.count; first += length) {
      const Sample::Block part = sample.block(all.slice(first, length));
      for (std::size_t node = 0; node < 5; ++node) {
        for (const auto kind : {&Sample::Block::absorption, &Sample::Block::scattering}) {
          worst =
              std::max(worst, greatest_difference(std::span(part.*kind).subspan(node * length, length),
                                                  std::span(whole.*kind).subspan(node * all.count + first, length)));
        }
      }
    }
    BOOST_TEST(worst < 3e-5);
  }
}

BOOST_AUTO_TEST_CASE(a_node_is_the_same_among_thousands_and_after_other_temperatures) {
  const std::vector<Point> many = ramp(3001, 4000, 16000);
  const WavelengthBins bins = bins_from(3700, 700);
  const std::vector<float> crowd = Sample(type_ia(), many).block(bins).absorption;
  Sample single(type_ia(), {{many[1500].density, 300}});
  single.block(bins);
  single.gas.temperature[0] = many[1500].temperature;
  single.opacity.prepare(single.gas);
  BOOST_TEST(greatest_difference(single.block(bins).absorption, std::span(crowd).subspan(1500 * bins.count)) == 0);
}

BOOST_AUTO_TEST_CASE(hydrogen_continua_have_their_textbook_values) {
  const Point point{1e-13, 6000};
  const double ions = hydrogen_ionisation(point) * atoms_in(point.density, "H");
  const double neutral = atoms_in(point.density, "H") - ions;
  Sample sample({{"H", 1}}, {point}, {{"exclude", Texts{"H"}}});
  BOOST_TEST(is_near(sample.absorption(911), 6.30e-18 * neutral, 0.01));
  // The cross section of n = 2 at its threshold is 1.39e-17 cm².
  const double balmer_jump = 1.39e-17 * neutral * 4 * std::exp(-118352 / point.temperature);
  BOOST_TEST(is_near(sample.absorption(3646) - sample.absorption(3649), balmer_jump, 0.03));
  // At 1 mm only free-free is left: 0.0177 g nₑ nᵢ / (T^1.5 ν²), with the Gaunt factor g = 1.2.
  BOOST_TEST(is_near(sample.absorption(1e7), 0.0177 * 1.2 * ions * ions / (std::pow(6000, 1.5) * 8.988e22), 0.01));
}

BOOST_AUTO_TEST_CASE(cool_dense_hydrogen_absorbs_through_h_minus) {
  const Point point{1e-7, 3500};
  Sample sample({{"H", 0.999F}, {"Na", 0.001F}}, {point});
  const double per_atom =
      sample.field("electron_density")[0] * 1.0353e-16 * std::pow(3500, -1.5) * std::exp(8752 / 3500.0);
  BOOST_TEST(is_near(sample.absorption(8300), 4.0e-17 * per_atom * atoms_in(point.density, "H"), 0.02));
  BOOST_TEST(sample.absorption(17000) < 0.01 * sample.absorption(8300));
}

BOOST_AUTO_TEST_CASE(the_continuum_is_what_lies_between_the_lines) {
  Sample sample({{"H", 1}}, {{1e-11, 8000}}, {{"epsilon", 0.4}});
  Sample lineless({{"H", 1}}, {{1e-11, 8000}}, {{"include", Texts{}}});
  const Sample::Block expected = lineless.block(bins_from(6564.6, 1));
  std::vector<float> extinction = {expected.scattering[0]};
  sample.opacity.add_continuum(sample.gas, 6564.6 * cgs::angstrom, extinction);
  BOOST_TEST(expected.absorption[0] > 0.01 * expected.scattering[0]);
  BOOST_TEST(is_near(extinction[0], expected.absorption[0] + 2 * expected.scattering[0], 1e-5));
}

BOOST_AUTO_TEST_CASE(metal_continua_are_slight_in_the_optical_of_a_type_ia) {
  const Sample::Block block =
      Sample(type_ia(), ramp(8, 6000, 14000), {{"include", Texts{}}}).block(bins_from(3000, 1100));
  const auto worst = std::transform_reduce(block.absorption.begin(), block.absorption.end(), block.scattering.begin(),
                                           0.0F, std::ranges::max, std::divides());
  BOOST_TEST(worst < 0.025);
}

BOOST_AUTO_TEST_CASE(ions_can_be_included_and_excluded) {
  const auto present = [](const Keys& keys) {
    Sample sample(type_ia(), {{1e-13, 9000}}, lines_only(keys));
    std::string found;
    for (const auto& [name, angstroms] :
         std::map<std::string, double>{{"CaII ", 3934.8}, {"SiII ", 6348.9}, {"SiIII ", 5741.3}}) {
      found += sample.absorption(angstroms) > 0 ? name : "";
    }
    return found;
  };
  BOOST_TEST(present({}) == "CaII SiII SiIII ");
  BOOST_TEST(present({{"include", Texts{"si ii", "Ca"}}}) == "CaII SiII ");
  BOOST_TEST(present({{"exclude", Texts{"Si"}}}) == "CaII ");
  BOOST_TEST(present({{"include", Texts{"Si"}}, {"exclude", Texts{"Si II"}}}) == "SiIII ");
  AFFRAY_CHECK_REFUSED(present({{"include", Texts{"Si II"}}, {"exclude", Texts{"Si"}}}), "exclude", "contradicts");
  for (const char* wrong : {"", "Xx", "Ni56", "Si 2", "H II", "Si II III"}) {
    AFFRAY_CHECK_REFUSED(present({{"include", Texts{wrong}}}), "test.yaml:3", "neither an element");
  }
}

BOOST_AUTO_TEST_CASE(isotopes_count_as_their_element_and_traces_are_not_described) {
  Sample split({{"Fe", 0.4F}, {"Fe56", 0.599F}, {"Ca", 0.001F}}, {{1e-13, 7000}});
  Sample whole({{"Fe", 0.999F}, {"Ca", 0.001F}}, {{1e-13, 7000}});
  BOOST_TEST(is_near(split.absorption(5170.5), whole.absorption(5170.5), 3e-3));
  BOOST_TEST(split.field("mean_charge_Fe").size() == 1);
  BOOST_TEST(split.field("mean_charge_Ca").empty());
}

BOOST_AUTO_TEST_CASE(emitters_add_up_to_the_absorption_and_each_holds_its_own_lines) {
  const WavelengthBins bins = bins_from(3500, 700);
  // Few nodes and many are tabulated differently.
  for (const std::size_t nodes : {3, 2000}) {
    const std::vector<Point> points = ramp(nodes, 7000, 9000);
    Sample sample(type_ia(), points, {{"epsilon", 0.6}});
    const std::vector<float> whole = sample.block(bins).absorption;
    for (const auto& [breakdown, chosen] : {std::pair{Breakdown::elements, "Si"}, {Breakdown::ions, "Si II"}}) {
      std::map<std::string, std::vector<float>> parts;
      std::vector<float> sum(whole.size());
      for (const auto& emitter : sample.opacity.emitters(breakdown)) {
        emitter->tabulate(bins);
        emitter->add({0, nodes}, parts[emitter->name()] = std::vector<float>(whole.size()));
        emitter->add({0, nodes}, sum);
      }
      const auto agree = [](float a, float b) { return std::abs(a - b) <= 2e-3 * b + 1e-25; };
      BOOST_TEST(std::ranges::equal(sum, whole, agree));
      BOOST_TEST(parts.contains("continuum"));
      Sample alone(type_ia(), points, lines_only({{"epsilon", 0.6}, {"include", Texts{chosen}}}));
      // Among stronger ions, one of less than this depth is skipped.
      const double skipped = 1e-3 / (cgs::speed_of_light * epoch * step);
      BOOST_TEST(std::ranges::equal(parts.at(chosen), alone.block(bins).absorption,
                                    [&](float a, float b) { return agree(a, b) || std::abs(a - b) < skipped; }));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_builtin_forest_blankets_the_ultraviolet_of_the_iron_group_alone) {
  const auto covered = [](const std::string& element, bool forest, double angstroms) {
    Sample sample({{element, 1}}, {{1e-14, 7000}}, lines_only({{"builtin_forest", forest}}));
    double sum = 0;
    for (const float absorption : sample.block(bins_from(angstroms, 100)).absorption) {
      sum -= std::expm1(-absorption * cgs::speed_of_light * epoch * step) / 100;
    }
    return sum;
  };
  BOOST_TEST(covered("Fe", false, 2200) == 0);
  BOOST_TEST(covered("Fe", true, 2200) > 0.7);
  BOOST_TEST(covered("Fe", true, 9000) < 0.01);
  BOOST_TEST(covered("Si", true, 2200) == 0);
}

BOOST_AUTO_TEST_CASE(missing_elements_are_reported_with_their_mass) {
  const Coverage coverage(load_elements(std::nullopt, std::vector{18, 26, 79}), "the table", {});
  forget_warnings();
  coverage.check(std::vector{0.0, 1.0, 0.0});
  BOOST_TEST(recorded_warnings().empty());
  coverage.check(std::vector{0.1, 0.7, 0.2});
  BOOST_TEST(test::contains(recorded_warnings().at(0),
                            {"30%", "Au (20%), Ar (10%)", "20% of the mass has no ionisation data"}));
  AFFRAY_CHECK_REFUSED(Sample({{"Fe", 0.4F}, {"Au", 0.6F}}, {{1e-13, 5000}}), "Au (60%)", "atomic_data");
}

BOOST_AUTO_TEST_CASE(a_model_without_density_or_composition_is_refused) {
  LteOpacity opacity(settings_with({}));
  AFFRAY_CHECK_REFUSED(opacity.attach({}), "composition");
  AFFRAY_CHECK_REFUSED(opacity.attach({.has_density = false}), "density");
}

}  // namespace affray::lte

#include "affray/decay.hpp"
#include "curve/ageing.hpp"
#include "edit/edited_model.hpp"
#include "grid/grids.hpp"
#include "manifest/manifest.hpp"
#include "text/captured_log.hpp"

namespace affray::test {
namespace {

std::string manifest_with(const std::string& model, const std::string& edits) {
  return "model: " + model + "\nedits: " + edits + R"(
geometry: {plugin: geometry_spherical, points: [12, 1, 1]}
opacity: [{plugin: opacity_grey, kappa: 0.01 cm2/g}]
source: {plugin: source_thermal, temperature: 8000 K}
solver: {plugin: transfer_cmf1d}
wavelengths: {min: 4000 A, max: 8000 A, count: 3}
)";
}

std::unique_ptr<Model> edited(const std::string& model, const std::string& edits) {
  const Manifest manifest = resolve_manifest(parse_yaml(manifest_with(model, edits), "m.yaml"), reference_path(""));
  return apply_edits(manifest.model.create<Model>(), manifest.edits);
}

const std::string three_shells =
    "4000, 8e-3, 0.1, 0, 0.1, 0.8, 0\n"
    "8000, 2e-3, 0.4, 0.2, 0.1, 0.3, 0\n"
    "16000, 1e-4, 0.4, 0.6, 0, 0, 0\n";

/// Tables at 100 s, with the composition of the explosion.
struct Tables {
  std::string model(const std::string& rows, const std::string& epoch = "20 d") {
    const auto file = folder.write(std::to_string(++count) + ".csv",
                                   "time: 100 s\nvelocity [km/s], density, Si, O, Fe, Ni56, Ca\n" + rows);
    return "{plugin: model_file, composition_time: 0 s, epoch: " + epoch + ", path: " + file.string() + "}";
  }

  void check_same_as_by_hand(const std::string& edits, const std::string& rows) {
    for (const char* epoch : {"100 s", "20 d", "1000 d"}) {
      BOOST_TEST_CONTEXT(edits << " at " << epoch) {
        const auto ours = edited(model(three_shells, epoch), edits);
        const auto theirs = edited(model(rows, epoch), "[]");
        check_same_gas(map_onto_grid(*ours, cubic_grid(ours->info(), 5)),
                       map_onto_grid(*theirs, cubic_grid(theirs->info(), 5)));
        BOOST_TEST(ours->info().radial_edges == theirs->info().radial_edges, tolerance(1e-12)
                                                                                 << boost::test_tools::per_element());
        BOOST_TEST(ours->info().mass.value_or(0) == theirs->info().mass.value_or(-1), tolerance(1e-12));
        BOOST_TEST(ours->info().nickel56_mass.value_or(-1) == theirs->info().nickel56_mass.value_or(-2),
                   tolerance(1e-6));
      }
    }
  }

  static void check_same_gas(const Gas& ours, const Gas& theirs) {
    const auto fraction = [](const Gas& gas, std::size_t node, const char* name) -> double {
      const std::size_t column = index_of(gas.model, name);
      const std::size_t columns = gas.model.species.size();
      return column < columns ? gas.mass_fraction[node * columns + column] : 0;
    };
    double worst = 0;
    for (std::size_t node = 0; node < ours.grid.size(); ++node) {
      for (const char* name : {"Si", "O", "Ca", "Fe", "Co56", "Ni56"}) {
        const double expected = fraction(theirs, node, name);
        worst = std::max(worst, std::abs(fraction(ours, node, name) - expected) / std::max(expected, 0.01));
      }
    }
    BOOST_TEST(worst < 1e-5);
    BOOST_TEST(ours.density == theirs.density, tolerance(1e-9) << boost::test_tools::per_element());
  }

  TempFolder folder;
  int count = 0;
};

BOOST_FIXTURE_TEST_CASE(scalings_are_those_made_by_hand_and_apply_in_order, Tables) {
  check_same_as_by_hand("[{scale_velocity: 0.5}, {scale_mass: 1.5}, {scale_density: 2, v_min: 3000 km/s}]",
                        "2000, 96e-3, 0.1, 0, 0.1, 0.8, 0\n"
                        "3000, 24e-3, 0.4, 0.2, 0.1, 0.3, 0\n"
                        "4000, 48e-3, 0.4, 0.2, 0.1, 0.3, 0\n"
                        "8000, 24e-4, 0.4, 0.6, 0, 0, 0\n");
}

// An edit of the decayed gas would set today's 56Ni, and scale the iron that comes from it.
BOOST_FIXTURE_TEST_CASE(abundances_are_those_of_the_explosion_at_every_epoch, Tables) {
  check_same_as_by_hand("[{set: {Ni56: 0.5, Ca: 0.15}, v_min: 4000 km/s, v_max: 10000 km/s}]",
                        "4000, 8e-3, 0.1, 0, 0.1, 0.8, 0\n"
                        "8000, 2e-3, 0.2, 0.1, 0.05, 0.5, 0.15\n"
                        "10000, 1e-4, 0.14, 0.21, 0, 0.5, 0.15\n"
                        "16000, 1e-4, 0.4, 0.6, 0, 0, 0\n");
  check_same_as_by_hand("[{scale: {Fe: 5.5}}]",
                        "4000, 8e-3, 0.05, 0, 0.55, 0.4, 0\n"
                        "8000, 2e-3, 0.2, 0.1, 0.55, 0.15, 0\n"
                        "16000, 1e-4, 0.4, 0.6, 0, 0, 0\n");
  check_same_as_by_hand("[{scale: {Ni56: 0.5}, balance: Ca}]",
                        "4000, 8e-3, 0.1, 0, 0.1, 0.4, 0.4\n"
                        "8000, 2e-3, 0.4, 0.2, 0.1, 0.15, 0.15\n"
                        "16000, 1e-4, 0.4, 0.6, 0, 0, 0\n");
}

BOOST_FIXTURE_TEST_CASE(mixing_moves_each_shell_towards_the_mean_by_mass, Tables) {
  // The masses of the two shells are as 4 to 7.
  const auto row = [](const std::string& start, double inner_share) {
    std::ostringstream text;
    text.precision(9);
    text << start;
    for (const auto& [inner, outer] : {std::pair(0.1, 0.4), {0, 0.2}, {0.1, 0.1}, {0.8, 0.3}, {0, 0}}) {
      text << ", " << inner_share * inner + (1 - inner_share) * outer;
    }
    return text.str() + "\n";
  };
  check_same_as_by_hand(
      "[{mix: 0.25, v_max: 8000 km/s}]",
      row("4000, 8e-3", 0.75 + 1.0 / 11) + row("8000, 2e-3", 1.0 / 11) + "16000, 1e-4, 0.4, 0.6, 0, 0, 0\n");
}

BOOST_FIXTURE_TEST_CASE(a_light_curve_ages_edited_gas_to_that_of_each_epoch, Tables) {
  const auto mapped = [&](const std::string& epoch) {
    // So slow that all clocks agree.
    const auto ejecta = edited(model(three_shells, epoch), "[{set: {Ni56: 0.25}}, {scale_velocity: 0.001}]");
    return map_onto_grid(*ejecta, spherical_grid(ejecta->info(), 4, 1, 1));
  };
  const Gas gas = mapped("20 d");
  check_same_gas(Ageing(gas).at_time(2 * cgs::day), mapped("2 d"));
  check_same_gas(Ageing(gas).at_time(90 * cgs::day), mapped("90 d"));
}

BOOST_FIXTURE_TEST_CASE(nickel_that_began_to_decay_late_takes_only_its_own_iron_along, Tables) {
  const auto late = [&](const std::string& row, const std::string& edits) {
    const auto file = folder.write("late.csv", "time: 15 d\nvelocity [km/s], density, Fe, Ni56, Si28, Si30\n" + row);
    return Sample(*edited("{plugin: model_file, epoch: 20 d, path: " + file.string() + "}", edits), {0, 0, 1000});
  };
  const Sample ours = late("9000, 1e-13, 0.3, 0.5, 0.15, 0.05\n", "[{scale: {Ni56: 0.2}, balance: Si}]");
  const Sample theirs = late("9000, 1e-13, 0.3, 0.1, 0.45, 0.15\n", "[]");
  for (const char* name : {"Fe", "Co56", "Ni56", "Si28", "Si30"}) {
    BOOST_TEST(ours.fraction(name) == theirs.fraction(name), tolerance(1e-6));
  }
}

/// Uniform silicon, in a cube of 20,000 km/s at a day.
class UniformCube : public Model {
 public:
  UniformCube() {
    info_.time = cgs::day;
    info_.outer_radius = 10000 * cgs::kilometre * cgs::day;
    info_.gas_radius = std::sqrt(3.0) * info_.outer_radius;
    info_.cells_per_side = 3;
    info_.species = {{14, 0}};
    info_.mass = 8 * std::pow(info_.outer_radius, 3);
  }

  const ModelInfo& info() const override { return info_; }
  void sample(std::span<const Vec3> /*positions*/, const GasSamples& out) const override {
    std::ranges::fill(out.density, 1);
    std::ranges::fill(out.mass_fraction, 1);
  }

 private:
  ModelInfo info_;
};

BOOST_AUTO_TEST_CASE(a_range_cuts_the_cells_of_a_cube_exactly) {
  const std::string edits =
      "[{scale_density: 3, v_max: 5000 km/s}, {set: {Ni56: 0.5}, v_min: 4000 km/s, v_max: 9000 km/s}, "
      "{mix: 1, v_min: 8000 km/s}]";
  const Manifest manifest = resolve_manifest(parse_yaml(manifest_with("{plugin: model_toy_ia}", edits), "m.yaml"), "");
  const auto model = apply_edits(std::make_unique<UniformCube>(), manifest.edits);
  const ModelInfo& info = model->info();
  const auto ball = [&](double radius) { return 4 * pi / 3 * std::pow(radius * info.outer_radius, 3); };
  const double mass = 8 * std::pow(info.outer_radius, 3) + 2 * ball(0.5);
  const double nickel = 0.5 * (3 * (ball(0.5) - ball(0.4)) + ball(0.9) - ball(0.5));
  BOOST_TEST(info.mass.value_or(0) == mass, tolerance(1e-12));
  BOOST_TEST(info.initial_nickel56_mass.value_or(0) == nickel, tolerance(1e-6));
  for (const std::size_t cells : {3, 4}) {
    const GridMasses on_grid = grid_masses(map_onto_grid(*model, cubic_grid(info, cells)));
    BOOST_TEST(on_grid.total == mass, tolerance(1e-12));
    BOOST_TEST(on_grid.nickel56 == nickel * std::exp2(-1 / 6.075), tolerance(1e-6));
  }
}

// The shell is thinner than the lattice on which the mapping first looks for each species.
BOOST_AUTO_TEST_CASE(a_thin_shell_of_a_lopsided_model_is_weighed) {
  const auto mass_of_shell = [](const std::string& keys) {
    const auto model =
        edited("{plugin: model_toy_ia" + keys + "}", "[{set: {Au: 0.5}, v_min: 3000 km/s, v_max: 3010 km/s}]");
    return species_mass(map_onto_grid(*model, spherical_grid(model->info(), 3, 4, 4)), index_of(model->info(), "Au"));
  };
  BOOST_TEST(mass_of_shell("") > 0);
  BOOST_TEST(mass_of_shell(", axis_ratios: [1, 1, 1.001]") == mass_of_shell(""), tolerance(1e-4));
}

BOOST_FIXTURE_TEST_CASE(a_run_takes_the_edits_and_logs_them, Tables) {
  test::Run ours;
  const std::string log = captured_log([&] {
    ours = run_text(manifest_with(model(three_shells), "[{scale_density: 2, v_min: 8000 km/s}, {set: {Ca: 0.1}}]"));
  });
  const test::Run theirs = run_text(
      manifest_with(model("4000, 8e-3, 0, 0, 0, 0, 1\n8000, 2e-3, 0, 0, 0, 0, 1\n16000, 2e-4, 0, 0, 0, 0, 1\n"), "[]"));
  BOOST_TEST(ours.solution.mean_luminosity == theirs.solution.mean_luminosity, tolerance(1e-6)
                                                                                   << boost::test_tools::per_element());
  BOOST_TEST(ours.statistic("grid_mass") == ours.statistic("model_mass"), tolerance(1e-12));
  BOOST_TEST(contains(log, {"edits.0.scale_density: the mass above 8000 km/s goes from 0.00075478 to 0.0015096 Msun",
                            "edits.1.set", "Ca 0 to 0.0004475"}));
}

BOOST_FIXTURE_TEST_CASE(bad_edits_are_refused_with_their_cause, Tables) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"{set: {Xx: 0.1}}", {"m.yaml:2", "edits.0.set.Xx", "no element or isotope"}},
      {"{scale: {Ti: 2}}", {"edits.0.scale.Ti", "has no Ti", "Ni56"}},
      {"{set: {Co56: 0.1}}", {"decay of Ni56"}},
      {"{set: {Si: 0.1, Si28: 0.1}}", {"overlaps"}},
      {"{set: {Si: 1.2}}", {"at most 1"}},
      {"{set: {Si: 0.6, S: 0.6}}", {"sum to 1.2"}},
      {"{scale: {Ni56: 1.5}}", {"edits.0.scale", "km/s", "would be 1.2", "above one"}},
      {"{scale: {Si: 0.5, O: 0.5}}", {"nothing else to fill", "balance"}},
      {"{set: {Ca: 0.2}, balance: Si}", {"only 0.1 of Si"}},
      {"{mix: 1, balance: Si}", {"'set' or 'scale'"}},
      {"{mix: 1, v_min: 9000 km/s, v_max: 9000 km/s}", {"edits.0.v_max", "empty"}},
      {"{mix: 1, v_min: 17000 km/s}", {"empty", "0 to 16000 km/s"}},
      {"{scale_mass: 2, v_min: 1 km/s}", {"use scale_density"}},
      {"{scale_mass: 2, mix: 1}", {"one thing"}},
      {"{v_min: 1 km/s}", {"does nothing"}},
      {"{scale_velocty: 2}", {"did you mean 'scale_velocity'"}},
      {"{scale_velocity: 20}", {"1.067 c"}},
  };
  const std::string shells = model(three_shells);
  for (const auto& refused : cases) {
    BOOST_TEST(is_refused([&] { edited(shells, "[" + refused.first + "]"); }, refused.second));
  }
  const std::string shape = "{plugin: model_shell, r_inner: 0 cm, r_outer: 1 au, v_outer: 0 c}";
  AFFRAY_CHECK_REFUSED(edited(shape, "[{scale_velocity: 2}]"), "static");
  AFFRAY_CHECK_REFUSED(edited(shape, "[{scale_mass: 2}]"), "only a shape");
}

}  // namespace
}  // namespace affray::test

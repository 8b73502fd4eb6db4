#include <numeric>
#include <random>

#include "grid/grids.hpp"

namespace affray::test {
namespace {

std::unique_ptr<Model> shell(const std::string& keys = "") {
  return create_plugin<Model>("{plugin: model_shell, r_inner: 1e15 cm, r_outer: 3e15 cm, v_outer: 0.1 c" + keys + "}");
}

/// Random cells, a third of them empty. One holds all of the 56Ni.
class RandomCube : public Model {
 public:
  RandomCube(std::size_t side, unsigned seed) : side_(side), density_(side * side * side) {
    std::mt19937 random(seed);
    for (double& density : density_) {
      density = random() % 3 == 0 ? 0 : 1 + random() % 100;
    }
    marked_ = random() % density_.size();
    density_[marked_] = 10;
    info_.outer_radius = 1;
    info_.gas_radius = std::sqrt(3.0);
    info_.cells_per_side = side;
    info_.has_temperature = true;
    info_.species = {{28, 56}, {14, 0}};
    info_.mass = std::accumulate(density_.begin(), density_.end(), 0.0) * std::pow(2.0 / side, 3);
    info_.nickel56_mass = 10 * std::pow(2.0 / side, 3);
  }

  const ModelInfo& info() const override { return info_; }
  const std::vector<double>& densities() const { return density_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    const auto index = [&](double x) { return static_cast<std::size_t>((x + 1) / 2 * side_); };
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const auto [x, y, z] = positions[i];
      if (std::max({std::abs(x), std::abs(y), std::abs(z)}) < 1) {
        const std::size_t cell = (index(x) * side_ + index(y)) * side_ + index(z);
        out.density[i] = density_[cell];
        out.temperature[i] = 0.1 * density_[cell];
        out.mass_fraction[2 * i + (cell == marked_ ? 0 : 1)] = 1;
      }
    }
  }

 private:
  std::size_t side_;
  std::vector<double> density_;
  std::size_t marked_;
  ModelInfo info_;
};

/// Hides a model's symmetry from the mapping.
class Disguised : public Model {
 public:
  explicit Disguised(const Model& model) : model_(model), info_(model.info()) { info_.spherical = false; }
  const ModelInfo& info() const override { return info_; }
  void sample(std::span<const Vec3> positions, const GasSamples& out) const override { model_.sample(positions, out); }

 private:
  const Model& model_;
  ModelInfo info_;
};

BOOST_AUTO_TEST_CASE(grids_know_their_positions_and_volumes) {
  const Grid grid{Coordinates::spherical,
                  {Axis::through({1, 2, 4}), Axis::centred(0, pi, 3), Axis::centred(0, 2 * pi, 2)}};
  BOOST_TEST(grid.axes[0].edges == (std::vector<double>{1, 1.5, 3, 4}));
  BOOST_TEST(norm(grid.position(grid.node(2, 1, 1)) - Vec3{0, -4, 0}) < 1e-14);
  double volume = 0;
  for (std::size_t node = 0; node < grid.size(); ++node) {
    volume += grid.volume(node);
  }
  BOOST_TEST(volume == 4 * pi / 3 * 63, tolerance(1e-13));
}

BOOST_AUTO_TEST_CASE(filling_matches_a_count_of_points) {
  const auto model = shell();
  const Gas gas = map_onto_grid(*model, cubic_grid(model->info(), 7));
  const std::vector<double> offsets = Axis::centred(-3e15 / 7, 3e15 / 7, 40).nodes;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    double outside_core = 0;
    double in_gas = 0;
    for (std::size_t i = 0; i < 64000; ++i) {
      const double radius =
          norm(gas.grid.position(node) + Vec3{offsets[i / 1600], offsets[i / 40 % 40], offsets[i % 40]});
      outside_core += radius > 1e15 ? 1 : 0;
      in_gas += radius > 1e15 && radius < 3e15 ? 1 : 0;
    }
    BOOST_TEST(std::abs(gas.volume[node] / gas.grid.volume(node) - outside_core / 64000) < 2e-4);
    BOOST_TEST(std::abs(gas.filling[node] - (outside_core > 0 ? in_gas / outside_core : 1)) < 2e-3);
  }
}

BOOST_AUTO_TEST_CASE(a_shell_keeps_its_mass_on_any_grid) {
  const Axis uneven = Axis::through({-3.5e15, -2e15, -0.3e15, 0.1e15, 1.2e15, 3e15});
  for (const std::string exponent : {"0", "3", "10"}) {
    const auto model = shell(", mass: 1 Msun, exponent: " + exponent);
    const ModelInfo& info = model->info();
    for (const Grid& grid :
         {cubic_grid(info, 2), cubic_grid(info, 25), spherical_grid(info, 9, 1, 1), spherical_grid(info, 17, 5, 8),
          Grid{Coordinates::cartesian, {uneven, Axis::centred(-3e15, 4e15, 6), uneven}}}) {
      BOOST_TEST(grid_masses(map_onto_grid(*model, grid)).total == cgs::solar_mass, tolerance(1e-6));
      BOOST_TEST(grid_masses(map_onto_grid(Disguised(*model), grid)).total == cgs::solar_mass, tolerance(6e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_spherical_model_fills_a_spherical_grid_alike_at_all_angles) {
  for (const std::string keys : {"", ", mass: 1 Msun, exponent: 7"}) {
    const auto model = shell(keys);
    const Gas gas = map_onto_grid(*model, spherical_grid(model->info(), 12, 5, 7));
    for (std::size_t node = 0; node < gas.grid.size(); ++node) {
      BOOST_TEST(gas.filling[node] == 1);
      BOOST_TEST(gas.density[node] == gas.density[node - node % 35]);
    }
  }
}

BOOST_AUTO_TEST_CASE(nodes_in_the_core_repeat_the_gas_above_it) {
  const auto model = shell(", density: 1e-12 g/cm3, exponent: 7, composition: [He 1]");
  const Gas gas = map_onto_grid(*model, cubic_grid(model->info(), 15));
  for (const std::size_t node : {gas.grid.node(7, 7, 7), gas.grid.node(8, 7, 6)}) {
    BOOST_TEST(gas.volume[node] == 0);
    BOOST_TEST(gas.filling[node] == 1);
    BOOST_TEST(gas.density[node] / 1e-12 == 1, tolerance(1e-6));
    BOOST_TEST(gas.mass_fraction[node] == 1);
  }
  BOOST_TEST(gas.filling.front() == 0);
  BOOST_TEST(gas.density.front() == 0);
}

BOOST_AUTO_TEST_CASE(a_cube_on_its_own_grid_comes_back_exactly) {
  const RandomCube model(7, 1);
  const Gas gas = map_onto_grid(model, cubic_grid(model.info(), 7));
  BOOST_TEST(gas.density == model.densities());
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    BOOST_TEST(gas.temperature[node] == 0.1 * gas.density[node]);
    BOOST_TEST(gas.filling[node] == (gas.density[node] > 0 ? 1 : 0));
  }
}

BOOST_AUTO_TEST_CASE(temperatures_are_weighted_by_mass) {
  const RandomCube model(2, 3);
  const std::vector<double>& densities = model.densities();
  const double squares = std::inner_product(densities.begin(), densities.end(), densities.begin(), 0.0);
  BOOST_TEST(
      map_onto_grid(model, cubic_grid(model.info(), 1)).temperature.front() == 0.1 * squares / *model.info().mass,
      tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(random_cubes_keep_their_mass_and_that_of_a_single_cell) {
  for (const unsigned side : {3, 10, 21, 50}) {
    const RandomCube model(side, side);
    const ModelInfo& info = model.info();
    for (const Grid& grid : {cubic_grid(info, 17), spherical_grid(info, 20, 1, 1), spherical_grid(info, 17, 9, 16)}) {
      const GridMasses masses = grid_masses(map_onto_grid(model, grid));
      const double allowed = grid.coordinates == Coordinates::cartesian ? 1e-6 : 2.5e-3;
      BOOST_TEST(masses.total == *info.mass, tolerance(allowed));
      BOOST_TEST(masses.nickel56 == *info.nickel56_mass, tolerance(allowed));
    }
  }
}

}  // namespace
}  // namespace affray::test

#include "rate_equations.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <numeric>

namespace affray::nlte {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;
using Eigen::VectorXd;

/// No level so empty has a line that matters, and its flows still fit a float.
constexpr double least_population = 1e-22;

/// Collisions of strength Ω = 0.01 g g′, which stand for those of forbidden lines. They give every group a way down.
/// Rates are [to, from], for a population of one.
MatrixXd forbidden_collisions(const ModelIon& ion, const Excitation& excitation, std::span<const double> partition) {
  constexpr double omega_per_weights = 0.01;
  const std::vector<ModelIon::Group>& groups = ion.groups();
  const auto count = static_cast<Index>(groups.size());
  MatrixXd rates(count, count);
  VectorXd weights(count);
  VectorXd boltzmann(count);  // of this group against each lower one
  for (Index high = 0; high < count; ++high) {
    if (high > 0) {
      boltzmann.head(high) *= std::exp((groups[high - 1].energy - groups[high].energy) / excitation.temperature);
    }
    const double rate =
        omega_per_weights * excitation.collision_rate * (partition[high] + groups[high].unlisted_levels);
    rates.col(high).head(high) = rate * weights.head(high);
    rates.row(high).head(high) = rate * weights.head(high).cwiseProduct(boltzmann.head(high));
    rates(high, high) = 0;
    weights[high] = groups[high].weight + groups[high].unlisted_levels;
    boltzmann[high] = 1;
  }
  return rates;
}

/// Puts them in place of the others between their groups. Beyond the table, a strength keeps its last value.
void use_tabulated_collisions(const ModelIon& ion, const Excitation& excitation, MatrixXd& rates) {
  const std::vector<double>& temperatures = ion.collision_temperatures();
  if (ion.collisions().empty()) {
    return;
  }
  const double temperature = std::clamp<double>(excitation.temperature, temperatures.front(), temperatures.back());
  const std::size_t above = std::ranges::lower_bound(temperatures, temperature) - temperatures.begin();
  const std::size_t below = above - (above > 0 ? 1 : 0);
  const double share =
      above > 0 ? std::log(temperature / temperatures[below]) / std::log(temperatures[above] / temperatures[below]) : 0;
  for (const ModelIon::Collision& collision : ion.collisions()) {
    rates(collision.groups.lower, collision.groups.upper) = rates(collision.groups.upper, collision.groups.lower) = 0;
  }
  for (const ModelIon::Collision& collision : ion.collisions()) {
    // A strength of zero could cut a group off from all the others.
    constexpr double least_strength = 1e-6;
    const double strength =
        std::max(std::lerp(collision.strengths[below], collision.strengths[above], share), least_strength);
    const auto leaving = [&](std::int32_t group) {
      return excitation.collision_rate * strength *
             std::exp((ion.groups()[group].energy - collision.upper_energy) / excitation.temperature);
    };
    rates(collision.groups.upper, collision.groups.lower) += leaving(collision.groups.lower);
    rates(collision.groups.lower, collision.groups.upper) += leaving(collision.groups.upper);
  }
}

/// By the elimination of Grassmann, Taksar & Heyman (1985, Oper. Res. 33, 1107). It subtracts nothing, so the emptiest
/// group comes out as accurate as the fullest, and positive, where a general solver would return rounding errors.
VectorXd steady_state(MatrixXd& rates) {
  const Index count = rates.rows();
  VectorXd leaving(count);
  // Each group's column and row take up the eliminations of all higher groups at once.
  for (Index high = count - 1; high > 0; --high) {
    const Index done = count - 1 - high;
    rates.col(high).head(high).noalias() += rates.topRightCorner(high, done) * rates.col(high).tail(done);
    rates.row(high).head(high).noalias() += rates.row(high).tail(done).eval() * rates.bottomLeftCorner(done, high);
    leaving[high] = rates.col(high).head(high).sum();
    rates.col(high).head(high) /= leaving[high];
  }
  VectorXd populations = VectorXd::Ones(count);
  for (Index high = 1; high < count; ++high) {
    populations[high] = rates.row(high).head(high).dot(populations.head(high)) / leaving[high];
  }
  return populations;
}

}  // namespace

std::vector<float> statistical_equilibrium(const ModelIon& ion, const Excitation& excitation,
                                           std::span<const ModelIon::Pair> pairs, std::span<const PairFlow> flows) {
  const std::vector<double> partition = ion.partition_functions(excitation.temperature);
  MatrixXd rates = forbidden_collisions(ion, excitation, partition);
  use_tabulated_collisions(ion, excitation, rates);
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    const auto [lower, upper] = pairs[i];
    rates(upper, lower) += double{flows[i].up} / excitation.populations[lower];
    rates(lower, upper) += double{flows[i].down} / excitation.populations[upper];
  }
  const VectorXd populations = steady_state(rates);
  return normalised({populations.data(), partition.size()}, partition);
}

std::vector<float> normalised(std::span<const double> populations, std::span<const double> partition_functions) {
  const double total = std::inner_product(populations.begin(), populations.end(), partition_functions.begin(), 0.0);
  std::vector<float> shares(populations.size());
  std::ranges::transform(populations, shares.begin(), [total](double population) {
    return static_cast<float>(std::max(population / total, least_population));
  });
  return shares;
}

}  // namespace affray::nlte

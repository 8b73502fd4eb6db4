#include "splitting/lambda_star.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace affray::affine {
namespace {

/// The extinction under the lines of one vector of bins, where light diffuses most easily.
float window_extinction(const SpectralGas& spectral, std::size_t node, std::size_t vector) {
  float transparency = 0;
  for (std::size_t m = vector * widest_vector; m < (vector + 1) * widest_vector; ++m) {
    transparency += 1 / (spectral.absorption[node][m] + spectral.scattering[node][m] + 1e-15F);
  }
  return widest_vector / transparency;
}

/// Vectors of bins whose extinctions are within about a factor of two share a group.
std::vector<std::size_t> group_vectors(const SpectralGas& spectral) {
  std::vector<double> levels(spectral.bins.count / widest_vector);
  const std::size_t nodes = spectral.absorption.rows();
  for (std::size_t vector = 0; vector < levels.size(); ++vector) {
    double samples = 1e-9;
    for (std::size_t node = 0; node < nodes; node += 1 + nodes / 3000) {
      if (spectral.scattering[node][vector * widest_vector] > 0) {
        levels[vector] += std::log2(window_extinction(spectral, node, vector));
        samples += 1;
      }
    }
    levels[vector] /= samples;
  }
  const auto [lowest, highest] = std::minmax_element(levels.begin(), levels.end());
  const double spacing = std::max(1.0, 1.001 * (*highest - *lowest) / most_continuum_groups);
  std::map<int, std::size_t> groups;
  std::vector<std::size_t> group_of_vector;
  group_of_vector.reserve(levels.size());
  for (const double level : levels) {
    group_of_vector.push_back(
        groups.emplace(static_cast<int>((level - *lowest) / spacing), groups.size()).first->second);
  }
  return group_of_vector;
}

/// The geometric mean over the group's vectors, for each node.
Table group_extinction(const SpectralGas& spectral, const std::vector<std::size_t>& group_of_vector,
                       std::size_t group) {
  const auto members = static_cast<float>(std::count(group_of_vector.begin(), group_of_vector.end(), group));
  Table mean(spectral.absorption.rows(), 1);
  for (std::size_t node = 0; node < mean.rows(); ++node) {
    float logarithms = 0;
    for (std::size_t vector = 0; vector < group_of_vector.size(); ++vector) {
      logarithms += group_of_vector[vector] == group ? std::log(window_extinction(spectral, node, vector)) : 0;
    }
    mean[node][0] = std::exp(logarithms / members);
  }
  return mean;
}

}  // namespace

SplittingEquations continuum_equations(const Gas& gas, const SpectralGas& spectral, LambdaOperator& lambda) {
  const std::size_t nodes = gas.grid.size();
  SplittingEquations equations{
      {}, group_vectors(spectral), spectral.scattering, spectral.extinction({0, spectral.bins.count}), {}, {}};
  const std::size_t groups = 1 + *std::max_element(equations.group_of_vector.begin(), equations.group_of_vector.end());
  const std::vector<float> ones(widest_vector, 1);
  const std::vector<float> mean(widest_vector, 1.0F / widest_vector);
  for (std::size_t group = 0; group < groups; ++group) {
    const Table strength = group_extinction(spectral, equations.group_of_vector, group);
    Table extinction(nodes, widest_vector);
    for (std::size_t node = 0; node < nodes; ++node) {
      std::fill_n(extinction[node], widest_vector, strength[node][0]);
    }
    equations.responses.push_back(lambda.neighbour_response(extinction, strength, ones, mean, true));
  }
  for (std::size_t node = 0; node < nodes; ++node) {
    const float clearest = *std::min_element(equations.loss[node], equations.loss[node] + spectral.bins.count);
    equations.redshift.push_back(trapped_redshift(gas, spectral, node, clearest));
    for (std::size_t m = 0; m < spectral.bins.count; ++m) {
      const float total = equations.loss[node][m];
      float& albedo = equations.albedo[node][m];
      const bool active = total > 0 && lambda.reaches(node);
      equations.loss[node][m] = active ? std::max(total - albedo, spectral.absorption[node][m]) / total : 1;
      albedo = active ? albedo / total : 0;
    }
    equations.scatters.push_back(
        *std::max_element(equations.albedo[node], equations.albedo[node] + spectral.bins.count) > 0);
  }
  return equations;
}

SplittingEquations line_equations(const SpectralGas& spectral, const BinnedLine& line, LambdaOperator& lambda) {
  const Table extinction = spectral.extinction(line.span);
  const std::size_t nodes = extinction.rows();
  SplittingEquations equations{{}, {0}, Table(nodes, 1), Table(nodes, 1), {}, {}};
  equations.responses.push_back(
      lambda.neighbour_response(extinction, line.strength, line.emitting, line.receiving, false));
  for (std::size_t node = 0; node < nodes; ++node) {
    // The share of the profile's absorptions that go to other opacities.
    double elsewhere = 0;
    for (std::size_t m = 0; m < line.span.count; ++m) {
      if (line.absorbing[m] > 0) {
        const float own = line.strength[node][0] * line.absorbing[m];
        const double fraction = own > 0 ? std::max(0.0F, extinction[node][m] - own) / extinction[node][m] : 1;
        elsewhere += fraction * line.receiving[m] * line.emitting[m] / line.absorbing[m];
      }
    }
    const bool active = lambda.reaches(node) && line.strength[node][0] > 0;
    equations.scatters.push_back(active);
    equations.albedo[node][0] = active ? static_cast<float>(1 - line.epsilon) : 0;
    equations.loss[node][0] = active ? static_cast<float>(line.epsilon + (1 - line.epsilon) * elsewhere) : 1;
  }
  return equations;
}

}  // namespace affray::affine

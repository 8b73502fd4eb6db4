#include "radial_grid.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "affray/physics.hpp"

namespace affray::cmf1d {
namespace {

constexpr std::size_t most_default_points = 257;
constexpr std::size_t most_jumps = 64;
/// The first and the last shell are slivers with their nodes on the boundaries, of this share of the next shell.
constexpr double sliver = 1.0 / 16;

/// The number of shells that accuracy asks for below a radius, up to a constant.
class ShellDemand {
 public:
  ShellDemand(const ModelInfo& model, const DepthScale& depth)
      : depth_(depth),
        inner_(model.core_radius),
        outer_(model.gas_radius),
        surface_depth_(depth.mean_depth_at(outer_)),
        total_depth_(depth.mean_depth_at(inner_) - surface_depth_),
        // Where the flow is too slow to desaturate a line, its source function varies far above the photosphere.
        skin_weight_(outer_ / model.time < 1000 * cgs::kilometre ? 5 : 1.5) {}

  double operator()(double radius) const {
    const double height = (radius - inner_) / (outer_ - inner_);
    // Without a grey estimate, the gas may still be thick in its lines.
    const double total = total_depth_ > 0 ? total_depth_ : 100;
    const double tau = total_depth_ > 0 ? std::clamp(depth_.mean_depth_at(radius) - surface_depth_, 0.0, total)
                                        : total * std::max(1 - height, 0.0);
    const double thin = std::min(total, 1.0);
    double shells = 40 * height - 5 * std::log(tau + 1e-2 * thin) - skin_weight_ * std::log(tau + 1e-6 * thin);
    if (inner_ > 0) {
      shells += 10 * std::log(radius / inner_) + 2 * std::log(total - tau + 0.03 * thin);
    }
    return shells;
  }

  /// The radius between two others at which the demand has covered a `share` of the way.
  double between(double low, double high, double share) const {
    const double target = std::lerp((*this)(low), (*this)(high), share);
    for (int i = 0; i < 60; ++i) {
      const double middle = (low + high) / 2;
      ((*this)(middle) < target ? low : high) = middle;
    }
    return high;
  }

 private:
  const DepthScale& depth_;
  double inner_;
  double outer_;
  double surface_depth_;
  double total_depth_;
  double skin_weight_;
};

std::vector<double> fixed_radii(const ModelInfo& model, const Grid& proposed, bool with_proposed) {
  std::vector<double> radii;
  if (with_proposed && proposed.coordinates == Coordinates::spherical) {
    radii = proposed.axes[0].nodes;
  }
  if (model.radial_edges.size() <= most_jumps) {
    radii.insert(radii.end(), model.radial_edges.begin(), model.radial_edges.end());
  }
  const auto close = [](double a, double b) { return b - a <= 1e-12 * b; };
  std::erase_if(radii, [&](double r) { return close(model.core_radius, r) || close(r, model.gas_radius); });
  radii.push_back(model.core_radius);
  radii.push_back(model.gas_radius);
  std::ranges::sort(radii);
  radii.erase(std::unique(radii.begin(), radii.end(), close), radii.end());
  return radii;
}

/// Gives every interval one shell, and each further one to the interval whose shells are coarsest.
std::vector<std::size_t> share_out(const std::vector<double>& demands, std::size_t shells) {
  std::vector<std::size_t> counts(demands.size(), 1);
  for (std::size_t given = counts.size(); given < shells; ++given) {
    std::size_t coarsest = 0;
    for (std::size_t i = 1; i < counts.size(); ++i) {
      coarsest = demands[i] * counts[coarsest] > demands[coarsest] * counts[i] ? i : coarsest;
    }
    ++counts[coarsest];
  }
  return counts;
}

Axis axis_with_slivers(std::vector<double> edges) {
  edges.insert(edges.begin() + 1, std::lerp(edges[0], edges[1], sliver));
  edges.insert(edges.end() - 1, std::lerp(edges.back(), edges[edges.size() - 2], sliver));
  Axis axis{{edges.front()}, edges};
  for (std::size_t k = 1; k + 2 < edges.size(); ++k) {
    // The centre of the shell's volume.
    const double middle = (edges[k] + edges[k + 1]) / 2;
    const double half = (edges[k + 1] - edges[k]) / 2;
    axis.nodes.push_back(middle + 2 * middle * half * half / (3 * middle * middle + half * half));
  }
  axis.nodes.push_back(edges.back());
  return axis;
}

}  // namespace

Grid radial_grid(const ModelInfo& model, const DepthScale& depth, const Grid& proposed,
                 std::optional<std::size_t> points) {
  constexpr std::size_t slivers = 2;
  const ShellDemand demand(model, depth);
  std::vector<double> fixed = fixed_radii(model, proposed, true);
  // With few points, fixed radii would leave too few to follow the gas.
  if (points && fixed.size() > *points / 2) {
    fixed = fixed_radii(model, proposed, false);
  }
  if (points && fixed.size() > *points / 2) {
    fixed = {model.core_radius, model.gas_radius};
  }
  std::vector<double> demands;
  std::size_t wanted = 0;
  for (std::size_t i = 1; i < fixed.size(); ++i) {
    demands.push_back(demand(fixed[i]) - demand(fixed[i - 1]));
    wanted += static_cast<std::size_t>(std::max(1.0, std::ceil(demands.back())));
  }
  // A geometry that is already fine must not use up the shells that the gas needs elsewhere.
  const std::size_t limit = std::max(most_default_points - slivers, fixed.size() * 3 / 2);
  const std::vector<std::size_t> counts = share_out(demands, points ? *points - slivers : std::min(wanted, limit));
  std::vector<double> edges{fixed.front()};
  for (std::size_t i = 0; i < counts.size(); ++i) {
    for (std::size_t part = 1; part <= counts[i]; ++part) {
      // However sharply the depth jumps, shells stay wide enough for double precision.
      const double least = std::min(1e-12 * fixed[i + 1], (fixed[i + 1] - fixed[i]) / (2 * counts[i]));
      const double edge =
          std::max(demand.between(fixed[i], fixed[i + 1], 1.0 * part / counts[i]), edges.back() + least);
      edges.push_back(part == counts[i] ? fixed[i + 1] : std::min(edge, fixed[i + 1] - (counts[i] - part) * least));
    }
  }
  return {Coordinates::spherical, {axis_with_slivers(edges), Axis::centred(0, pi, 1), Axis::centred(0, 2 * pi, 1)}};
}

}  // namespace affray::cmf1d

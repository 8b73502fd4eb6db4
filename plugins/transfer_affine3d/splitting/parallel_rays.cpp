#include <algorithm>
#include <cmath>
#include <limits>

#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "common/quadrature.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {
namespace {

/// Where the rays of one direction pierce the grid's midplane, along one of its axes.
struct RayRow {
  RayRow(const std::vector<double>& planes, double shear, double depth, double phase) {
    double widest = 0;
    spacing = std::numeric_limits<double>::infinity();
    for (std::size_t i = 1; i < planes.size(); ++i) {
      spacing = std::min(spacing, planes[i] - planes[i - 1]);
      widest = std::max(widest, planes[i] - planes[i - 1]);
    }
    const double overhang = std::abs(shear) * depth;
    first = planes.front() - overhang + phase * spacing;
    count = static_cast<std::size_t>((planes.back() + overhang - first) / spacing) + 1;
    apart = static_cast<std::size_t>(std::ceil(4 * widest / spacing));
  }

  double first;
  double spacing;
  std::size_t count;
  /// Rays that have this many others between them share no node.
  std::size_t apart;
};

/// Spaced like the nodes of the planes that they cross, the rays give every node the same weight.
class ParallelRays final : public RaySet {
 public:
  ParallelRays(const Gas& gas, const RayRule& rule, std::size_t directions)
      : gas_(gas), rule_(rule), tracer_(gas, rule), pair_count_(directions / 2) {}

  void run(const Sweep& sweep, const Ranks& ranks) const override {
    if (pairs_.empty()) {
      pairs_ = opposite_pairs(pair_count_);
    }
    const auto data = [](const Table* table) { return table != nullptr ? (*table)[0] : nullptr; };
    const RayFields fields{data(sweep.extinction), data(sweep.emissivity), data(sweep.strength), (*sweep.out)[0],
                           sweep.extinction != nullptr ? sweep.extinction->width() : 0};
    for (std::size_t pair = ranks.index(); pair < pairs_.size(); pair += ranks.count()) {
      run_direction(pair, sweep, fields);
    }
  }

  double waypoints() const override {
    constexpr double radius_of_equal_volume = 1.24;  // (6/π)^⅓, over half the side of a cube
    const double radius = std::min(gas_reach(gas_), radius_of_equal_volume * tracer_.planes(0).back());
    const double spacing = RayRow(tracer_.planes(0), 0, 0, 0).spacing;
    const double shift_steps = 1.2 * spacing * rule_.beta_per_radius / (rule_.bin_width * rule_.longest_shift);
    return static_cast<double>(2 * pair_count_) * (4 * pi / 3) * std::pow(radius / spacing, 3) * rule_.refinement *
           std::ceil(shift_steps / rule_.refinement + 1e-9);
  }

  double bytes(std::size_t /*width*/) const override { return 0; }

 private:
  void run_direction(std::size_t pair, const Sweep& sweep, const RayFields& fields) const {
    const Vec3& direction = pairs_[pair].towards;
    const std::size_t along = tracer_.steepest_axis(direction);
    const std::size_t outer = along == 0 ? 1 : 0;
    const std::size_t inner = along == 2 ? 1 : 2;
    const std::vector<double>& planes = tracer_.planes(along);
    const auto row_along = [&](std::size_t axis, double stride) {
      return RayRow(tracer_.planes(axis), direction[axis] / direction[along], (planes.back() - planes.front()) / 2,
                    std::fmod(stride * static_cast<double>(pair + 1), 1));
    };
    // The reciprocals of the plastic number and of its square spread the phases evenly over a cell.
    const RayRow rows = row_along(outer, 0.7548776662);
    const RayRow columns = row_along(inner, 0.5698402910);
    const auto weight = static_cast<float>(pairs_[pair].weight * std::abs(direction[along]) * rows.spacing *
                                           columns.spacing / (rule_.unit * rule_.unit));
    // Even strips and then odd ones, so that no two threads write to one node.
    for (std::size_t parity = 0; parity < 2; ++parity) {
      parallel_for(rows.count / (2 * rows.apart) + 1, [&](std::size_t strip, std::size_t thread) {
        Ray ray;
        const std::size_t first = (2 * strip + parity) * rows.apart;
        for (std::size_t column = 0; column < columns.count; ++column) {
          for (std::size_t row = first; row < std::min(first + rows.apart, rows.count); ++row) {
            std::array<double, 3> at{};
            at[along] = (planes.front() + planes.back()) / 2;
            at[outer] = rows.first + rows.spacing * static_cast<double>(row);
            at[inner] = columns.first + columns.spacing * static_cast<double>(column);
            const Vec3 point{at[0], at[1], at[2]};
            const Vec3 closest = point - dot(point, direction) * direction;
            // The core cuts a line in two.
            for (int half = 0; half < (norm(closest) < gas_.model.core_radius ? 2 : 1); ++half) {
              tracer_.trace(closest, (half == 0 ? 1 : -1) * direction, std::numeric_limits<double>::infinity(), 0, ray);
              if (!ray.points.empty()) {
                sweep.visit({ray, fields, weight, ray.core_outwards, thread});
              }
            }
          }
        }
      });
    }
  }

  const Gas& gas_;
  RayRule rule_;
  GridTracer tracer_;
  std::size_t pair_count_;
  /// Found at the first sweep: thousands take seconds, which a forecast must not.
  mutable std::vector<Direction> pairs_;
};

}  // namespace

std::unique_ptr<RaySet> parallel_rays(const Gas& gas, const RayRule& rule, std::size_t directions) {
  return std::make_unique<ParallelRays>(gas, rule, directions);
}

}  // namespace affray::affine

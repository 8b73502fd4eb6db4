#include "splitting/ray.hpp"

#include <algorithm>
#include <cmath>

#include "common/kinematics.hpp"

namespace affray::affine {
namespace {

void append_steps(double to, double steps, std::vector<double>& stops) {
  const double from = stops.back();
  for (int step = 1; step < steps; ++step) {
    stops.push_back(from + (to - from) * step / std::ceil(steps));
  }
  stops.push_back(to);
}

}  // namespace

std::vector<double> shell_stops(const std::vector<double>& radii, double p, double from, double to, double widest_angle,
                                const RayRule& rule) {
  std::vector<double> crossings = {0};
  for (auto radius = std::upper_bound(radii.begin(), radii.end(), p); radius != radii.end(); ++radius) {
    crossings.push_back(std::sqrt((*radius - p) * (*radius + p)));
    crossings.push_back(-crossings.back());
  }
  const double margin = 1e-12 * radii.back();
  std::erase_if(crossings, [&](double s) { return s <= from + margin || s >= to - margin; });
  std::sort(crossings.begin(), crossings.end());
  crossings.push_back(to);

  // A step takes the gas as linear along it, but near the tangent point the radius is not.
  const double allowed_sag = 0.07 / (rule.refinement * rule.refinement);
  std::vector<double> stops = {from};
  for (const double next : crossings) {
    const double last = stops.back();
    const double radius = std::hypot(p, (last + next) / 2);
    const std::size_t shell = bracket_clamped(radii, radius).lower;
    const double sag = (next - last) * (next - last) * p * p / (8 * radius * radius * radius);
    const double angle = p > 0 ? std::atan(next / p) - std::atan(last / p) : 0;
    append_steps(next,
                 std::max(std::sqrt(sag / (allowed_sag * (radii[shell + 1] - radii[shell]))), angle / widest_angle),
                 stops);
  }
  return stops;
}

void place_waypoints(const std::vector<double>& stops, double p, const RayRule& rule, double observed_shift,
                     const std::function<Stencil(double)>& stencil_at_distance, Ray& ray) {
  const double p_squared = p * p * rule.beta_per_radius * rule.beta_per_radius;
  const auto moving_at = [&](double s) {
    Waypoint point;
    for (std::size_t sense = 0; sense < 2; ++sense) {
      const double doppler = doppler_factor((sense == 0 ? s : -s) * rule.beta_per_radius, p_squared);
      point.doppler[sense] = static_cast<float>(doppler);
      point.shift[sense] = static_cast<float>((-std::log(doppler) - observed_shift) / rule.bin_width);
    }
    return point;
  };
  ray.points.clear();
  double last = stops.front();
  const auto add = [&](Waypoint point, double s) {
    point.stencil = stencil_at_distance(s);
    point.length = static_cast<float>((s - last) / rule.unit);
    ray.points.push_back(point);
    last = s;
  };
  add(moving_at(last), last);
  for (std::size_t stop = 1; stop < stops.size(); ++stop) {
    const Waypoint next = moving_at(stops[stop]);
    // The remaining steps are counted afresh each time, since near c the shift is far from linear.
    while (true) {
      const auto& shift = ray.points.back().shift;
      const double steps = std::ceil(std::max(std::abs(next.shift[0] - shift[0]), std::abs(next.shift[1] - shift[1])) /
                                     rule.longest_shift);
      if (steps <= 1) {
        break;
      }
      const double s = last + (stops[stop] - last) / steps;
      add(moving_at(s), s);
    }
    add(next, stops[stop]);
  }
}

GridTracer::GridTracer(const Gas& gas, const RayRule& rule) : gas_(gas), rule_(rule), reach_(gas_reach(gas)) {
  if (gas.grid.coordinates == Coordinates::cartesian) {
    for (std::size_t axis = 0; axis < 3; ++axis) {
      planes_[axis] = with_vacuum_nodes(gas.grid.axes[axis]);
    }
    // Interpolation must not carry gas out to the speed of light.
    const double fastest = std::min(gas.model.gas_radius, reach_) * gas.beta_per_radius();
    reach_ = fastest > 0 ? std::min(reach_, (1 + fastest) / 2 / gas.beta_per_radius()) : reach_;
  }
}

std::size_t GridTracer::steepest_axis(const Vec3& direction) const {
  const auto crossings = [&](std::size_t axis) {
    return std::abs(direction[axis]) * static_cast<double>(planes_[axis].size() - 1) /
           (planes_[axis].back() - planes_[axis].front());
  };
  const std::size_t axis = crossings(0) > crossings(1) ? 0 : 1;
  return crossings(axis) > crossings(2) ? axis : 2;
}

std::vector<double> GridTracer::plane_stops(const Vec3& closest, const Vec3& direction, double from, double to) const {
  const std::size_t axis = steepest_axis(direction);
  const std::vector<double>& planes = planes_[axis];
  const double margin = 1e-9 * reach_;
  std::vector<double> stops = {from};
  for (std::size_t i = 0; i < planes.size(); ++i) {
    const double s = (planes[direction[axis] > 0 ? i : planes.size() - 1 - i] - closest[axis]) / direction[axis];
    if (s > from + margin && s < to - margin) {
      append_steps(s, rule_.refinement, stops);
    }
  }
  append_steps(to, rule_.refinement, stops);
  return stops;
}

void GridTracer::trace(const Vec3& closest, const Vec3& direction, double end, double observed_shift, Ray& ray) const {
  const Grid& grid = gas_.grid;
  const bool cartesian = grid.coordinates == Coordinates::cartesian;
  const double p = norm(closest);
  const auto half_chord = [&](double radius) { return std::sqrt(std::max(0.0, (radius - p) * (radius + p))); };
  double from = -half_chord(reach_);
  double to = std::min(end, half_chord(reach_));
  for (std::size_t axis = 0; cartesian && axis < 3; ++axis) {
    const double speed = std::abs(direction[axis]) > 1e-12 ? direction[axis] : 1e-12;
    const double low = (planes_[axis].front() - closest[axis]) / speed;
    const double high = (planes_[axis].back() - closest[axis]) / speed;
    from = std::max(from, std::min(low, high));
    to = std::min(to, std::max(low, high));
  }
  const double core = gas_.model.core_radius;
  ray.from_core = p < core && end > 0;
  ray.points.clear();
  if (ray.from_core) {
    from = half_chord(core);
    to = std::max(to, from + 1e-9 * core);
    ray.core_outwards = closest + from * direction;
    ray.core_mu = comoving_cosine(from / core, core * gas_.beta_per_radius());
  } else if (p < core) {
    to = std::min(to, -half_chord(core));
  }
  if (from >= to) {
    return;
  }
  const double widest_angle = 2 * pi / static_cast<double>(std::max(2 * grid.axes[1].size(), grid.axes[2].size()));
  place_waypoints(
      cartesian ? plane_stops(closest, direction, from, to)
                : shell_stops(grid.axes[0].nodes, p, from, to, widest_angle, rule_),
      p, rule_, observed_shift, [&](double s) { return stencil_at(grid, closest + s * direction); }, ray);
}

}  // namespace affray::affine

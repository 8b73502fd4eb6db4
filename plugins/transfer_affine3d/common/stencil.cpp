#include "common/stencil.hpp"

#include <algorithm>
#include <cmath>

#include "affray/physics.hpp"

namespace affray::affine {
namespace {

double vacuum_below(const Axis& axis) { return 2 * axis.edges.front() - axis.nodes.front(); }
double vacuum_above(const Axis& axis) { return 2 * axis.edges.back() - axis.nodes.back(); }

double fraction_between(double value, double from, double to) {
  return to > from ? std::clamp((value - from) / (to - from), 0.0, 1.0) : 1;
}

Bracket bracket_fading(const Axis& axis, double value) {
  if (value < axis.nodes.front()) {
    return {-1, fraction_between(value, vacuum_below(axis), axis.nodes.front())};
  }
  if (value > axis.nodes.back()) {
    return {static_cast<int>(axis.size()) - 1, fraction_between(value, axis.nodes.back(), vacuum_above(axis))};
  }
  return bracket_clamped(axis.nodes, value);
}

Bracket bracket_periodic(const std::vector<double>& nodes, double angle) {
  const double turned = angle < nodes.front() ? angle + 2 * pi : angle;
  if (turned > nodes.back() && nodes.size() > 1) {
    return {static_cast<int>(nodes.size()) - 1, fraction_between(turned, nodes.back(), nodes.front() + 2 * pi)};
  }
  return bracket_clamped(nodes, turned);
}

}  // namespace

Bracket bracket_clamped(const std::vector<double>& nodes, double value) {
  if (nodes.size() == 1) {
    return {};
  }
  const auto above = std::upper_bound(nodes.begin() + 1, nodes.end() - 1, value);
  return {static_cast<int>(above - nodes.begin()) - 1, fraction_between(value, *(above - 1), *above)};
}

Stencil make_stencil(const std::array<Bracket, 3>& brackets, const std::array<std::size_t, 3>& shape, bool periodic) {
  // Points are placed on planes and shells of nodes, which rounding must not turn into twice as many taps.
  constexpr double negligible = 1e-7;
  struct Tap {
    std::uint32_t index;
    std::uint8_t upper;
    float weight;
  };
  std::array<std::array<Tap, 2>, 3> taps{};
  std::array<int, 3> counts{};
  Stencil stencil;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    const auto size = static_cast<int>(shape[axis]);
    stencil.corner[axis] = static_cast<std::int16_t>(brackets[axis].lower);
    for (int upper = 0; upper < 2; ++upper) {
      const double weight = upper == 0 ? 1 - brackets[axis].fraction : brackets[axis].fraction;
      const int unwrapped = brackets[axis].lower + upper;
      const int index = periodic && axis == 2 && unwrapped == size ? 0 : unwrapped;
      if (weight > negligible && index >= 0 && index < size) {
        taps[axis][counts[axis]++] = {static_cast<std::uint32_t>(index), static_cast<std::uint8_t>(upper << axis),
                                      static_cast<float>(weight)};
      }
    }
  }
  for (int i = 0; i < counts[0]; ++i) {
    for (int j = 0; j < counts[1]; ++j) {
      for (int k = 0; k < counts[2]; ++k, ++stencil.count) {
        const Tap &a = taps[0][i], &b = taps[1][j], &c = taps[2][k];
        stencil.upper[stencil.count] = a.upper | b.upper | c.upper;
        stencil.node[stencil.count] = static_cast<std::uint32_t>((a.index * shape[1] + b.index) * shape[2] + c.index);
        stencil.weight[stencil.count] = a.weight * b.weight * c.weight;
      }
    }
  }
  return stencil;
}

Stencil stencil_at(const Grid& grid, const Vec3& position) {
  const auto& [first, second, third] = grid.axes;
  const std::array<std::size_t, 3> shape = {first.size(), second.size(), third.size()};
  if (grid.coordinates == Coordinates::cartesian) {
    return make_stencil(
        {bracket_fading(first, position.x), bracket_fading(second, position.y), bracket_fading(third, position.z)},
        shape, false);
  }
  const double theta = std::atan2(std::sqrt(position.x * position.x + position.y * position.y), position.z);
  return make_stencil({bracket_clamped(first.nodes, norm(position)), bracket_clamped(second.nodes, theta),
                       bracket_periodic(third.nodes, std::atan2(position.y, position.x))},
                      shape, true);
}

std::vector<double> with_vacuum_nodes(const Axis& axis) {
  std::vector<double> nodes(axis.size() + 2);
  std::copy(axis.nodes.begin(), axis.nodes.end(), nodes.begin() + 1);
  nodes.front() = vacuum_below(axis);
  nodes.back() = vacuum_above(axis);
  return nodes;
}

}  // namespace affray::affine

#include "grid/cell_integrator.hpp"

#include <algorithm>

namespace affray {
namespace {

/// The share of a species' mass that may be in doubt in one piece. The errors of the pieces mostly cancel.
constexpr double doubtful_share = 1e-4;
/// A piece that is partly vacuum is halved down to this share of its cell.
constexpr double surface_piece_share = 0.02;
/// Of the gas radius.
constexpr double shortest_side = 1e-3;
/// How far the outer points of a stencil reach towards the corners.
constexpr double reach = 0.98;
/// Keeps samples clear of the surfaces of the core and of the gas.
constexpr double margin = 1e-12;

/// Small enough for a first sampling to notice the model's features.
double longest_side_for(const ModelInfo& model) {
  const double cell = model.cells_per_side > 0 ? 2 * model.outer_radius / model.cells_per_side : model.outer_radius;
  return std::clamp(cell, model.outer_radius / 32, model.outer_radius / 12);
}

}  // namespace

std::vector<double> survey_masses(const Model& model) {
  const ModelInfo& info = model.info();
  const std::size_t count = info.cells_per_side > 0 ? info.cells_per_side : 40;
  const std::vector<double> axis = Axis::centred(-info.outer_radius, info.outer_radius, count).nodes;
  const double volume = std::pow(2 * info.outer_radius / count, 3);
  std::vector<double> masses(info.species.size() + 1);
  ModelSampler sampler(model);
  std::vector<Vec3> row;
  for (std::size_t i = 0; i < count * count; ++i) {
    row.clear();
    for (const double z : axis) {
      const Vec3 position{axis[i / count], axis[i % count], z};
      if (norm(position) >= info.core_radius && norm(position) < info.gas_radius) {
        row.push_back(position);
      }
    }
    for (const GasState& gas : sampler.sample(row)) {
      masses.back() += gas.density * volume;
      for (std::size_t s = 0; s < gas.mass_fraction.size(); ++s) {
        masses[s] += gas.density * volume * gas.mass_fraction[s];
      }
    }
  }
  return masses;
}

CellIntegrator::CellIntegrator(const Model& model, Coordinates coordinates, std::span<const double> masses)
    : info_(model.info()),
      coordinates_(coordinates),
      masses_(masses),
      pieces_are_uniform_(coordinates == Coordinates::cartesian && info_.cells_per_side > 0),
      longest_side_(longest_side_for(info_)),
      sampler_(model),
      mean_(info_.species.size()) {
  if (pieces_are_uniform_) {
    jumps_.fill(Axis::centred(-info_.outer_radius, info_.outer_radius, info_.cells_per_side).edges);
  } else if (coordinates == Coordinates::spherical) {
    jumps_[0] = info_.radial_edges;
  }
}

const GasMean& CellIntegrator::integrate(const Box& cell) {
  mean_.clear();
  cell_volume_ = box_volume(cell, coordinates_);
  Box box = cell;
  if (coordinates_ == Coordinates::spherical) {
    box.low[0] = std::clamp(box.low[0], info_.core_radius, info_.gas_radius);
    box.high[0] = std::clamp(box.high[0], info_.core_radius, info_.gas_radius);
  }
  add_pieces(box, 0);
  return mean_;
}

void CellIntegrator::add_pieces(const Box& box, std::size_t axis) {
  if (axis == 3) {
    pieces_are_uniform_ ? add_uniform(box) : add_adaptively(box);
    return;
  }
  const double sliver = 1e-9 * box.width(axis);
  Box piece = box;
  for (auto jump = std::ranges::upper_bound(jumps_[axis], box.low[axis] + sliver);
       jump != jumps_[axis].end() && *jump < box.high[axis] - sliver; ++jump) {
    piece.high[axis] = *jump;
    add_pieces(piece, axis + 1);
    piece.low[axis] = *jump;
  }
  piece.high[axis] = box.high[axis];
  add_pieces(piece, axis + 1);
}

void CellIntegrator::add_uniform(const Box& box) {
  const double volume = gas_volume(box);
  if (volume <= 0) {
    return;
  }
  // Any point of the piece will do that lies in the gas: search the line from its nearest to its furthest point.
  Vec3 inner = nearest_point(box);
  Vec3 outer = furthest_point(box);
  Vec3 point{box.middle(0), box.middle(1), box.middle(2)};
  for (int step = 0; step < 60 && (norm(point) < info_.core_radius || norm(point) >= info_.gas_radius); ++step) {
    (norm(point) < info_.core_radius ? inner : outer) = point;
    point = 0.5 * (inner + outer);
  }
  mean_.add(sampler_.sample({&point, 1}).front(), volume);
}

void CellIntegrator::add_adaptively(const Box& box) {
  const double volume = gas_volume(box);
  if (volume <= 0) {
    return;
  }
  const auto sides = side_lengths(box);
  const double longest = std::ranges::max(sides);
  if (longest <= longest_side_) {
    const Stencil points = stencil(box);
    const auto samples = sampler_.sample(points.positions);
    if (longest < shortest_side * info_.gas_radius || is_resolved(samples, volume)) {
      for (std::size_t i = 0; i < samples.size(); ++i) {
        mean_.add(samples[i], points.shares[i] * volume);
      }
      return;
    }
  }
  add_halves(box, sides);
}

void CellIntegrator::add_halves(const Box& box, const std::array<double, 3>& sides) {
  std::array<Box, 8> parts{box};
  std::size_t count = 1;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    if (sides[axis] > 0.6 * std::ranges::max(sides)) {
      for (std::size_t i = 0; i < count; ++i) {
        parts[count + i] = parts[i];
        parts[i].high[axis] = parts[count + i].low[axis] = box.middle(axis);
      }
      count *= 2;
    }
  }
  for (std::size_t i = 0; i < count; ++i) {
    add_adaptively(parts[i]);
  }
}

double CellIntegrator::gas_volume(const Box& box) const {
  if (coordinates_ == Coordinates::spherical) {
    return box_volume(box, coordinates_);
  }
  return volume_within(box, coordinates_, info_.gas_radius) - volume_within(box, coordinates_, info_.core_radius);
}

std::array<double, 3> CellIntegrator::side_lengths(const Box& box) const {
  if (coordinates_ == Coordinates::cartesian) {
    return {box.width(0), box.width(1), box.width(2)};
  }
  const double widest_sine = std::sin(std::clamp(pi / 2, box.low[1], box.high[1]));
  return {box.width(0), box.high[0] * box.width(1), box.high[0] * widest_sine * box.width(2)};
}

CellIntegrator::Stencil CellIntegrator::stencil(const Box& box) const {
  constexpr double corner_share = 1 / (24 * reach * reach);
  Stencil stencil;
  double total = 0;
  for (std::size_t i = 0; i < stencil.positions.size(); ++i) {
    const auto along = [&](std::size_t axis) {
      const double side = (i >> axis & 1) != 0 ? reach : -reach;
      return box.middle(axis) + (i < 8 ? side * box.width(axis) / 2 : 0);
    };
    Vec3 position{along(0), along(1), along(2)};
    double share = i < 8 ? corner_share : 1 - 8 * corner_share;
    if (coordinates_ == Coordinates::spherical) {
      share *= position.x * position.x * std::sin(position.y);
      position = position.x * unit_vector(position.y, position.z);
    } else if (const double radius = norm(position); radius > 0) {
      const double in_gas =
          std::min(std::max(radius, info_.core_radius * (1 + margin)), info_.gas_radius * (1 - margin));
      position = in_gas / radius * position;
    }
    stencil.positions[i] = position;
    stencil.shares[i] = share;
    total += share;
  }
  for (double& share : stencil.shares) {
    share /= total;
  }
  return stencil;
}

bool CellIntegrator::is_resolved(std::span<const GasState> samples, double volume) const {
  const GasState& centre = samples.back();
  for (const GasState& corner : samples.first(samples.size() - 1)) {
    if (corner.filled != centre.filled && volume > surface_piece_share * cell_volume_) {
      return false;
    }
    bool doubtful = std::abs(corner.density - centre.density) * volume > doubtful_share * masses_.back();
    for (std::size_t s = 0; s < centre.mass_fraction.size(); ++s) {
      const double change = corner.density * corner.mass_fraction[s] - centre.density * centre.mass_fraction[s];
      doubtful |= std::abs(change) * volume > doubtful_share * masses_[s];
    }
    if (doubtful) {
      return false;
    }
  }
  return true;
}

}  // namespace affray

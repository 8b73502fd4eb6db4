#include "grid/cell_integrator.hpp"

#include <algorithm>

namespace affray {
namespace {

/// The share of a species' mass that may be in doubt in one piece. The errors of the pieces mostly cancel.
constexpr double doubtful_share = 2e-4;
/// A piece that is partly vacuum is halved down to this share of its cell.
constexpr double surface_piece_share = 0.02;
/// Of the gas radius.
constexpr double shortest_side = 2e-4;

/// Whether some diagonal of the corner rule is far from linear in the density or in a mass fraction.
bool has_jump(std::span<const GasState> samples) {
  const auto bends = [](double a, double middle, double b) {
    const double bend = std::abs(a + b - 2 * middle);
    return bend > 0.5 * std::abs(a - b) && bend > 0.01 * middle;
  };
  const GasState& centre = samples.back();
  bool found = false;
  for (std::size_t corner = 0; corner < 4 && !found; ++corner) {
    const GasState& a = samples[corner];
    const GasState& b = samples[7 - corner];
    found = bends(a.density, centre.density, b.density);
    for (std::size_t s = 0; s < centre.mass_fraction.size() && !found; ++s) {
      found = bends(a.mass_fraction[s], centre.mass_fraction[s], b.mass_fraction[s]);
    }
  }
  return found;
}

}  // namespace

CellIntegrator::CellIntegrator(const Model& model, Coordinates coordinates, const MassSurvey* survey)
    : info_(model.info()), coordinates_(coordinates), survey_(survey), sampler_(model), mean_(info_.species.size()) {
  if (survey == nullptr) {
    jumps_.fill(Axis::centred(-info_.outer_radius, info_.outer_radius, info_.cells_per_side).edges);
  } else if (coordinates == Coordinates::spherical) {
    jumps_[0] = info_.radial_edges;
  }
}

const GasMean& CellIntegrator::integrate(const Box& cell, std::size_t seed) {
  random_.seed(std::hash<double>{}(seed + 0.5));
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
    survey_ == nullptr ? add_uniform(box) : add_adaptively(box);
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
  const double furthest = std::min(norm(furthest_point(box)), info_.gas_radius);
  const double nearest = std::max(norm(nearest_point(box)), info_.core_radius);
  double from = info_.core_radius;
  for (auto edge = std::ranges::upper_bound(info_.radial_edges, nearest);
       edge != info_.radial_edges.end() && *edge < furthest; ++edge) {
    add_uniform_between(box, from, *edge);
    from = *edge;
  }
  add_uniform_between(box, from, info_.gas_radius);
}

void CellIntegrator::add_uniform_between(const Box& box, double from, double to) {
  const double volume = volume_within(box, coordinates_, to) - volume_within(box, coordinates_, from);
  if (volume <= 0) {
    return;
  }
  // Any point of the piece will do that lies in the gas: search the line from its nearest to its furthest point.
  Vec3 inner = nearest_point(box);
  Vec3 outer = furthest_point(box);
  Vec3 point{box.middle(0), box.middle(1), box.middle(2)};
  for (int step = 0; step < 60 && (norm(point) < from || norm(point) >= to); ++step) {
    (norm(point) < from ? inner : outer) = point;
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
  if (longest > survey_->longest_sampling_length() || !try_to_add(box, volume, longest)) {
    add_halves(box, sides);
  }
}

bool CellIntegrator::try_to_add(const Box& box, double volume, double longest_side) {
  Cubature rule = Cubature::corners(box, coordinates_, info_);
  if (longest_side > survey_->sampling_length(rule.positions().back())) {
    return false;
  }
  const bool may_refuse = longest_side > shortest_side * info_.gas_radius;
  auto samples = sampler_.sample(rule.positions());
  if (may_refuse && !is_resolved(samples, volume)) {
    return false;
  }
  if (rule.is_cut() || has_jump(samples)) {
    const auto draw = [&] { return static_cast<double>(random_()) / std::minstd_rand::modulus; };
    rule = Cubature::lattice(box, coordinates_, info_, {draw(), draw(), draw()});
    samples = sampler_.sample(rule.positions());
    // These points lie up to twice as far from each other as the corners do from the centre.
    if (may_refuse && !is_resolved(samples, volume / 2)) {
      return false;
    }
  }
  for (std::size_t point = 0; point < samples.size(); ++point) {
    mean_.add(samples[point], rule.share(point) * volume);
  }
  return true;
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

bool CellIntegrator::is_resolved(std::span<const GasState> samples, double volume) const {
  const std::span<const double> masses = survey_->masses();
  const GasState& last = samples.back();
  for (const GasState& other : samples.first(samples.size() - 1)) {
    if (other.filled != last.filled && volume > surface_piece_share * cell_volume_) {
      return false;
    }
    bool doubtful = std::abs(other.density - last.density) * volume > doubtful_share * masses.back();
    for (std::size_t s = 0; s < last.mass_fraction.size(); ++s) {
      const double change = other.density * other.mass_fraction[s] - last.density * last.mass_fraction[s];
      doubtful |= std::abs(change) * volume > doubtful_share * masses[s];
    }
    if (doubtful) {
      return false;
    }
  }
  return true;
}

}  // namespace affray

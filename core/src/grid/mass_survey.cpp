#include "grid/mass_survey.hpp"

#include <algorithm>

#include "affray/grid.hpp"
#include "affray/physics.hpp"
#include "grid/radial_intervals.hpp"

namespace affray {
namespace {

constexpr std::size_t usual_side = 40;
/// A cell is rich if it holds this share of a species.
constexpr double rich_share = 5e-3;
constexpr double samplings_per_rich_cell = 5;

}  // namespace

template <class Visitor>
void MassSurvey::visit_cells(const Model& model, const Visitor& visit) const {
  const ModelInfo& info = model.info();
  const std::vector<double> axis = Axis::centred(-half_side_, half_side_, side_).nodes;
  const double volume = cell_width_ * cell_width_ * cell_width_;
  ModelSampler sampler(model);
  std::vector<double> masses(masses_.size());
  for (std::size_t cell = 0; cell < side_ * side_ * side_; ++cell) {
    const Vec3 position{axis[cell / side_ / side_], axis[cell / side_ % side_], axis[cell % side_]};
    if (norm(position) < info.core_radius || norm(position) >= info.gas_radius) {
      continue;
    }
    const GasState& gas = sampler.sample({&position, 1}).front();
    masses.back() = gas.density * volume;
    std::ranges::transform(gas.mass_fraction, masses.begin(), [&](float fraction) { return fraction * masses.back(); });
    visit(cell, masses);
  }
}

MassSurvey::MassSurvey(const Model& model)
    : side_(model.info().cells_per_side > 0 ? model.info().cells_per_side : usual_side),
      half_side_(model.info().outer_radius),
      cell_width_(2 * half_side_ / side_),
      usual_length_(half_side_ / 12),
      masses_(model.info().species.size() + 1),
      near_rich_cell_(side_ * side_ * side_) {
  visit_cells(model, [&](std::size_t /*cell*/, const std::vector<double>& masses) {
    std::ranges::transform(masses_, masses, masses_.begin(), std::plus{});
  });
  weigh_thin_shells(model);
  if (model.info().cells_per_side == 0) {
    return;
  }
  usual_length_ = std::clamp(cell_width_, half_side_ / 32, usual_length_);
  visit_cells(model, [&](std::size_t cell, const std::vector<double>& masses) {
    if (!std::ranges::equal(masses, masses_, [](double part, double whole) { return part <= rich_share * whole; })) {
      mark_surroundings(cell);
    }
  });
}

/// A species that lies only in a shell between the lattice's points would seem to have no mass, and so no doubt about
/// it would be small enough.
void MassSurvey::weigh_thin_shells(const Model& model) {
  constexpr std::size_t steps = 8;
  const std::vector<double>& edges = model.info().radial_edges;
  const std::vector<double> radii = radial_breaks(model.info(), 1, {});
  ModelSampler sampler(model);
  std::vector<double> found(masses_.size());
  for (std::size_t shell = 0; !edges.empty() && shell + 1 < radii.size(); ++shell) {
    const double volume = 4 * pi / 3 * (std::pow(radii[shell + 1], 3) - std::pow(radii[shell], 3)) / (steps * steps);
    for (std::size_t ray = 0; ray < steps * steps; ++ray) {
      const std::size_t row = ray / steps;
      const Vec3 direction = unit_vector(std::acos(1 - (2.0 * row + 1) / steps), 2 * pi * (ray % steps + 0.5) / steps);
      const Vec3 position = (radii[shell] + radii[shell + 1]) / 2 * direction;
      const GasState& gas = sampler.sample({&position, 1}).front();
      for (std::size_t s = 0; s < gas.mass_fraction.size(); ++s) {
        found[s] += gas.density * volume * gas.mass_fraction[s];
      }
    }
  }
  std::ranges::transform(masses_, found, masses_.begin(),
                         [](double seen, double thin) { return seen > 0 ? seen : thin; });
}

/// Far enough to hold the centre of any piece of the usual length that touches the cell.
void MassSurvey::mark_surroundings(std::size_t cell) {
  const auto reach = static_cast<std::size_t>(std::ceil(0.9 * usual_length_ / cell_width_));
  const auto first = [&](std::size_t index) { return index - std::min(index, reach); };
  const auto end = [&](std::size_t index) { return std::min(side_, index + reach + 1); };
  for (std::size_t i = first(cell / side_ / side_); i < end(cell / side_ / side_); ++i) {
    for (std::size_t j = first(cell / side_ % side_); j < end(cell / side_ % side_); ++j) {
      const auto row = near_rich_cell_.begin() + (i * side_ + j) * side_;
      std::fill(row + first(cell % side_), row + end(cell % side_), true);
    }
  }
}

double MassSurvey::sampling_length(const Vec3& position) const {
  const auto index = [&](double x) {
    return static_cast<std::size_t>(std::clamp((x + half_side_) / cell_width_, 0.0, side_ - 1.0));
  };
  const bool near_rich_cell =
      near_rich_cell_[(index(position.x) * side_ + index(position.y)) * side_ + index(position.z)];
  return near_rich_cell ? std::min(usual_length_, cell_width_ / samplings_per_rich_cell) : usual_length_;
}

}  // namespace affray

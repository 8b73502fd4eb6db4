#include "asymmetry.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "affray/physics.hpp"

namespace affray::cmf1d {
namespace {

constexpr std::size_t radii = 256;
constexpr std::size_t directions = 200;

/// Sums of r² times a quantity over the samples: all of it, and what departs from the spherical profile.
struct Misplaced {
  double total = 0;
  double departure = 0;

  double share() const { return total > 0 ? departure / total : 0; }
};

class Survey {
 public:
  explicit Survey(const Model& model)
      : info_(model.info()),
        step_((info_.gas_radius - info_.core_radius) / radii),
        density_(radii * directions),
        temperature_(density_.size()),
        mass_fraction_(density_.size() * info_.species.size()) {
    std::vector<Vec3> positions;
    for (std::size_t i = 0; i < density_.size(); ++i) {
      // A golden spiral, which turns on from one radius to the next.
      const double cosine = 1 - 2 * (i % directions + 0.5) / directions;
      positions.push_back(radius(i / directions) * unit_vector(std::acos(cosine), 2 * pi * std::numbers::phi * i));
    }
    model.sample(positions, {density_, temperature_, mass_fraction_});
  }

  double asymmetry() const {
    const Misplaced mass = judge([this](std::size_t i) { return density_[i]; });
    const Misplaced heat = judge([this](std::size_t i) { return density_[i] * temperature_[i]; });
    Misplaced composition{mass.total, 0};
    const std::size_t species = info_.species.size();
    for (std::size_t s = 0; s < species; ++s) {
      composition.departure +=
          judge([&](std::size_t i) { return density_[i] * mass_fraction_[i * species + s]; }).departure;
    }
    return std::max({mass.share(), heat.share(), composition.share()});
  }

 private:
  double radius(std::size_t index) const { return info_.core_radius + (index + 0.5) * step_; }

  /// A sample is in place if the mean profile has its value within one cell's width of its radius.
  template <class Quantity>
  Misplaced judge(const Quantity& quantity) const {
    std::vector<double> means(radii);
    for (std::size_t i = 0; i < density_.size(); ++i) {
      means[i / directions] += quantity(i) / directions;
    }
    const double cell = info_.cells_per_side > 0 ? 2 * info_.outer_radius / info_.cells_per_side : 0;
    const auto slack = static_cast<std::size_t>(std::ceil(cell / step_));
    Misplaced sums;
    for (std::size_t k = 0; k < radii; ++k) {
      const auto [low, high] =
          std::minmax_element(means.begin() + (k - std::min(k, slack)), means.begin() + std::min(k + slack + 1, radii));
      const double area = radius(k) * radius(k);
      for (std::size_t i = k * directions; i < (k + 1) * directions; ++i) {
        sums.total += area * quantity(i);
        sums.departure += area * std::abs(quantity(i) - std::clamp(quantity(i), *low, *high));
      }
    }
    return sums;
  }

  const ModelInfo& info_;
  double step_;
  std::vector<double> density_;
  std::vector<double> temperature_;
  std::vector<float> mass_fraction_;
};

}  // namespace

double asymmetry(const Model& model) { return model.info().spherical ? 0 : Survey(model).asymmetry(); }

}  // namespace affray::cmf1d

#include "asymmetry.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <vector>

#include "affray/physics.hpp"

namespace affray::cmf1d {
namespace {

constexpr std::size_t layers = 256;
constexpr std::size_t directions = 200;

/// Volume integrals of a quantity: all of it, and what departs from the spherical profile.
struct Misplaced {
  double total = 0;
  double departure = 0;

  double share() const { return total > 0 ? departure / total : 0; }
};

class Survey {
 public:
  explicit Survey(const Model& model)
      : info_(model.info()),
        step_((info_.gas_radius - info_.core_radius) / layers),
        cell_(info_.cells_per_side > 0 ? 2 * info_.outer_radius / info_.cells_per_side : 0),
        density_(layers * directions),
        temperature_(density_.size()),
        mass_fraction_(density_.size() * info_.species.size()) {
    std::vector<Vec3> positions;
    for (std::size_t i = 0; i < density_.size(); ++i) {
      // A golden spiral, which turns on from one layer to the next.
      const std::size_t layer = i / directions;
      const double radius = info_.core_radius + (layer + 0.5) * step_;
      const double cosine = 1 - 2 * (i % directions + 0.5) / directions;
      positions.push_back(radius * unit_vector(std::acos(cosine), 2 * pi * std::numbers::phi * i));
      volumes_.push_back(radius * radius);
      layer_of_.push_back(cell_ > 0 ? layer_of_cell(positions.back()) : layer);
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
          judge([&](std::size_t i) { return density_[i] * mass_fraction_[i * species + s]; }).departure / 2;
    }
    return std::max({mass.share(), heat.share(), composition.share()});
  }

 private:
  /// In a gridded model, a sample stands for the centre of its cell.
  std::size_t layer_of_cell(const Vec3& position) const {
    const auto centred = [this](double x) {
      return (std::floor((x + info_.outer_radius) / cell_) + 0.5) * cell_ - info_.outer_radius;
    };
    const double radius = norm({centred(position.x), centred(position.y), centred(position.z)});
    return static_cast<std::size_t>(std::clamp((radius - info_.core_radius) / step_, 0.0, layers - 1.0));
  }

  /// A sample is in place if the mean profile has its value within a quarter of a cell of its radius.
  template <class Quantity>
  Misplaced judge(const Quantity& quantity) const {
    std::vector<double> sums(layers);
    std::vector<double> counts(layers);
    for (std::size_t i = 0; i < density_.size(); ++i) {
      sums[layer_of_[i]] += quantity(i);
      ++counts[layer_of_[i]];
    }
    const auto slack = static_cast<std::size_t>(std::ceil(cell_ / (4 * step_)));
    std::vector<double> lowest(layers, std::numeric_limits<double>::infinity());
    std::vector<double> highest(layers);
    for (std::size_t k = 0; k < layers; ++k) {
      for (std::size_t near = k - std::min(k, slack); counts[k] > 0 && near < std::min(k + slack + 1, layers); ++near) {
        lowest[near] = std::min(lowest[near], sums[k] / counts[k]);
        highest[near] = std::max(highest[near], sums[k] / counts[k]);
      }
    }
    Misplaced misplaced;
    for (std::size_t i = 0; i < density_.size(); ++i) {
      const double value = quantity(i);
      misplaced.total += volumes_[i] * value;
      misplaced.departure += volumes_[i] * std::max({0.0, lowest[layer_of_[i]] - value, value - highest[layer_of_[i]]});
    }
    return misplaced;
  }

  const ModelInfo& info_;
  double step_;
  double cell_;
  std::vector<double> volumes_;
  std::vector<std::size_t> layer_of_;
  std::vector<double> density_;
  std::vector<double> temperature_;
  std::vector<float> mass_fraction_;
};

}  // namespace

double asymmetry(const Model& model) { return model.info().spherical ? 0 : Survey(model).asymmetry(); }

}  // namespace affray::cmf1d

#pragma once

#include <array>
#include <span>
#include <vector>

#include "affray/species.hpp"

namespace affray::toy_ia {

/// From the centre out.
enum Layer { stable_iron, nickel, silicon, oxygen, unburnt, layer_count };
using LayerShares = std::array<double, layer_count>;

/// The layers in the mass coordinate. They blend into each other without a change of their masses.
class Stratification {
 public:
  /// The shares of the total mass in the two inner layers. The other three divide the rest.
  Stratification(double stable_iron_share, double nickel_share);

  LayerShares at(double mass_coordinate) const;

 private:
  std::array<double, layer_count - 1> boundaries_;
};

/// What the layers are made of, at some time after the explosion.
class Composition {
 public:
  explicit Composition(double time);

  static std::vector<Species> species();
  /// Adds the mass fractions of species().
  void mix(const LayerShares& shares, std::span<float> mass_fraction) const;

 private:
  std::vector<LayerShares> fractions_;  ///< [species][layer]
};

}  // namespace affray::toy_ia

#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "affray/physics.hpp"
#include "cells.hpp"
#include "network.hpp"

namespace affray::equilibrium {

/// ∫B dλ
inline double planck_intensity(double temperature) { return cgs::stefan_boltzmann / pi * std::pow(temperature, 4); }
inline double radiation_temperature(double intensity) { return std::pow(intensity * pi / cgs::stefan_boltzmann, 0.25); }

/// The stationary grey diffusion of radiation through the flow, to first order in v/c:
///
///     ∇·(−D∇J + βJ) + J/ct = heating/4π
///
/// resistivities() gives D. This only guides the iteration, and leaves no trace in the converged temperatures.
class Diffusion {
 public:
  /// The bolometric J of every node, and the luminosity that emerges.
  struct Field {
    std::vector<double> mean_intensity;
    double luminosity = 0;
  };

  /// `loss`, in 1/cm, is the absorption by gas that does not give the light back.
  Diffusion(const Gas& gas, const Cells& cells, std::span<const double> extinction, std::span<const double> loss = {});

  /// From a heating in erg/s/cm³, of either sign, and the bolometric intensity of the core.
  Field solve(std::span<const double> heating, double core_intensity) const;

 private:
  const Gas& gas_;
  Network network_;
  /// For each node, the flow from a core of unit intensity, and the flow to the outside for a unit J.
  std::vector<double> from_core_;
  std::vector<double> to_outside_;
};

}  // namespace affray::equilibrium

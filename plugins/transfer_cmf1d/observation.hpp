#pragma once

#include <span>
#include <vector>

#include "forest_sightline.hpp"
#include "march.hpp"
#include "quadrature.hpp"

namespace affray::cmf1d {

/// Integrates a finished source function along characteristics. Each photon keeps its exact wavelength, and lines
/// their exact profiles, so this adds no smearing to that of the march.
class Observation {
 public:
  Observation(const Material& material, const Field& field);

  /// The weighted sum of the occupation numbers on the sightlines, at each ln λ, ascending. That is comoving where a
  /// sightline ends, or the observer's if it never does.
  std::vector<double> sum(const std::vector<Sightline>& sightlines, std::span<const double> at) const;

 private:
  struct Route;
  struct Stretch;
  struct Bundle;

  Route follow(const Sightline& sightline) const;
  std::vector<Bundle> bundle(std::span<const double> at) const;
  void add(const Route& route, double weight, const Bundle& bundle, std::span<const double> at,
           std::span<double> sums) const;
  double from_core(const Route& route, double at) const;
  double arriving(const Route& route, double at) const;
  Stretch continuum(std::size_t interval, std::size_t shell, const Leg& part) const;
  void add_lines(std::size_t interval, std::size_t shell, const Leg& part, Stretch& stretch) const;
  std::size_t interval_of(double at) const;
  double weight_of_next(std::size_t interval, double at) const;

  const Material& material_;
  const WavelengthGrid& grid_;
  /// Whether look_through_forest() applies.
  bool in_lanes_;
  ContinuumTables continuum_;
  /// The ends of the intervals of ln λ in which the continuum is one bin, or linear between two steps.
  std::vector<double> bounds_;
  /// For each interval, a range that holds every line that reaches it.
  std::vector<Range> lines_near_;
  /// [line][face]
  std::vector<std::vector<double>> line_sources_;
};

}  // namespace affray::cmf1d

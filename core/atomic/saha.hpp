#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "data/atomic_data.hpp"
#include "temperature_grid.hpp"

// Ionisation balance: n(q+1) nₑ / n(q) = 2 (2π m kT / h²)^(3/2) exp(−χ/kT) U(q+1) / U(q), with nₑ = Σ q n(q).
namespace affray::lte {

/// 2 (2π m kT / h²)^(3/2), in 1/cm³.
double electron_phase_density(double temperature);

/// What the balance needs of the ions of all elements, which are numbered in one sequence.
struct IonisationStages {
  explicit IonisationStages(std::span<const Element> elements);

  std::size_t element_count() const { return first_ion.size() - 1; }
  std::size_t ion_count() const { return first_ion.back(); }

  std::vector<std::size_t> first_ion{0};  ///< of each element, and then the end
  std::vector<double> ionisation_energy{};
  BoltzmannSums partition_functions{};
};

/// Solves the balance at one point after another. Each thread needs its own.
class SahaSolver {
 public:
  explicit SahaSolver(const IonisationStages& ionisation);

  /// `atoms` is each element's number density. The partition functions must cover the temperature. Each ratio
  /// of stages is Saha's, times the upper ion's entry of `departures` if there are any, unless `known` holds a positive
  /// n(q) nₑ / n(q − 1) U(q) for that ion.
  void solve(std::span<const double> atoms, double temperature, std::span<const double> departures = {},
             std::span<const double> known = {});

  double electron_density() const { return electron_density_; }
  /// The share of the element in each stage from the neutral atom up, as far as any is populated.
  std::span<const double> fractions(std::size_t element) const {
    return std::span(fractions_).subspan(ionisation_.first_ion[element], stages_[element]);
  }
  double mean_charge(std::size_t element) const { return mean_charges_[element]; }
  double log_partition_function(std::size_t ion) const { return log_partition_functions_[ion]; }

 private:
  /// Σ n q and Σ n (q − mean q)², over all ions.
  struct Charge {
    double total = 0;
    double variance = 0;
  };

  void set_ratios(std::span<const double> atoms, double temperature, std::span<const double> departures,
                  std::span<const double> known, double all_atoms);
  Charge distribute(std::span<const double> atoms, double electron_density);

  const IonisationStages& ionisation_;
  std::vector<std::size_t> stages_;
  std::vector<double> mean_charges_;
  std::vector<double> log_partition_functions_;
  std::vector<double> ratios_;  ///< n(q) nₑ / n(q − 1)
  std::vector<double> fractions_;
  double electron_density_ = 0;
};

}  // namespace affray::lte

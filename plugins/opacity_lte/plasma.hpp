#pragma once

#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "affray/gas.hpp"
#include "atoms.hpp"
#include "mixture.hpp"

namespace affray::lte {

/// Coefficients below this, in 1/cm, become zero, so that no denormal number reaches a solver.
inline constexpr float least_extinction = 1e-32F;

/// Consecutive ions, in the numbering of IonisationStages. By default, all.
struct IonRange {
  std::size_t first = 0;
  std::size_t end = std::numeric_limits<std::size_t>::max();

  bool contains(std::size_t ion) const { return first <= ion && ion < end; }
};

/// What the extinction of one node depends on. It is all zero in vacuum.
struct NodeState {
  /// The ions that matter, ascending, and for each log2(megabarn × n / U).
  const std::uint16_t* ions = nullptr;
  const float* log2_densities = nullptr;
  std::uint32_t ion_count = 0;
  GridPoint grid_point{};
  float inverse_temperature = 0;
  float thomson = 0;
  float free_free = 0;  ///< at one micron
  float hydride = 0;    ///< at its peak

  bool is_vacuum() const { return inverse_temperature == 0; }
  /// The same node without the other ions.
  NodeState with_only(IonRange range) const;
};

/// The grid temperatures that an ion is needed at.
struct GridRange {
  int first = std::numeric_limits<int>::max();
  int last = -1;

  int size() const { return last < first ? 0 : last - first + 1; }
};

/// The ionisation and excitation of every node, at one set of temperatures.
class Plasma {
 public:
  /// Mean charges are kept for the `reported` elements. The atoms must cover the gas's temperatures.
  Plasma(const Gas& gas, const Mixture& mixture, const Atoms& atoms, std::span<const std::size_t> reported);
  Plasma(const Plasma&) = delete;
  Plasma& operator=(const Plasma&) = delete;

  /// Since the explosion; infinite in a static model.
  double time() const { return time_; }
  const std::vector<NodeState>& nodes() const { return nodes_; }
  /// For each ion.
  const std::vector<GridRange>& grid_ranges() const { return grid_ranges_; }
  const std::vector<double>& electron_density() const { return electron_density_; }
  /// [reported element][node]
  const std::vector<std::vector<float>>& mean_charges() const { return mean_charges_; }

  static double bytes_per_node(std::size_t elements, std::size_t reported);

 private:
  /// The ion lists of a run of nodes, so that threads can fill them without a second copy.
  struct IonLists {
    std::vector<std::uint16_t> ions;
    std::vector<float> log2_densities;
  };

  static void keep(IonLists& kept, const IonLists& lists, std::span<NodeState> nodes);
  void find_grid_ranges();

  double time_;
  std::vector<NodeState> nodes_;
  std::vector<IonLists> lists_;
  std::vector<GridRange> grid_ranges_;
  std::vector<double> electron_density_;
  std::vector<std::vector<float>> mean_charges_;
};

}  // namespace affray::lte

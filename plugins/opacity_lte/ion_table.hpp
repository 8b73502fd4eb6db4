#pragma once

#include <cstdint>
#include <vector>

#include "affray/bins.hpp"
#include "kernels.hpp"

namespace affray::lte {

/// The extinction by all ions on some bins, before stimulated emission.
///
/// Each ion's cross section is tabulated on the grid temperatures that it is needed at. If there are fewer nodes than
/// rows in that table, as in 1D, the nodes' sums are kept instead: they are smaller.
class IonTable {
 public:
  /// What the table holds: for some ions, a share of the lines, and perhaps the bound-free edges.
  struct Terms {
    double line_share = 0;
    bool edges = false;
    IonRange ions{};
  };

  /// `atoms` and `plasma` must outlive the table.
  IonTable(const Atoms& atoms, const Plasma& plasma, Terms terms);

  void tabulate(const WavelengthBins& bins);
  /// For the bins from strip × strip_width on. Thread-safe.
  void evaluate(std::size_t node, std::size_t strip, Strip& out) const;

 private:
  void fill_rows(std::size_t ion, const WavelengthBins& bins, std::size_t strip, Strip* rows) const;
  void tabulate_rows(const WavelengthBins& bins);
  void tabulate_nodes(const WavelengthBins& bins);

  const Atoms& atoms_;
  const Plasma& plasma_;
  Terms terms_;
  std::vector<std::size_t> ions_in_use_;
  std::vector<std::int32_t> row_offsets_;
  std::vector<float> inverse_temperatures_;  ///< of the grid
  std::size_t row_count_ = 0;
  bool holds_nodes_ = false;
  std::vector<Strip> strips_;  ///< [strip][row], or [strip][node]
};

inline std::size_t strip_count(const WavelengthBins& bins) { return (bins.count + strip_width - 1) / strip_width; }

}  // namespace affray::lte

#pragma once

#include <optional>
#include <vector>

#include "affray/opacity.hpp"
#include "ion_table.hpp"

namespace affray::lte {

/// A plasma's absorption and scattering, on one block of bins at a time.
class Extinction {
 public:
  /// What becomes of the lines' extinction. With both shares zero, only the continuum is left.
  struct LineShares {
    double absorbed = 0;
    double scattered = 0;
  };

  /// `atoms` and `plasma` must outlive it.
  Extinction(const Atoms& atoms, const Plasma& plasma, LineShares shares);

  void tabulate(const WavelengthBins& bins);
  const WavelengthBins& bins() const { return bins_; }
  /// Thread-safe.
  void add(NodeRange nodes, const OpacityBlock& out) const;

 private:
  const Plasma& plasma_;
  IonTable absorbing_;
  std::optional<IonTable> scattering_;
  WavelengthBins bins_;
  std::vector<StripShapes> shapes_;
};

}  // namespace affray::lte

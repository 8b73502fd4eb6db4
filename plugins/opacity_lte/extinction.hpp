#pragma once

#include <optional>
#include <vector>

#include "affray/opacity.hpp"
#include "ion_table.hpp"

namespace affray::lte {

/// A plasma's absorption and scattering, on one block of bins at a time.
class Extinction {
 public:
  /// What is counted. By default, only the continuum.
  struct Content {
    double lines_absorbed = 0;  ///< shares of the lines' extinction
    double lines_scattered = 0;
    bool continuum = true;
    IonRange ions{};
  };

  /// `atoms` and `plasma` must outlive it.
  Extinction(const Atoms& atoms, const Plasma& plasma, Content content);

  void tabulate(const WavelengthBins& bins);
  const WavelengthBins& bins() const { return bins_; }
  /// Thread-safe. `out.scattering` may be empty.
  void add(NodeRange nodes, const OpacityBlock& out) const;

 private:
  const Plasma& plasma_;
  bool continuum_;
  IonTable absorbing_;
  std::optional<IonTable> scattering_;
  WavelengthBins bins_;
  float most_line_scattering_ = 0;  ///< 1/cm
  std::vector<StripShapes> shapes_;
};

}  // namespace affray::lte

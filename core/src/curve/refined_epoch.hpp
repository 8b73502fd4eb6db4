#pragma once

#include <span>
#include <string>
#include <vector>

#include "result/result.hpp"
#include "stage/journal.hpp"

namespace affray {

/// One time's part of each dataset in `refined/`.
struct RefinedEpoch {
  struct Row {
    std::string name{};
    std::string unit{};
    std::vector<double> values{};

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& name& unit& values;
    }
  };

  bool converged = true;
  /// [observer][wavelength]
  std::vector<Row> of_observers{};
  /// By wavelength or by node.
  std::vector<Row> curves{};
  std::vector<Statistic> scalars{};

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& converged& of_observers& curves& scalars;
  }
};

/// What only some epochs hold, such as the fraction of a rare ion, is zero at the others.
void add_refined_epochs(Result& result, std::span<const RefinedEpoch> epochs, std::size_t observers);

}  // namespace affray

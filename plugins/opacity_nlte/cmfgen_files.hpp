// CMFGEN's text files of collision strengths and photoionisation cross sections. Energies are in 1/cm.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

namespace affray::nlte {

/// What the files add to one ion.
struct TabulatedIon {
  struct Collision {
    double lower = 0;
    double upper = 0;  ///< infinite for ionisation
    std::vector<double> strengths{};
  };

  struct CrossSection {
    double energy = 0;
    double weight = 0;
    /// In cm², of the frequency over that of the threshold.
    std::function<double(double)> at{};
  };

  /// Of each Collision's strengths, ascending, in K.
  std::vector<double> temperatures{};
  std::vector<Collision> collisions{};
  /// Without those that the file calls hydrogenic.
  std::vector<CrossSection> cross_sections{};
};

/// From the folders such as HYD/I/5dec96 below `root`. It is empty if the ion has none.
TabulatedIon read_cmfgen_ion(const std::filesystem::path& root, int atomic_number, int charge,
                             bool with_cross_sections);

}  // namespace affray::nlte

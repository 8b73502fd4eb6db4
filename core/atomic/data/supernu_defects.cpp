#include "data/supernu_defects.hpp"

#include <cmath>

#include "data/builtin.hpp"

namespace affray::lte {
namespace {

/// The resonance doublet is listed once for each isotope and hyperfine component, each time at full strength.
void mend_lithium_resonance(Ion& ion) {
  constexpr double true_gf = 1.5;
  const auto is_resonance = [](const Line& line) {
    return line.lower_energy == 0 && std::abs(line.wavelength / cgs::angstrom - 6710) < 1;
  };
  double listed_gf = 0;
  for (const Line& line : ion.lines) {
    listed_gf += is_resonance(line) ? std::pow(10.0, line.log_gf) : 0;
  }
  for (Line& line : ion.lines) {
    if (is_resonance(line)) {
      line.log_gf += static_cast<float>(std::log10(true_gf / listed_gf));
    }
  }
}

/// The J = 3/2 level of the ground doublet is counted twice.
void mend_ground_doublet(Ion& ion) {
  double remaining = 4;
  for (Level& level : ion.levels) {
    if (level.energy > 0 && level.energy < 200) {
      level.weight = remaining;
      remaining = 0;
    }
  }
}

}  // namespace

void mend_supernu_ion(int atomic_number, int charge, Ion& ion) {
  if (charge + 1 == atomic_number) {
    ion.levels = hydrogenic_levels(ion.ionisation_energy);
  } else if (atomic_number == 3 && charge == 0) {
    ion.levels = builtin_ions(3).front().levels;
    mend_lithium_resonance(ion);
  } else if ((atomic_number == 7 && charge == 2) || (atomic_number == 13 && charge == 0)) {
    mend_ground_doublet(ion);
  }
}

}  // namespace affray::lte

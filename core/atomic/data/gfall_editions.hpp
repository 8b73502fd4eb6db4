#pragma once

#include <array>
#include <cstddef>
#include <optional>

namespace affray::lte {

/// What the first column of Kurucz's list holds: gfall, gfallvac or gfallwn.
enum class Edition { air, vacuum, wavenumber };

/// In cm.
double vacuum_wavelength(double listed, Edition edition);

/// Tells the edition from the difference of each row's level energies.
class EditionCount {
 public:
  /// The edition that this row shows, if it does: the levels of some rows are averaged, shifted or too close.
  std::optional<Edition> count(double listed, double energy_difference);
  /// That of most rows; air if none shows it.
  Edition usual() const;

 private:
  std::array<std::size_t, 3> rows_{};
  std::size_t ultraviolet_rows_ = 0;  ///< in nm, but the same in air and in vacuum
};

}  // namespace affray::lte

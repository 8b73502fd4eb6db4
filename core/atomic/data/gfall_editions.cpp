#include "data/gfall_editions.hpp"

#include <algorithm>
#include <cmath>

#include "affray/physics.hpp"

namespace affray::lte {
namespace {

/// In nm. Shorter wavelengths are listed in vacuum in every edition.
constexpr double shortest_in_air = 200;

}  // namespace

double vacuum_wavelength(double listed, Edition edition) {
  if (edition == Edition::wavenumber) {
    return 1 / listed;
  }
  // The refractive index of air is Edlén's.
  const double per_micron_squared = std::pow(1e3 / listed, 2);
  const double refractivity =
      edition == Edition::air && listed > shortest_in_air
          ? 1e-8 * (6432.8 + 2949810 / (146 - per_micron_squared) + 25540 / (41 - per_micron_squared))
          : 0;
  return listed * (1 + refractivity) * 10 * cgs::angstrom;
}

std::optional<Edition> EditionCount::count(double listed, double energy_difference) {
  // A tenth of the step from air to vacuum. Wavenumbers differ from both by far more, except near 3162 nm.
  constexpr double close = 3e-5;
  constexpr double roughly = 1e-2;
  const auto misfit = [&](Edition edition) {
    return std::abs(vacuum_wavelength(listed, edition) * energy_difference - 1);
  };
  const double in_air = misfit(Edition::air);
  const double in_vacuum = misfit(Edition::vacuum);
  const double in_nanometres = std::min(in_air, in_vacuum);
  Edition edition = in_air <= in_vacuum ? Edition::air : Edition::vacuum;
  if (misfit(Edition::wavenumber) < std::min(in_nanometres, roughly)) {
    edition = Edition::wavenumber;
  } else if (!(in_nanometres < close)) {
    return std::nullopt;
  }
  const bool is_ultraviolet = edition != Edition::wavenumber && listed <= shortest_in_air;
  ++(is_ultraviolet ? ultraviolet_rows_ : rows_.at(static_cast<std::size_t>(edition)));
  return edition;
}

Edition EditionCount::usual() const {
  const auto [air, vacuum, wavenumber] = rows_;
  if (wavenumber > air + vacuum + ultraviolet_rows_) {
    return Edition::wavenumber;
  }
  return vacuum > air ? Edition::vacuum : Edition::air;
}

}  // namespace affray::lte

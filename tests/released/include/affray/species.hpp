#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "affray/api.hpp"

namespace affray {

/// An element, or one of its isotopes. An element stands for what remains beside the isotopes listed with it, so the
/// mass fractions of a list of species add up.
struct Species {
  int atomic_number = 0;
  int mass_number = 0;  ///< 0 for the element

  bool operator==(const Species&) const = default;
};

/// Reads "Si" or "Ni56", in either letter case.
AFFRAY_API std::optional<Species> parse_species(std::string_view text);
AFFRAY_API std::string species_name(const Species& species);
/// The mass of one atom, in g.
AFFRAY_API double atomic_mass(const Species& species);

}  // namespace affray

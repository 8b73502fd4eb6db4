#pragma once

#include <cstddef>
#include <map>
#include <optional>
#include <vector>

#include "affray/species.hpp"

namespace affray::model_file {

/// One species' mass fraction in every cell.
struct SpeciesColumn {
  Species species{};
  std::vector<float> fraction{};
};

/// What a file's element columns mean beside its isotope columns.
enum class Elements { include_isotopes, exclude_isotopes };

/// `value` as a mass fraction, or nothing if it is further from 0 to 1 than rounding explains. A `relative` one,
/// which is yet to be rescaled, may exceed 1.
std::optional<float> as_mass_fraction(double value, bool relative = false);

/// Gathers a file's species. It keeps apart the isotopes that Affray decays, and counts all others with their elements.
/// Its memory grows with the values that arrive, whatever a header claims.
class CompositionBuilder {
 public:
  using Column = std::vector<float>;

  /// Where a species' values go. The reference stays valid.
  Column& column_for(const Species& species);

  static void add(Column& column, std::size_t cell, float fraction) {
    if (fraction != 0) {
      if (column.size() <= cell) {
        column.resize(cell + 1);
      }
      column[cell] += fraction;
    }
  }

  /// Species that add up, in order of atomic number. Those that are zero everywhere are left out.
  std::vector<SpeciesColumn> finish(std::size_t cells, Elements convention);

 private:
  struct Element {
    std::optional<Column> listed{};
    Column other_isotopes{};
    std::map<int, Column> decaying{};  ///< by mass number
  };

  static Column remainder(Element& element, Elements convention);

  std::map<int, Element> elements_;
};

}  // namespace affray::model_file

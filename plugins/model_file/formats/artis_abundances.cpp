#include "formats/artis_abundances.hpp"

#include <fmt/core.h>

#include <limits>
#include <numeric>
#include <utility>

namespace affray::model_file {
namespace {

constexpr std::size_t heaviest_element = 118;

/// Relative values have no upper bound, so they are checked once they are rescaled.
void read_elements(const ModelText& text, std::vector<double>& values) {
  values.clear();
  for (std::size_t field = 1; field < std::max<std::size_t>(text.fields().size(), 2); ++field) {
    const double value = text.number(field, "a mass fraction");
    if (field <= heaviest_element) {
      values.push_back(value < 0 ? text.mass_fraction(value, field) : value);
    } else if (value != 0) {
      text.fail(fmt::format("field {} lies beyond the {} elements, and is not zero", field + 1, heaviest_element));
    }
  }
}

}  // namespace

void CellIds::check(const ModelText& text, std::size_t cell) {
  const double id = text.number(0, "the cell id");
  first_ = cell == 0 && id == 0 ? 0 : first_;
  if (id != static_cast<double>(first_ + cell)) {
    text.fail(
        fmt::format("expected the cell id {}, but found {:g}; a record is missing or out of order", first_ + cell, id));
  }
}

void read_artis_abundances(const std::filesystem::path& path, std::span<const double> densities,
                           const CellIds& model_ids, bool rescale, CompositionBuilder& composition) {
  ModelText text(path);
  CellIds ids;
  std::vector<CompositionBuilder::Column*> columns;
  std::vector<double> values;
  std::size_t shortest_row = std::numeric_limits<std::size_t>::max();
  bool has_warned = false;
  for (std::size_t cell = 0; cell < densities.size(); ++cell) {
    text.require_cell(cell, densities.size());
    ids.check(text, cell);
    if (densities[cell] == 0) {
      continue;
    }
    read_elements(text, values);
    const double sum = std::accumulate(values.begin(), values.end(), 0.0);
    const bool adds_up = std::abs(sum - 1) <= 0.002;
    if (!std::isfinite(sum)) {
      text.fail("the mass fractions are too large");
    }
    if (cell + 1 == densities.size() && !adds_up && values.size() < shortest_row && !columns.empty()) {
      text.fail("the last row is shorter than all others, and does not sum to 1; the file may be truncated");
    }
    shortest_row = std::min(shortest_row, values.size());
    const double divisor = rescale && sum > 0 ? sum : 1;
    if (divisor != 1 && !adds_up && !std::exchange(has_warned, true)) {
      warn(text.place(), fmt::format("the elements sum to {:.4g} (the first such row); they are rescaled, and the "
                                     "model's isotopes are kept, as in ARTIS",
                                     sum));
    }
    for (std::size_t element = 0; element < values.size(); ++element) {
      if (element == columns.size()) {
        columns.push_back(&composition.column_for({static_cast<int>(element) + 1, 0}));
      }
      CompositionBuilder::add(*columns[element], cell, text.mass_fraction(values[element] / divisor, element + 1));
    }
  }
  // A file that counts from another id may well begin with the boundary row of TARDIS.
  if (ids.first() != model_ids.first()) {
    text.require_end(densities.size());
  } else if (text.next_record()) {
    warn(text.place(), fmt::format("the rows after the model's {} cells are ignored, as in ARTIS", densities.size()));
  }
}

}  // namespace affray::model_file

#include "cell_model.hpp"

#include <algorithm>

#include "affray/log.hpp"

namespace affray::model_file {

std::vector<float>* CellModel::fraction_of(const Species& species) {
  const auto column = std::ranges::find(composition, species, &SpeciesColumn::species);
  return column != composition.end() ? &column->fraction : nullptr;
}

void warn(const Place& place, const std::string& cause) { log_warning(InputError(place, cause).what()); }

}  // namespace affray::model_file

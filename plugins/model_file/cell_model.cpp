#include "cell_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"

namespace affray::model_file {

std::vector<float>* CellModel::fraction_of(const Species& species) {
  const auto column = std::ranges::find(composition, species, &SpeciesColumn::species);
  return column != composition.end() ? &column->fraction : nullptr;
}

void warn(const Place& place, const std::string& cause) { log_warning(InputError(place, cause).what()); }

void check_homology(double ratio, const Place& place) {
  if (!(std::abs(ratio - 1) < 0.25)) {
    throw InputError(place, fmt::format("the flow is static or far from homologous: r / (v t) reaches {:.4g}", ratio));
  }
  if (std::abs(ratio - 1) > 0.01) {
    warn(place, fmt::format("the flow is not homologous: r / (v t) reaches {:.4g}; radii and masses are kept, and the "
                            "velocities are taken as r / t",
                            ratio));
  }
}

std::vector<double> homologous_edges(std::vector<double> radii, const std::vector<double>& speeds, double time,
                                     const Place& place) {
  double worst = 1;
  for (std::size_t i = 0; i < speeds.size(); ++i) {
    const double ratio = radii[i + 1] / (speeds[i] * time);
    worst = std::abs(ratio - 1) > std::abs(worst - 1) ? ratio : worst;
  }
  check_homology(worst, place);
  for (double& radius : radii) {
    radius /= time;
  }
  return radii;
}

}  // namespace affray::model_file

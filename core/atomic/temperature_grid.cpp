#include "temperature_grid.hpp"

namespace affray::lte {

void BoltzmannSums::cover(std::span<const double> temperatures) {
  rows_.resize(locate_temperature(hottest).index + 2);
  std::vector<int> fresh;
  for (const double temperature : temperatures) {
    const int below = locate_temperature(temperature).index;
    for (const int index : {below, below + 1}) {
      if (rows_[index].size() != sets_.size()) {
        rows_[index].resize(sets_.size());
        fresh.push_back(index);
      }
    }
  }
#pragma omp parallel for schedule(dynamic)
  for (const int index : fresh) {
    for (std::size_t set = 0; set < sets_.size(); ++set) {
      rows_[index][set] = std::log(std::max(boltzmann_sum(sets_[set], grid_temperature(index)), 1e-300));
    }
  }
}

}  // namespace affray::lte

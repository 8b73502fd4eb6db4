#include "curve/refined_epoch.hpp"

#include <algorithm>
#include <map>

namespace affray {

void add_refined_epochs(Result& result, std::span<const RefinedEpoch> epochs, std::size_t observers) {
  const std::size_t times = epochs.size();
  std::map<std::string, Dataset> datasets;
  // The axis of time comes after the `outer` one.
  const auto enter = [&](const RefinedEpoch::Row& row, std::size_t time, std::size_t outer, const Shape& shape) {
    Dataset& dataset = datasets[row.name];
    dataset.unit = row.unit;
    dataset.shape = shape;
    auto& values = std::get<std::vector<double>>(dataset.values);
    values.resize(times * row.values.size());
    for (std::size_t i = 0; i < outer; ++i) {
      const std::size_t length = row.values.size() / outer;
      std::copy_n(&row.values[i * length], length, &values[(i * times + time) * length]);
    }
  };
  for (std::size_t time = 0; time < times; ++time) {
    for (const RefinedEpoch::Row& row : epochs[time].of_observers) {
      enter(row, time, observers, {observers, times, row.values.size() / std::max(observers, std::size_t{1})});
    }
    for (const RefinedEpoch::Row& row : epochs[time].curves) {
      enter(row, time, 1, {times, row.values.size()});
    }
    for (const Statistic& scalar : epochs[time].scalars) {
      enter({scalar.name, scalar.unit, {scalar.value}}, time, 1, {times});
    }
  }
  for (auto& [name, dataset] : datasets) {
    result.add("refined/" + name, dataset.unit, std::move(dataset.values), dataset.shape);
  }
}

}  // namespace affray

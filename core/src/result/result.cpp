#include "result/result.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <stdexcept>

namespace affray {

void Result::add(const std::string& path, const std::string& unit, Dataset::Values values, Shape shape) {
  const std::size_t count = std::visit([](const auto& typed) { return typed.size(); }, values);
  if (count != std::accumulate(shape.begin(), shape.end(), std::size_t{1}, std::multiplies())) {
    throw std::logic_error("the values of " + path + " do not fill its shape");
  }
  std::string free_path = path;
  for (int copy = 2; is_taken(free_path); ++copy) {
    free_path = path + '_' + std::to_string(copy);
  }
  datasets_.push_back({std::move(free_path), unit.empty() ? "1" : unit, std::move(values), std::move(shape)});
}

const Dataset* Result::find(std::string_view path) const {
  const auto found = std::ranges::find(datasets_, path, &Dataset::path);
  return found == datasets_.end() ? nullptr : &*found;
}

bool Result::is_taken(const std::string& path) const {
  const std::string group = path + '/';
  return std::ranges::any_of(
      datasets_, [&](const Dataset& dataset) { return dataset.path == path || dataset.path.starts_with(group); });
}

}  // namespace affray

#include "data/sedona_lists.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/error.hpp"

namespace affray::lte {
namespace {

constexpr hssize_t longest_list = 20'000'000;

}  // namespace

void SedonaLists::refuse(const std::string& name, const std::string& cause) const {
  throw InputError({file_name_, 0, path_of(name)}, cause);
}

std::vector<double> SedonaLists::read(const std::string& name) const {
  std::vector<double> values;
  try {
    const H5::DataSet dataset = file_.openDataSet(path_of(name));
    const hssize_t size = dataset.getSpace().getSimpleExtentNpoints();
    if (size > longest_list) {
      refuse(name, fmt::format("has {} entries, more than the limit of {}", size, longest_list));
    }
    values.resize(size);
    if (size > 0) {
      dataset.read(values.data(), H5::PredType::NATIVE_DOUBLE);
    }
  } catch (const H5::Exception&) {
    refuse(name, "is missing, or is not a list of numbers, as Sedona's atomic data have");
  }
  const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value) || value < 0; });
  if (bad != values.end()) {
    refuse(name, fmt::format("entry {} is {}; it must be finite and not negative", bad - values.begin(), *bad));
  }
  return values;
}

std::vector<double> SedonaLists::read(const std::string& name, std::size_t size) const {
  std::vector<double> values = read(name);
  if (values.size() != size) {
    refuse(name, fmt::format("has {} entries, where {} are expected", values.size(), size));
  }
  return values;
}

std::vector<std::size_t> SedonaLists::read_indices(const std::string& name, std::size_t size,
                                                   std::size_t target_size) const {
  std::vector<std::size_t> indices;
  for (const double value : read(name, size)) {
    if (value >= static_cast<double>(target_size) || value != std::floor(value)) {
      refuse(name, fmt::format("entry {} is {}, not a whole number below {}", indices.size(), value, target_size));
    }
    indices.push_back(static_cast<std::size_t>(value));
  }
  return indices;
}

std::optional<double> SedonaLists::scalar(const std::string& name) const {
  if (has(name)) {
    return read(name, 1).front();
  }
  const H5::Group opened = file_.openGroup("/" + group_);
  if (!opened.attrExists(name)) {
    return std::nullopt;
  }
  const H5::Attribute attribute = opened.openAttribute(name);
  double value = -1;
  if (attribute.getSpace().getSimpleExtentNpoints() == 1 && attribute.getTypeClass() != H5T_STRING) {
    attribute.read(H5::PredType::NATIVE_DOUBLE, &value);
  }
  if (!std::isfinite(value) || value < 0) {
    refuse(name, "must be one finite number that is not negative");
  }
  return value;
}

}  // namespace affray::lte

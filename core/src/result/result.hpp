#pragma once

#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "affray/api.hpp"

namespace affray {

/// Empty for a scalar. The last axis varies fastest.
using Shape = std::vector<std::size_t>;

struct Dataset {
  using Values = std::variant<std::vector<double>, std::vector<float>>;

  /// Groups and then the name, joined by slashes.
  std::string path{};
  /// "1" for a pure number.
  std::string unit{};
  Values values{};
  Shape shape{};
};

/// All that a run reports: a tree of datasets, in the names and units of docs/results.md.
class AFFRAY_API Result {
 public:
  /// Those of the root.
  std::map<std::string, std::variant<int, std::string>> attributes;

  /// Plugins may choose the same name, so a second "x" becomes "x_2". An empty unit becomes "1".
  void add(const std::string& path, const std::string& unit, Dataset::Values values, Shape shape);
  /// Null if there is none.
  const Dataset* find(std::string_view path) const;
  /// In the order of their adding.
  const std::vector<Dataset>& datasets() const { return datasets_; }
  std::vector<Dataset> take_datasets() && { return std::move(datasets_); }

 private:
  /// By a dataset or a group.
  bool is_taken(const std::string& path) const;

  std::vector<Dataset> datasets_;
};

}  // namespace affray

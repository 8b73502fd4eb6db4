#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "affray/error.hpp"

namespace affray::heating_table {

/// A user's table of power against time. Its columns are known by their units.
class PowerTable {
 public:
  /// `column` names the power's column, and may be empty if only one has a unit of power.
  PowerTable(const std::filesystem::path& path, const std::string& column);

  /// Whether the values are in erg/s/g, rather than erg/s.
  bool is_per_gram() const { return is_per_gram_; }
  double last_time() const { return rows_.back().time; }
  /// A power law joins two rows, or a line if either holds a zero. The first value holds before them, and 0 after.
  double at(double time) const;

 private:
  struct Row {
    double time;
    double power;
  };

  void add(const Row& row, const Place& place);

  std::vector<Row> rows_;
  bool is_per_gram_ = false;
};

}  // namespace affray::heating_table

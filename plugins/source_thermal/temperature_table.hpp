#pragma once

#include <filesystem>
#include <vector>

#include "affray/error.hpp"

namespace affray::thermal {

/// Temperature against velocity, from a text table.
class TemperatureTable {
 public:
  explicit TemperatureTable(const std::filesystem::path& path);

  /// Linear between the rows, and held beyond the ends. In cm/s and K.
  double at(double velocity) const;
  double slowest() const { return rows_.front().velocity; }
  double fastest() const { return rows_.back().velocity; }

 private:
  struct Row {
    double velocity;
    double temperature;
  };

  void add(const Row& row, const Place& place);

  std::vector<Row> rows_;
};

}  // namespace affray::thermal

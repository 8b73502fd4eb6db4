#pragma once

#include <filesystem>
#include <vector>

namespace affray::thermal {

/// Temperature against velocity, from a text file of km/s and K.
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

  std::vector<Row> rows_;
};

}  // namespace affray::thermal

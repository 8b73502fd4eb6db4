#include "temperature_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/log.hpp"
#include "affray/physics.hpp"
#include "temperature_columns.hpp"

namespace affray::thermal {
namespace {

constexpr std::size_t most_rows = 1000000;
/// A table that stays below this, in K, most likely holds kK, eV or logarithms.
constexpr double least_likely_temperature = 100;

}  // namespace

TemperatureTable::TemperatureTable(const std::filesystem::path& path) {
  TableReader table(path);
  const TemperatureColumns columns(table);
  while (table.next_record()) {
    const auto& fields = table.fields();
    if (columns.named == 0 && fields.size() - std::ranges::count(fields, "") > 2) {
      throw InputError(table.place(),
                       "expected two columns, velocity in km/s and temperature in K; to use more, name "
                       "them in a line such as 'velocity [km/s], temperature [K], ...'");
    }
    table.require_fields(std::max<std::size_t>(columns.named, 2));
    add({columns.velocity_in(table), columns.temperature_in(table)}, table.place());
  }
  if (rows_.empty()) {
    throw InputError({.file = path.string()}, "holds no rows of velocity and temperature");
  }
  const double hottest = std::ranges::max(rows_, {}, &Row::temperature).temperature;
  if (hottest < least_likely_temperature && columns.temperature.unit.empty()) {
    log_warning(
        fmt::format("{}: no temperature exceeds {:g} K; if the table is in other units, name its columns as in "
                    "'v [km/s], T [kK]' or 'v [km/s], log10(T)'",
                    path.string(), hottest));
  }
  std::ranges::sort(rows_, {}, &Row::velocity);
}

void TemperatureTable::add(const Row& row, const Place& place) {
  const double kms = row.velocity / cgs::kilometre;
  if (row.velocity < 0 || row.velocity >= cgs::speed_of_light) {
    throw InputError(place, fmt::format("the velocity {:g} km/s is not between 0 and c", kms));
  }
  if (row.temperature <= 0) {
    throw InputError(place, fmt::format("the temperature {:g} K is not positive", row.temperature));
  }
  const bool rising = rows_.size() < 2 || rows_[1].velocity > rows_[0].velocity;
  if (!rows_.empty() && (row.velocity == rows_.back().velocity ||
                         (rows_.size() > 1 && rising != (row.velocity > rows_.back().velocity)))) {
    throw InputError(place, fmt::format("the velocity {:g} km/s is repeated or out of order", kms));
  }
  if (rows_.size() == most_rows) {
    throw InputError(place, fmt::format("the table has more than the limit of {} rows", most_rows));
  }
  rows_.push_back(row);
}

double TemperatureTable::at(double velocity) const {
  const auto above = std::ranges::upper_bound(rows_, velocity, {}, &Row::velocity);
  if (above == rows_.begin() || above == rows_.end()) {
    return (above == rows_.begin() ? rows_.front() : rows_.back()).temperature;
  }
  const Row& below = *(above - 1);
  return std::lerp(below.temperature, above->temperature,
                   (velocity - below.velocity) / (above->velocity - below.velocity));
}

}  // namespace affray::thermal

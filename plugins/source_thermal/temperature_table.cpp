#include "temperature_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>

#include "affray/physics.hpp"
#include "affray/text_input.hpp"

namespace affray::thermal {

TemperatureTable::TemperatureTable(const std::filesystem::path& path) {
  TextReader reader(path);
  bool may_be_title = true;
  while (const auto line = reader.next_line()) {
    const std::vector<std::string_view> fields = split_fields(line->substr(0, line->find('#')));
    if (fields.empty()) {
      continue;
    }
    // One line of column names may stand first. A mistyped first row is not one: it starts like a number.
    const bool title = may_be_title && fields[0].find_first_of("0123456789+-.") != 0 && !parse_number(fields.back());
    may_be_title = false;
    if (title) {
      continue;
    }
    if (fields.size() != 2) {
      throw InputError(reader.place(), fmt::format("expected two columns between blanks, velocity in km/s and "
                                                   "temperature in K, but found {}",
                                                   fields.size()));
    }
    const Row row{reader.number(fields[0], "a velocity in km/s") * cgs::kilometre,
                  reader.number(fields[1], "a temperature in K")};
    if (row.velocity < 0 || row.velocity >= cgs::speed_of_light) {
      throw InputError(reader.place(), fmt::format("the velocity {} km/s is not between 0 and c", fields[0]));
    }
    if (row.temperature <= 0) {
      throw InputError(reader.place(), fmt::format("the temperature {} K is not positive", fields[1]));
    }
    const bool rising = rows_.size() < 2 || rows_[1].velocity > rows_[0].velocity;
    if (!rows_.empty() && (row.velocity == rows_.back().velocity ||
                           (rows_.size() > 1 && rising != (row.velocity > rows_.back().velocity)))) {
      throw InputError(reader.place(), fmt::format("the velocity {} km/s is repeated or out of order", fields[0]));
    }
    rows_.push_back(row);
  }
  if (rows_.empty()) {
    throw InputError({.file = path.string()}, "holds no rows of velocity in km/s and temperature in K");
  }
  std::ranges::sort(rows_, {}, &Row::velocity);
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

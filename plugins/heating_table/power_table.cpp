#include "power_table.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "affray/physics.hpp"
#include "affray/text_input.hpp"

namespace affray::heating_table {
namespace {

constexpr std::size_t most_rows = 1000000;
constexpr std::string_view example = "such as 'time [d], power [erg/s]' or 'time [s], heating [erg/s/g]'";

struct Column {
  ColumnLabel label;
  double unit;
  bool is_per_gram = false;
};

/// The texts that may be the unit: the label's own, or else the name or its end, as in "time_d" and "L/Lsun".
std::vector<std::string> possible_units(const ColumnLabel& label) {
  if (!label.unit.empty()) {
    return {label.unit};
  }
  std::vector<std::string> units{label.name};
  for (std::size_t at = 0; (at = label.name.find_first_of("_/ ", at)) != std::string::npos;) {
    units.push_back(label.name.substr(++at));
  }
  return units;
}

/// Turns erg/s/g, erg/(g s) and erg s^-1 g^-1 into erg/s, and W/kg into W. Returns the grams that it took out, or 0.
double take_mass(std::string& unit) {
  std::erase_if(unit, [](char c) { return std::string_view(" {}()$").find(c) != std::string_view::npos; });
  for (const std::string_view product : {"/sg", "/s*g", "/gs", "/g*s"}) {
    if (unit.ends_with(product)) {
      unit.replace(unit.size() - product.size(), product.size(), "/s");
      return 1;
    }
  }
  for (const std::string_view per_mass : {"/kg", "kg-1", "kg^-1", "/g", "g-1", "g^-1"}) {
    if (const std::size_t at = unit.find(per_mass); at != std::string::npos) {
      unit.erase(at, per_mass.size());
      return per_mass.find('k') != std::string_view::npos ? 1000 : 1;
    }
  }
  return 0;
}

std::optional<Column> as_power(const ColumnLabel& label) {
  for (std::string unit : possible_units(label)) {
    const double grams = take_mass(unit);
    if (const auto size = parse_unit(unit, Dimension::power)) {
      return Column{label, grams > 0 ? *size / grams : *size, grams > 0};
    }
  }
  return std::nullopt;
}

std::optional<Column> as_time(const ColumnLabel& label) {
  const std::vector<std::string> units = possible_units(label);
  for (const std::string& unit : units) {
    // The s of "L_erg/s" or "v_km/s" is no time.
    if (const auto size = parse_unit(unit, Dimension::time);
        size && (!label.unit.empty() || units.size() == 1 || std::tolower(label.name.front()) == 't')) {
      return Column{label, *size};
    }
  }
  return std::nullopt;
}

std::vector<Column> columns_of(std::span<const ColumnLabel> labels, std::optional<Column> (*read)(const ColumnLabel&)) {
  std::vector<Column> columns;
  for (const ColumnLabel& label : labels) {
    if (const auto column = read(label)) {
      columns.push_back(*column);
    }
  }
  return columns;
}

std::size_t rate(std::span<const ColumnLabel> labels) {
  return (columns_of(labels, as_time).empty() ? 0 : 1) + (columns_of(labels, as_power).empty() ? 0 : 1);
}

Column only_one(const std::vector<Column>& columns, const Place& header, std::string_view what, std::string_view mend) {
  if (columns.empty()) {
    throw InputError(header, fmt::format("no column {}; put a line {} above the rows", what, example));
  }
  if (columns.size() > 1) {
    throw InputError(
        header, fmt::format("each of '{}' and '{}' {}; {}", columns[0].label.name, columns[1].label.name, what, mend));
  }
  return columns.front();
}

}  // namespace

PowerTable::PowerTable(const std::filesystem::path& path, const std::string& column) {
  TableReader table(path);
  const TableHeader header = table.read_header(rate, TableReader::Names::required);
  const Place place{path.string(), header.place.line};
  std::vector<Column> powers = columns_of(header.columns, as_power);
  std::erase_if(powers, [&](const Column& each) { return !column.empty() && each.label.name != column; });
  const Column time = only_one(columns_of(header.columns, as_time), place, "has a unit of time", "keep one");
  const Column power =
      only_one(powers, place, column.empty() ? "has a unit of power" : "is a power with the name '" + column + "'",
               "choose one with the key 'column'");
  is_per_gram_ = power.is_per_gram;
  while (table.next_record()) {
    table.require_fields(header.columns.size());
    add({table.number(time.label, time.unit, "a time"), table.number(power.label, power.unit, "a power")},
        table.place());
  }
  if (rows_.size() < 2) {
    throw InputError({.file = path.string()}, "needs at least two rows of time and power");
  }
  std::ranges::sort(rows_, {}, &Row::time);
}

void PowerTable::add(const Row& row, const Place& place) {
  const double days = row.time / cgs::day;
  if (row.time < 0) {
    throw InputError(place, fmt::format("the time {:g} d is negative; count it from the explosion", days));
  }
  if (row.power < 0) {
    throw InputError(place, fmt::format("the power at {:g} d is negative", days));
  }
  const std::size_t count = rows_.size();
  if (count > 0 && (row.time == rows_.back().time ||
                    (count > 1 && (rows_[1].time > rows_[0].time) != (row.time > rows_.back().time)))) {
    throw InputError(place, fmt::format("the time {:g} d is repeated or out of order", days));
  }
  if (count == most_rows) {
    throw InputError(place, fmt::format("the table has more than the limit of {} rows", most_rows));
  }
  rows_.push_back(row);
}

double PowerTable::at(double time) const {
  const auto after = std::ranges::upper_bound(rows_, time, {}, &Row::time);
  if (after == rows_.begin()) {
    return after->power;
  }
  const Row& before = *(after - 1);
  if (after == rows_.end()) {
    constexpr double rounding = 1e-9;
    return time <= before.time * (1 + rounding) ? before.power : 0;
  }
  if (before.time == 0 || before.power == 0 || after->power == 0) {
    return std::lerp(before.power, after->power, (time - before.time) / (after->time - before.time));
  }
  return before.power *
         std::pow(after->power / before.power, std::log(time / before.time) / std::log(after->time / before.time));
}

}  // namespace affray::heating_table

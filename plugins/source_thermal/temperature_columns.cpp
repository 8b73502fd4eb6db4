#include "temperature_columns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <numeric>

#include "affray/log.hpp"
#include "affray/physics.hpp"

namespace affray::thermal {
namespace {

// Without blanks and underscores, in order of preference.
constexpr std::string_view velocity_names =
    "velocity vel v speed vmid velmid velocitymid midvelocity vmiddle vcentre vcenter velocities vr vouter vout "
    "velocityouter outervelocity vinner vin";
constexpr std::string_view temperature_names =
    "temperature temp tgas gastemperature te telectron electrontemperature temperatures t trad tradiative tr "
    "radiationtemperature";
constexpr std::string_view radiation_names = "trad tradiative tr radiationtemperature";
constexpr std::string_view dilution_names = "dilutionfactor w";
constexpr std::string_view outer_names = "vouter vout velocityouter outervelocity";
constexpr std::string_view inner_names = "vinner vin velocityinner innervelocity";
constexpr std::string_view other_names = "r radius m mass tau depth index id zone shell cell rho density time";

std::string plain_name(const ColumnLabel& label) {
  // Beside it, a small t may be the time.
  if (label.name == "T") {
    return "temperature";
  }
  std::string name;
  for (const unsigned char c : label.name) {
    if (c != ' ' && c != '_' && c != '-') {
      name += static_cast<char>(std::tolower(c));
    }
  }
  return name;
}

bool is_one_of(const ColumnLabel& label, std::string_view names) {
  return std::ranges::count(split_fields(names), plain_name(label)) > 0;
}

std::optional<ColumnLabel> find_named(const TableHeader& header, std::string_view names) {
  const auto found =
      std::ranges::find_if(header.columns, [&](const ColumnLabel& label) { return is_one_of(label, names); });
  return found != header.columns.end() ? std::optional(*found) : std::nullopt;
}

/// The column with the best of the names, or else the only one with a unit of this dimension.
const ColumnLabel* find_column(std::span<const ColumnLabel> labels, std::string_view names, Dimension dimension) {
  for (const std::string_view name : split_fields(names)) {
    if (const auto found = std::ranges::find(labels, name, plain_name); found != labels.end()) {
      return &*found;
    }
  }
  const auto has_unit = [&](const ColumnLabel& label) {
    return parse_unit(label.unit.empty() ? label.name : label.unit, dimension).has_value();
  };
  return std::ranges::count_if(labels, has_unit) == 1 ? &*std::ranges::find_if(labels, has_unit) : nullptr;
}

std::size_t rate(std::span<const ColumnLabel> labels) {
  std::size_t found = 0;
  std::size_t units = 0;
  for (const ColumnLabel* label : {find_column(labels, velocity_names, Dimension::velocity),
                                   find_column(labels, temperature_names, Dimension::temperature)}) {
    found += label != nullptr ? 1 : 0;
    units += label != nullptr && !label->unit.empty() ? 1 : 0;
  }
  return found == 2 || labels.size() == 2 ? 3 * found + units : 0;
}

/// In a line such as "km/s K", the name is the unit.
double size_of_unit(const ColumnLabel& label, Dimension dimension, double usual, const Place& header) {
  return label.unit.empty() ? parse_unit(label.name, dimension).value_or(usual)
                            : unit_size(label.unit, dimension, {header.file, header.line, label.name});
}

/// Of two columns, the one beside `known`.
ColumnLabel other_column(const TableHeader& header, const ColumnLabel& known, std::string_view role) {
  const ColumnLabel& other = header.columns.at(1 - known.field);
  if (is_one_of(other, other_names)) {
    throw InputError(header.place, fmt::format("the table needs a {}, but has the column '{}'", role, other.name));
  }
  log_warning(InputError(header.place, fmt::format("the column '{}' is taken for the {}", other.name, role)).what());
  return other;
}

void refuse_twins(const TableHeader& header, const ColumnLabel& label) {
  if (std::ranges::count(header.columns, plain_name(label), plain_name) > 1 && !label.name.empty()) {
    throw InputError(header.place, fmt::format("two columns are named '{}'", label.name));
  }
}

}  // namespace

TemperatureColumns::TemperatureColumns(TableReader& table) {
  const TableHeader header = table.read_header(rate);
  const ColumnLabel* speed = find_column(header.columns, velocity_names, Dimension::velocity);
  const ColumnLabel* heat = find_column(header.columns, temperature_names, Dimension::temperature);
  const auto has_unit = [](const ColumnLabel* label) {
    return label != nullptr && (!label->unit.empty() || label->log_base > 0);
  };
  if (speed != nullptr && heat != nullptr) {
    // A title may well speak of velocity and temperature. Names that state a unit are never passed over.
    if (header.fits_rows || (!header.is_comment && (has_unit(speed) || has_unit(heat)))) {
      velocity = *speed;
      temperature = *heat;
      named = header.columns.size();
    }
  } else if (header.fits_rows && (speed != nullptr || heat != nullptr)) {
    const bool is_remark = header.is_comment && !has_unit(speed) && !has_unit(heat);
    if (!is_remark) {
      velocity = speed != nullptr ? *speed : other_column(header, *heat, "velocity");
      temperature = heat != nullptr ? *heat : other_column(header, *speed, "temperature");
      named = 2;
    }
  }
  refuse_twins(header, velocity);
  refuse_twins(header, temperature);
  velocity_unit = size_of_unit(velocity, Dimension::velocity, cgs::kilometre, header.place);
  temperature_unit = size_of_unit(temperature, Dimension::temperature, 1, header.place);
  if (is_one_of(velocity, outer_names)) {
    inner_velocity = find_named(header, inner_names);
  }
  if (inner_velocity) {
    inner_velocity_unit = size_of_unit(*inner_velocity, Dimension::velocity, velocity_unit, header.place);
  }
  if (is_one_of(temperature, radiation_names)) {
    dilution = find_named(header, dilution_names);
  }
  if (dilution) {
    log_info(fmt::format("{}: the temperatures are {} * {}^(1/4), those of a blackbody with the same energy density",
                         header.place.file, temperature.name, dilution->name));
  }
}

double TemperatureColumns::velocity_in(const TableReader& table) const {
  const double listed = table.number(velocity, velocity_unit, "a velocity");
  return inner_velocity ? std::midpoint(listed, table.number(*inner_velocity, inner_velocity_unit, "a velocity"))
                        : listed;
}

double TemperatureColumns::temperature_in(const TableReader& table) const {
  const double factor = dilution ? table.number(*dilution, 1, "a dilution factor") : 1;
  if (factor <= 0 || factor > 100) {
    throw InputError(table.place(),
                     fmt::format("the dilution factor is {:g}, but should be above 0 and about 1 or less", factor));
  }
  return table.number(temperature, temperature_unit * std::pow(factor, 0.25), "a temperature");
}

}  // namespace affray::thermal

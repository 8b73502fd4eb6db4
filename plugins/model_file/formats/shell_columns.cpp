#include "formats/shell_columns.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "formats/fraction_fields.hpp"

namespace affray::model_file {
namespace {

constexpr std::string_view outer_names = "velocity vel v_outer v_out velocity_outer outer_velocity v_max vmax vout";
constexpr std::string_view inner_names = "v_inner v_in velocity_inner inner_velocity v_min vmin vin";
constexpr std::string_view centre_names = "v_mid v_centre v_center velocity_mid vel_mid vmid";
constexpr std::string_view density_names = "density densities dens rho ρ mass_density";
/// In order of preference.
constexpr std::string_view temperature_names = "temperature temp t_electron t_gas t_e t_rad t";
constexpr std::string_view dilution_names = "dilution_factor";
constexpr std::string_view unused_names = "index idx id zone shell cell electron_densities electron_density";

/// The place of a label in a list of names, or nothing.
std::optional<std::size_t> rank_in(std::string_view names, const ColumnLabel& label) {
  // A lone V is vanadium, unless it has a unit of velocity.
  std::string name = lower_case(label.name);
  name = name == "v" && parse_unit(label.unit, Dimension::velocity) ? "velocity" : name;
  // Nor is a first column that counts the rows nitrogen, iodine or nobelium.
  name = label.field == 0 && (label.name == "n" || label.name == "i" || name == "no") ? "index" : name;
  std::ranges::replace(name, ' ', '_');
  const std::vector<std::string_view> list = split_fields(names);
  const auto found = std::ranges::find(list, name);
  return found != list.end() ? std::optional<std::size_t>(found - list.begin()) : std::nullopt;
}

bool is_quantity(const ColumnLabel& label) {
  return std::ranges::any_of(std::array{outer_names, inner_names, centre_names, density_names, temperature_names,
                                        dilution_names, unused_names},
                             [&](std::string_view names) { return rank_in(names, label).has_value(); });
}

std::optional<ShellColumns::Quantity> find_quantity(const TableHeader& header, std::string_view names,
                                                    Dimension dimension) {
  const ColumnLabel* best = nullptr;
  for (const ColumnLabel& label : header.columns) {
    const auto rank = rank_in(names, label);
    if (rank && best != nullptr && (dimension != Dimension::temperature || rank == rank_in(names, *best))) {
      throw InputError(header.place, fmt::format("the columns '{}' and '{}' mean the same", best->name, label.name));
    }
    best = rank && (best == nullptr || rank < rank_in(names, *best)) ? &label : best;
  }
  if (best == nullptr) {
    return std::nullopt;
  }
  const bool is_cgs = best->unit.empty() && dimension != Dimension::velocity;
  return {{*best, is_cgs ? 1 : unit_size(best->unit, dimension, {header.place.file, header.place.line, best->name})}};
}

}  // namespace

ShellColumns::ShellColumns(const TableHeader& header) : place(header.place), count(header.columns.size()) {
  velocity = find_quantity(header, outer_names, Dimension::velocity);
  if (velocity) {
    inner_velocity = find_quantity(header, inner_names, Dimension::velocity);
  } else {
    velocity = find_quantity(header, centre_names, Dimension::velocity);
    velocity_is_central = velocity.has_value();
  }
  density = find_quantity(header, density_names, Dimension::density);
  temperature = find_quantity(header, temperature_names, Dimension::temperature);
  if (temperature && rank_in("t_rad", temperature->label)) {
    dilution = find_quantity(header, dilution_names, Dimension::none);
    log_info(place.file + (dilution ? ": the temperatures are t_rad * dilution_factor^(1/4), those of a blackbody with "
                                      "the same energy density"
                                    : ": the temperatures are t_rad, undiluted, since there is no dilution_factor"));
  }
  for (const ColumnLabel& label : header.columns) {
    if (label.name.empty() || is_quantity(label)) {
      continue;
    }
    if (const auto one = species_of_label(label.name)) {
      species.emplace_back(label, *one);
    } else {
      warn({place.file, place.line, label.name},
           "this column is neither a species nor a known quantity, and is ignored");
    }
  }
}

bool ShellColumns::is_velocity(const ColumnLabel& label) {
  return rank_in(outer_names, label) || rank_in(centre_names, label);
}

bool ShellColumns::is_density(const ColumnLabel& label) { return rank_in(density_names, label).has_value(); }

std::size_t ShellColumns::rate(std::span<const ColumnLabel> labels) {
  // A v may find its unit in the row below.
  const auto may_be_velocity = [](const ColumnLabel& label) {
    return is_velocity(label) || lower_case(label.name) == "v";
  };
  if (std::ranges::none_of(labels, may_be_velocity) || std::ranges::none_of(labels, is_density)) {
    return 0;
  }
  std::size_t rating = 1;
  for (const ColumnLabel& label : labels) {
    rating += is_quantity(label) ? (label.unit.empty() ? 1 : 3) : 0;
  }
  return rating;
}

}  // namespace affray::model_file

// The input models of the StaNdaRT code comparison: the toy models, and the delayed detonations (DDC).
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

bool names_the_columns(std::string_view comment) {
  return comment.find("vel[km/s]") != std::string_view::npos && comment.find("dens[") != std::string_view::npos;
}

/// The number after `key` and an equals sign in the header.
std::optional<double> header_value(const std::vector<std::string>& comments, std::string_view key) {
  for (const std::string_view comment : comments) {
    const std::size_t at = comment.find(key);
    const auto fields =
        split_fields(at == std::string_view::npos ? "" : trimmed(comment.substr(at + key.size()), "= \t"));
    if (const auto value = fields.empty() ? std::nullopt : parse_number(fields.front())) {
      return value;
    }
  }
  return std::nullopt;
}

std::size_t column_of(const ModelText& text, const std::vector<std::string_view>& names, std::string_view start) {
  const auto name = std::ranges::find_if(names, [&](std::string_view label) { return label.starts_with(start); });
  if (name == names.end()) {
    text.fail(fmt::format("the header names no column {}...]", start));
  }
  return name - names.begin();
}

/// The header's zone count or mass is the only sign of a file that was cut off at the end of a line.
void check_complete(const ModelText& text, const std::vector<std::string>& header, std::size_t zones, double mass) {
  if (const auto stated = header_value(header, "nzones"); stated && *stated != static_cast<double>(zones)) {
    text.fail(
        fmt::format("the header announces {:g} zones, but the file holds {}; it may be truncated", *stated, zones));
  }
  if (const auto stated = header_value(header, "total mass"); stated && std::abs(mass / *stated - 1) > 1e-4) {
    const std::string cause =
        fmt::format("the zones hold {:.5g} of the header's total mass; the file may be truncated", mass / *stated);
    if (mass < 0.995 * *stated) {
      text.fail(cause);
    }
    warn(text.place(), cause);
  }
}

}  // namespace

bool is_standart(Head head) {
  return std::ranges::any_of(head,
                             [](const std::string& line) { return line.starts_with('#') && names_the_columns(line); });
}

CellModel read_standart(ModelText& text) {
  text.require_record("the first zone");
  const std::vector<std::string> header = text.lower_case_comments();
  const auto name_line = std::ranges::find_if(header, names_the_columns);
  if (name_line == header.end()) {
    text.fail("no # line above names the columns vel[km/s] and dens[...]");
  }
  const std::vector<std::string_view> names = split_fields(*name_line);
  const bool is_toy = names.front() == "idx";
  const auto days = header_value(header, is_toy ? "tend" : "time since explosion");
  if (days.value_or(0) <= 0) {
    text.fail(fmt::format("the header gives no positive time, as in '{} = 2.0 days'",
                          is_toy ? "tend" : "TIME SINCE EXPLOSION"));
  }
  CellModel model{is_toy ? "standart_toy" : "standart_ddc"};
  model.time = *days * cgs::day;

  const std::size_t velocity = column_of(text, names, "vel[");
  const std::size_t density = column_of(text, names, "dens[");
  const std::size_t zone_mass = column_of(text, names, "dmass[");
  const std::size_t temperature = column_of(text, names, "temp[");
  CompositionBuilder composition;
  FractionFields fractions(composition);
  // Before the temperature stand groups, among them X_CO for carbon and oxygen. Only titanium is not repeated later.
  for (std::size_t field = 0; field < names.size(); ++field) {
    if (const auto species = species_of_label(names[field]);
        species && (field > temperature || names[field] == "x_ti")) {
      // All the cobalt of a toy model is 56Co, and has no column of that name.
      fractions.add(text.place(), {field}, is_toy && names[field] == "x_co" ? Species{27, 56} : *species);
    }
  }
  std::vector<double> velocities;
  double mass = 0;
  do {
    text.require_fields(names.size());
    fractions.read(text, velocities.size());
    text.add_edge(velocities, text.number(velocity, "the velocity") * cgs::kilometre);
    model.density.push_back(text.not_negative(density, "the density"));
    model.temperature.push_back(text.not_negative(temperature, "the temperature"));
    mass += text.number(zone_mass, "the zone's mass");
  } while (text.next_record());
  check_complete(text, header, velocities.size(), mass);
  model.mesh = Mesh::shells(edges_around(text, velocities, is_toy ? Ends::centres : Ends::edges));
  model.composition = composition.finish(velocities.size(), Elements::include_isotopes);
  return model;
}

}  // namespace affray::model_file

#include "formats/shell_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace affray::model_file {
namespace {

constexpr std::string_view outer_names = "velocity vel v_outer v_out velocity_outer outer_velocity";
constexpr std::string_view inner_names = "v_inner v_in velocity_inner inner_velocity";
constexpr std::string_view centre_names = "v_mid v_centre v_center velocity_mid";
constexpr std::string_view density_names = "density densities dens rho";
/// In order of preference.
constexpr std::string_view temperature_names = "temperature temp t_electron t_rad t";
constexpr std::string_view unused_names =
    "index id zone shell cell dilution_factor electron_densities electron_density";

/// The place of a label in a list of names, or nothing.
std::optional<std::size_t> rank_in(std::string_view names, const ColumnLabel& label) {
  // A lone V is vanadium, unless it has a unit of velocity.
  std::string name = lower_case(label.name);
  name = name == "v" && find_unit(label.unit, Dimension::velocity) ? "velocity" : name;
  std::ranges::replace(name, ' ', '_');
  const std::vector<std::string_view> list = split_fields(names);
  const auto found = std::ranges::find(list, name);
  return found != list.end() ? std::optional<std::size_t>(found - list.begin()) : std::nullopt;
}

struct Quantity {
  std::size_t field;
  double unit;
};

std::optional<Quantity> find_quantity(const ModelText& text, const std::vector<ColumnLabel>& labels,
                                      std::string_view names, Dimension dimension) {
  std::optional<std::size_t> best;
  for (std::size_t field = 0; field < labels.size(); ++field) {
    const auto rank = rank_in(names, labels[field]);
    if (rank && best && (dimension != Dimension::temperature || rank == rank_in(names, labels[*best]))) {
      text.fail(fmt::format("the columns '{}' and '{}' mean the same", labels[*best].name, labels[field].name));
    }
    best = rank && (!best || rank < rank_in(names, labels[*best])) ? field : best;
  }
  if (!best) {
    return std::nullopt;
  }
  const ColumnLabel& label = labels[*best];
  const bool is_cgs = label.unit.empty() && dimension != Dimension::velocity;
  return Quantity{*best, is_cgs ? 1 : unit_size(label.unit, dimension, text.place(label.name))};
}

void add_species(const ModelText& text, const std::vector<ColumnLabel>& labels, FractionFields& fractions) {
  for (std::size_t field = 0; field < labels.size(); ++field) {
    const ColumnLabel& label = labels[field];
    const auto names_it = [&](std::string_view names) { return rank_in(names, label).has_value(); };
    if (label.name.empty() || std::ranges::any_of(std::array{outer_names, inner_names, centre_names, density_names,
                                                             temperature_names, unused_names},
                                                  names_it)) {
      continue;
    }
    if (const auto species = species_of_label(label.name)) {
      fractions.add(text, field, *species);
    } else {
      warn(text.place(label.name), "this column is neither a species nor a known quantity, and is ignored");
    }
  }
}

void read_inner_edge(const ModelText& text, const Quantity& inner, std::vector<double>& edges) {
  const double velocity = text.number(inner.field, "the inner velocity") * inner.unit;
  if (edges.empty()) {
    text.add_edge(edges, velocity);
  } else if (std::abs(velocity - edges.back()) > 1e-4 * velocity) {
    text.fail("the shell does not begin where the one before it ends");
  }
}

}  // namespace

bool is_velocity(const ColumnLabel& label) { return rank_in(outer_names, label) || rank_in(centre_names, label); }
bool is_density(const ColumnLabel& label) { return rank_in(density_names, label).has_value(); }

char separator_of(std::string_view line) {
  for (const char separator : {';', ',', '\t'}) {
    if (line.find(separator) != std::string_view::npos) {
      return separator;
    }
  }
  return ' ';
}

void read_shell_rows(ModelText& text, const std::vector<ColumnLabel>& labels, FirstRow first_row, CellModel& model) {
  const auto outer = find_quantity(text, labels, outer_names, Dimension::velocity);
  const auto velocity = outer ? outer : find_quantity(text, labels, centre_names, Dimension::velocity);
  const auto inner = outer ? find_quantity(text, labels, inner_names, Dimension::velocity) : std::nullopt;
  const auto density = find_quantity(text, labels, density_names, Dimension::density);
  const auto temperature = find_quantity(text, labels, temperature_names, Dimension::temperature);
  if (!velocity || !density) {
    text.fail(fmt::format("no column is named '{}'", velocity ? "density" : "velocity"));
  }
  CompositionBuilder composition;
  FractionFields fractions(composition);
  add_species(text, labels, fractions);
  fractions.allow_negative_remainders();

  std::vector<double> edges(outer && !inner && first_row == FirstRow::shell ? 1 : 0);
  while (text.next_record()) {
    text.require_fields(labels.size());
    if (inner) {
      read_inner_edge(text, *inner, edges);
    }
    text.add_edge(edges, text.number(velocity->field, "the velocity") * velocity->unit);
    if (outer && edges.size() == 1) {
      continue;
    }
    fractions.read(text, model.density.size());
    model.density.push_back(text.not_negative(density->field, "the density") * density->unit);
    if (temperature) {
      model.temperature.push_back(text.not_negative(temperature->field, "the temperature"));
    }
  }
  if (model.density.empty()) {
    text.fail("the file ends before the first shell; it may be truncated");
  }
  model.mesh = Mesh::shells(outer ? edges : edges_around(text, edges, Ends::centres));
  model.composition = composition.finish(model.density.size(), Elements::exclude_isotopes);
}

}  // namespace affray::model_file

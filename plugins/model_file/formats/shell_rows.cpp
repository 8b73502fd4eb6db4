#include "formats/shell_rows.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "formats/fraction_fields.hpp"

namespace affray::model_file {
namespace {

constexpr std::size_t most_rows = 1000000;

struct RowVelocities {
  std::size_t line;
  double velocity;
  std::optional<double> inner;
};

double not_negative(const ModelText& text, const ShellColumns::Quantity& quantity, std::string_view what) {
  const double value = text.number(quantity.label, quantity.unit, what);
  if (value < 0) {
    text.fail(fmt::format("{} is negative ({:g})", what, value / quantity.unit));
  }
  return value;
}

RowVelocities read_velocities(const ModelText& text, const ShellColumns::Quantity& velocity,
                              const std::optional<ShellColumns::Quantity>& inner) {
  RowVelocities row{text.place().line, text.number(velocity.label, velocity.unit, "the velocity"), std::nullopt};
  if (inner) {
    row.inner = text.number(inner->label, inner->unit, "the inner velocity");
  }
  return row;
}

void read_gas(const ModelText& text, const ShellColumns& columns, CellModel& model) {
  if (columns.density) {
    model.density.push_back(not_negative(text, *columns.density, "the density"));
  }
  if (columns.temperature) {
    const double dilution = columns.dilution ? not_negative(text, *columns.dilution, "the dilution factor") : 1;
    if (dilution > 100) {
      text.fail(fmt::format("the dilution factor is {:g}, but should be about 1 or less", dilution));
    }
    model.temperature.push_back(not_negative(text, *columns.temperature, "the temperature") * std::pow(dilution, 0.25));
  }
}

/// Whether the record ends early, but only among its mass fractions.
bool lacks_only_species(const ModelText& text, const ShellColumns& columns) {
  const std::size_t present = text.fields().size();
  const auto lacking =
      std::ranges::count_if(columns.species, [&](const auto& one) { return one.first.field >= present; });
  return lacking > 0 && present + lacking == columns.count;
}

void turn_outwards(std::vector<RowVelocities>& rows, CellModel& model) {
  std::ranges::reverse(rows);
  std::ranges::reverse(model.density);
  std::ranges::reverse(model.temperature);
  for (SpeciesColumn& column : model.composition) {
    std::ranges::reverse(column.fraction);
  }
}

Mesh shells_of(const ModelText& text, const std::vector<RowVelocities>& rows, bool central, ShellLayout layout) {
  std::vector<double> edges(layout == ShellLayout::table && !central && !rows.front().inner ? 1 : 0);
  Place place = text.place();
  for (const RowVelocities& row : rows) {
    place.line = row.line;
    if (row.velocity == 0 && !row.inner && edges == std::vector{0.0} && layout == ShellLayout::table && !central) {
      throw InputError(place,
                       "the velocity is a shell's outer edge, so this shell has no width; leave out the row, or name "
                       "the column 'v_mid'");
    }
    if (row.inner && edges.empty()) {
      add_edge(edges, *row.inner, place);
    } else if (row.inner && std::abs(*row.inner - edges.back()) > 1e-4 * *row.inner) {
      throw InputError(place, "the shell does not begin where the one inside it ends");
    }
    add_edge(edges, row.velocity, place);
  }
  return Mesh::shells(central ? edges_around(text, edges, Ends::centres) : edges);
}

}  // namespace

std::size_t read_shell_rows(ModelText& text, const ShellColumns& columns, ShellLayout layout, CellModel& model) {
  CompositionBuilder composition;
  FractionFields fractions(composition);
  for (const auto& [label, species] : columns.species) {
    fractions.add(columns.place, label, species);
  }
  fractions.allow_negative_remainders();
  const bool is_tardis = layout == ShellLayout::tardis;
  if (is_tardis) {
    fractions.allow_nan();
    text.allow_relative_fractions();
  }

  std::vector<RowVelocities> rows;
  std::size_t shells = 0;
  for (bool is_boundary = is_tardis && !columns.velocity_is_central && !columns.inner_velocity; text.next_record();
       is_boundary = false) {
    const bool may_end_early =
        is_boundary ? text.fields().size() < columns.count : is_tardis && lacks_only_species(text, columns);
    if (!may_end_early) {
      text.require_fields(columns.count);
    }
    if (columns.velocity) {
      rows.push_back(read_velocities(text, *columns.velocity, columns.inner_velocity));
    }
    if (is_boundary) {
      continue;
    }
    read_gas(text, columns, model);
    // TARDIS pads a short row with zeros. Its sum tells it from one that was cut off.
    if (const double sum = fractions.read(text, shells); may_end_early && std::abs(sum - 1) > 0.002) {
      text.require_fields(columns.count);
    }
    if (++shells > most_rows) {
      text.fail(fmt::format("the table has more than the limit of {} shells", most_rows));
    }
  }
  if (shells == 0) {
    text.fail("the file ends before the first shell; it may be truncated");
  }
  model.composition = composition.finish(shells, Elements::exclude_isotopes);
  if (!is_tardis && rows.size() > 1 && rows[1].velocity < rows[0].velocity &&
      rows.back().velocity < rows.front().velocity) {
    turn_outwards(rows, model);
  }
  if (!rows.empty()) {
    model.mesh = shells_of(text, rows, columns.velocity_is_central, layout);
  }
  return shells;
}

void require_column(const ShellColumns& columns, const std::optional<ShellColumns::Quantity>& column,
                    std::string_view name) {
  if (!column) {
    throw InputError(columns.place, fmt::format("no column is named '{}'{}", name,
                                                name == "velocity" ? ", or 'v' with a unit such as [km/s]" : ""));
  }
}

}  // namespace affray::model_file

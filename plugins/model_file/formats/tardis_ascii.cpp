// TARDIS's ascii pair of a density and an abundance file, and the single file that it converts CMFGEN models to.
#include <fmt/core.h>

#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::string_view cmfgen_mark = "t0:";

/// TARDIS reads the first three columns.
TableHeader density_columns(const std::string& file) {
  TableHeader header{{{0, "index"}, {1, "velocity", "km/s"}, {2, "density"}}, {file}};
  ModelText text(file);
  while (text.next_record() && leading_numbers(text.fields()) < header.columns.size()) {
  }
  if (text.fields().size() > header.columns.size()) {
    warn(text.place(), "the columns after the index, the velocity and the density are ignored, as in TARDIS");
    header.columns.resize(text.fields().size());
  }
  return header;
}

}  // namespace

bool is_tardis_ascii(Head head) {
  const auto first = first_records(head, 1).front();
  return (!first.empty() && first[0].starts_with(cmfgen_mark)) ||
         (first.size() == 2 && parse_number(first[0]) && !parse_number(first[1]) &&
          parse_unit(first[1], Dimension::time));
}

CellModel read_tardis_ascii(ModelText& text) {
  text.require_record("the time");
  const std::string first_line = lower_case(trimmed(text.line().substr(0, text.line().find('#'))));
  const bool is_cmfgen = first_line.starts_with(cmfgen_mark);
  CellModel model{is_cmfgen ? "tardis_cmfgen" : "tardis_ascii"};
  model.time =
      parse_quantity(first_line.substr(is_cmfgen ? cmfgen_mark.size() : 0), Dimension::time, text.place("time"));
  if (model.time <= 0) {
    text.fail("the time must be positive");
  }
  if (is_cmfgen) {
    const TableHeader header = text.read_header(ShellColumns::rate, TableReader::Names::required);
    if (header.columns.empty()) {
      text.fail("no line above names a velocity and a density; the file may be truncated");
    }
    const ShellColumns columns(header);
    require_column(columns, columns.velocity, "velocity");
    read_shell_rows(text, columns, ShellLayout::tardis, model);
    if (const std::filesystem::path& abundances = text.options().abundances; !abundances.empty()) {
      model.composition = read_tardis_abundances(abundances, model.density.size(), text.options());
    }
    return model;
  }
  read_shell_rows(text, ShellColumns(density_columns(text.place().file)), ShellLayout::tardis, model);
  if (const auto abundances = text.abundance_file("abundances.dat"); !abundances.empty()) {
    model.composition = read_tardis_abundances(abundances, model.density.size(), text.options());
  }
  return model;
}

}  // namespace affray::model_file

// TARDIS's ascii pair of a density and an abundance file, and the single file that it converts CMFGEN models to.
#include <fmt/core.h>

#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::string_view cmfgen_mark = "t0:";

/// The rows hold an index and then the elements from hydrogen on, or the species that a first row names.
std::vector<SpeciesColumn> read_abundances(const std::filesystem::path& path, std::size_t shells) {
  ModelText text(path);
  CompositionBuilder composition;
  FractionFields fractions(composition);
  text.require_record("the first row");
  const std::size_t fields = text.fields().size();
  if (parse_number(text.fields().front())) {
    fractions.add_elements(text, 1);
  } else {
    for (std::size_t field = 1; field < fields; ++field) {
      const auto species = species_of_label(text.fields()[field]);
      if (!species) {
        text.fail(fmt::format("'{}' is not an element or isotope", text.fields()[field].substr(0, 40)));
      }
      fractions.add(text, field, *species);
    }
    text.require_record("the row of the inner boundary");
  }
  for (std::size_t shell = 0; shell < shells; ++shell) {
    text.require_cell(shell, shells);
    text.require_fields(fields);
    fractions.read(text, shell);
  }
  text.require_end(shells);
  return composition.finish(shells, Elements::exclude_isotopes);
}

/// A row of names, and a row of units.
std::vector<ColumnLabel> read_cmfgen_labels(ModelText& text) {
  std::vector<ColumnLabel> labels;
  text.require_record("the column names");
  for (const std::string_view name : text.fields()) {
    labels.push_back({std::string(name)});
  }
  text.require_record("the units");
  text.require_fields(labels.size());
  for (std::size_t field = 0; field < labels.size(); ++field) {
    labels[field].unit = text.fields()[field];
  }
  return labels;
}

}  // namespace

bool is_tardis_ascii(Head head) {
  const auto first = first_records(head, 1).front();
  return (!first.empty() && first[0].starts_with(cmfgen_mark)) ||
         (first.size() == 2 && parse_number(first[0]) && find_unit(first[1], Dimension::time));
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
    read_shell_rows(text, read_cmfgen_labels(text), FirstRow::inner_boundary, model);
    return model;
  }
  read_shell_rows(text, {{"index"}, {"velocity", "km/s"}, {"density"}}, FirstRow::inner_boundary, model);
  if (const auto abundances = text.abundance_file("abundances.dat"); !abundances.empty()) {
    model.composition = read_abundances(abundances, model.density.size());
  }
  return model;
}

}  // namespace affray::model_file

// The abundance file of TARDIS's ascii models. Its first row belongs to the inner boundary, and is not used.
#include <fmt/core.h>

#include <algorithm>

#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

constexpr std::size_t most_elements = 118;

std::size_t count_species(std::span<const ColumnLabel> labels) {
  return std::ranges::count_if(labels,
                               [](const ColumnLabel& label) { return species_of_label(label.name).has_value(); });
}

/// What a first pass over a file with named columns shows.
struct NamedRows {
  TableHeader header{};
  std::size_t rows = 0;
  std::size_t first_line = 0;
  std::size_t last_fields = 0;
  bool first_field_counts_up = true;
};

NamedRows survey(const std::filesystem::path& path, std::size_t shells) {
  ModelText text(path);
  NamedRows named{text.read_header(count_species)};
  for (double previous = 0; named.rows <= shells && text.next_record(); ++named.rows) {
    const std::string_view first = text.fields().front();
    const double index =
        first.find_first_not_of("0123456789") == std::string_view::npos ? parse_number(first).value_or(-1) : -1;
    named.first_field_counts_up =
        named.first_field_counts_up && index >= 0 && (named.rows == 0 || index == previous + 1);
    previous = index;
    named.first_line = named.rows == 0 ? text.place().line : named.first_line;
    named.last_fields = text.fields().size();
  }
  return named;
}

/// Leaves the text before the first shell, and returns the number of fields in a row.
std::size_t read_names(ModelText& text, std::size_t shells, FractionFields& fractions) {
  const NamedRows named = survey(text.place().file, shells);
  std::vector<ColumnLabel> labels = text.read_header(count_species).columns;
  const Place& place = named.header.place;
  if (labels.empty()) {
    throw InputError(place, "no line names elements or isotopes, as in 'Index Si Ni56'");
  }
  if (named.first_field_counts_up && named.last_fields == labels.size() + 1) {
    labels.insert(labels.begin(), ColumnLabel{});
  } else if (!named.first_field_counts_up && species_of_label(labels.front().name)) {
    warn(place, fmt::format("there is no index column, so the first is read as {}; TARDIS would leave it out",
                            labels.front().name));
    fractions.add(place, labels.front(), species_of_label(labels.front().name).value_or(Species{}));
  }
  for (std::size_t field = 1; field < labels.size(); ++field) {
    const auto species = species_of_label(labels[field].name);
    if (!species) {
      throw InputError(place, fmt::format("'{}' is not an element or isotope", labels[field].name));
    }
    labels[field].field = field;
    fractions.add(place, labels[field], *species);
  }
  // TARDIS skips the line below the names whatever it holds, and its own examples leave it blank.
  if (named.rows != shells || named.first_line == place.line + 1) {
    text.require_record("the row of the inner boundary");
  }
  return labels.size();
}

/// The rows hold an index and then the elements from hydrogen on.
std::size_t number_the_elements(ModelText& text, FractionFields& fractions) {
  text.require_record("the first row");
  const std::size_t fields = text.fields().size();
  if (fields < 2 || fields - 1 > most_elements) {
    text.fail(fmt::format("expected an index and 1 to {} mass fractions, but found {} fields", most_elements, fields));
  }
  for (std::size_t field = 1; field < fields; ++field) {
    fractions.add(text.place(), {field}, {static_cast<int>(field), 0});
  }
  return fields;
}

bool begins_with_number(const std::filesystem::path& path) {
  ModelText text(path);
  text.require_record("the first row");
  return leading_numbers(text.fields()) > 0;
}

}  // namespace

std::vector<SpeciesColumn> read_tardis_abundances(const std::filesystem::path& path, std::size_t shells,
                                                  const ReadOptions& options) {
  ModelText text(path, options);
  text.allow_relative_fractions();
  CompositionBuilder composition;
  FractionFields fractions(composition);
  fractions.allow_nan();
  const std::size_t fields =
      begins_with_number(path) ? number_the_elements(text, fractions) : read_names(text, shells, fractions);
  for (std::size_t shell = 0; shell < shells; ++shell) {
    text.require_cell(shell, shells);
    text.require_fields(fields);
    fractions.read(text, shell);
  }
  text.require_end(shells);
  return composition.finish(shells, Elements::exclude_isotopes);
}

}  // namespace affray::model_file

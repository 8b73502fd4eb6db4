#include "formats/model_text.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/grid.hpp"
#include "affray/physics.hpp"

namespace affray::model_file {

ModelText::ModelText(const std::filesystem::path& path, ReadOptions options)
    : TableReader(path), options_(std::move(options)), relative_fractions_(options_.normalise.value_or(false)) {}

void ModelText::require_record(std::string_view what) {
  if (!next_record()) {
    fail(fmt::format("the file ends before {}; it may be truncated", what));
  }
}

void ModelText::require_cell(std::size_t cell, std::size_t cells) {
  if (!next_record()) {
    fail(fmt::format("the file ends after {} of {} cells; it may be truncated", cell, cells));
  }
}

void ModelText::require_end(std::size_t cells) {
  if (!next_record()) {
    return;
  }
  if (leading_numbers(fields()) > 0) {
    fail(fmt::format("the file goes on after the model's {} cells", cells));
  }
  warn(place(), fmt::format("what follows the model's {} cells is ignored", cells));
}

std::vector<std::string> ModelText::lower_case_comments() const {
  std::vector<std::string> lower;
  std::ranges::transform(comments(), std::back_inserter(lower), lower_case);
  return lower;
}

double ModelText::positive(std::size_t field, std::string_view what) const {
  const double value = number(field, what);
  if (value <= 0) {
    fail(fmt::format("{} must be positive, but is {:g}", what, value));
  }
  return value;
}

double ModelText::not_negative(std::size_t field, std::string_view what) const {
  const double value = number(field, what);
  if (value < 0) {
    fail(fmt::format("{} is negative ({:g})", what, value));
  }
  return value;
}

std::size_t ModelText::count(std::size_t field, std::string_view what) const {
  const double value = positive(field, what);
  if (value != std::floor(value) || value > most_cells) {
    fail(fmt::format("{} is {:g}, but must be a whole number within the limit of {}", what, value, most_cells));
  }
  return static_cast<std::size_t>(value);
}

float ModelText::mass_fraction(double value, std::size_t field) const {
  const auto fraction = as_mass_fraction(value, relative_fractions_);
  if (!fraction) {
    fail(fmt::format("the mass fraction in field {} is {:g}, outside 0 to 1{}", field + 1, value,
                     as_mass_fraction(value, true) ? "; if they are only in proportion, set 'normalise: true'" : ""));
  }
  return *fraction;
}

void ModelText::add_edge(std::vector<double>& edges, double velocity) const {
  model_file::add_edge(edges, velocity, place());
}

void add_edge(std::vector<double>& edges, double velocity, const Place& place) {
  const double kms = velocity / cgs::kilometre;
  if (velocity < 0 || velocity >= cgs::speed_of_light) {
    throw InputError(place, fmt::format("a velocity of {:g} km/s is {}", kms,
                                        velocity < 0 ? "negative" : "not below the speed of light"));
  }
  if (!edges.empty() && velocity <= edges.back()) {
    throw InputError(place, fmt::format("velocities must rise, but {:g} km/s follows {:g} km/s: the shell has no width",
                                        kms, edges.back() / cgs::kilometre));
  }
  edges.push_back(velocity);
}

std::filesystem::path ModelText::abundance_file(const std::string& name) const {
  if (!options_.abundances.empty()) {
    return options_.abundances;
  }
  if (const auto beside = find_plain_or_compressed(std::filesystem::path(place().file).replace_filename(name))) {
    return *beside;
  }
  warn({place().file},
       fmt::format("there is no {} beside it, so the elements are unknown; name one with 'abundances'", name));
  return {};
}

std::string_view trimmed(std::string_view text, std::string_view characters) {
  text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::vector<std::vector<std::string_view>> first_records(std::span<const std::string> head, std::size_t count) {
  std::vector<std::vector<std::string_view>> records;
  for (const std::string_view line : head) {
    if (!line.starts_with('#') && records.size() < count) {
      records.push_back(split_fields(line.substr(0, line.find('#'))));
    }
  }
  records.resize(count);
  return records;
}

std::size_t leading_numbers(std::span<const std::string_view> fields) {
  return std::ranges::find_if(fields, [](std::string_view field) { return !parse_number(field); }) - fields.begin();
}

std::vector<double> edges_around(const ModelText& text, const std::vector<double>& velocities, Ends ends) {
  if (velocities.size() < 2) {
    text.fail("central velocities need at least two zones; the file may be truncated");
  }
  std::vector<double> edges = Axis::through(velocities).edges;
  if (ends == Ends::centres) {
    const double inner = 2 * edges.front() - edges[1];
    edges.front() = inner > 1e-3 * edges[1] ? inner : 0;
    edges.back() = 2 * edges.back() - edges[edges.size() - 2];
  }
  return edges;
}

std::size_t checked_size(const std::array<std::size_t, 3>& counts, const Place& place) {
  const double cells = static_cast<double>(counts[0]) * counts[1] * counts[2];
  if (cells < 1 || cells > most_cells) {
    throw InputError(place, fmt::format("{:g} cells are outside the limits of 1 to {}", cells, most_cells));
  }
  return counts[0] * counts[1] * counts[2];
}

}  // namespace affray::model_file

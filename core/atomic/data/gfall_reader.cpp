// Kurucz's gfall: one line to a row, with both of its levels. The levels of all rows make up the partition functions.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <tuple>

#include "data/builtin.hpp"
#include "data/columns.hpp"
#include "data/gfall_editions.hpp"
#include "data/readers.hpp"

namespace affray::lte {
namespace {

constexpr Column wavelength_column{1, 11, "a wavelength or wavenumber"};
constexpr Column log_gf_column{12, 18, "log gf"};
constexpr Column code_column{19, 24, "an ion's code, such as 26.01"};
constexpr Column first_energy{25, 36, "a level's energy"};
constexpr Column first_j{37, 41, "a level's J"};
constexpr Column second_energy{53, 64, "a level's energy"};
constexpr Column second_j{65, 69, "a level's J"};
constexpr Column log_hyperfine_share{110, 115, "the log of a hyperfine component's share"};
constexpr Column log_isotope_share{119, 124, "the log of an isotope's share"};
constexpr Column line_type{142, 144, "the line's type"};

/// A line whose wavelength is still as listed, since its own levels do not show the edition.
struct Undecided {
  Ion* ion;
  std::size_t line;
};

/// Some copies of the list have lost the blank with which each row begins. The decimal points show it.
bool lacks_first_blank(std::string_view row) {
  constexpr std::size_t log_gf_point = 14;
  constexpr std::size_t code_point = 21;
  return row.size() > code_point && row[log_gf_point - 1] == '.' && row[code_point - 1] == '.';
}

/// All rows are counted, so that an element's lines do not depend on which others are read.
std::optional<Edition> edition_of(const TextReader& reader, std::string_view row, EditionCount& editions) {
  const auto size = [&](const Column& column) {
    return std::abs(column.is_in(row) ? parse_number(column.text(reader, row)).value_or(0) : 0);
  };
  return editions.count(size(wavelength_column), std::abs(size(first_energy) - size(second_energy)));
}

Level parse_level(const TextReader& reader, std::string_view row, const Column& energy, const Column& j) {
  // A minus sign marks a predicted level.
  const Level level{std::abs(energy.number(reader, row)), 2 * j.number(reader, row) + 1};
  if (level.weight < 1) {
    throw InputError(reader.place(), "a level's J must not be negative");
  }
  return level;
}

/// With its wavelength as listed. False if the row is no line.
bool add_line(const TextReader& reader, std::string_view row, bool is_hydrogen, Ion& ion) {
  const double listed = std::abs(wavelength_column.number(reader, row));
  if (listed < 1e-6) {
    throw InputError(reader.place(), "the wavelength is zero");
  }
  // Each component of a split line repeats the whole line's gf.
  double log_gf = log_gf_column.number(reader, row);
  for (const Column& share : {log_hyperfine_share, log_isotope_share}) {
    log_gf += share.is_in(row) && !is_blank(share.text(reader, row)) ? share.number(reader, row) : 0;
  }
  check_log_gf(reader, log_gf);
  const Level first = parse_level(reader, row, first_energy, first_j);
  const Level second = parse_level(reader, row, second_energy, second_j);
  // A row whose level is "CONTINUUM" is a series limit, not a line. Kurucz's own programs skip the rows of
  // type COR, whose gf serves the coronal approximation.
  if (row.find("CONTINUU") != std::string_view::npos ||
      (line_type.is_in(row) && line_type.text(reader, row) == "COR") ||
      (is_hydrogen && is_deuterium_level(std::max(first.energy, second.energy)))) {
    return false;
  }
  ion.levels.insert(ion.levels.end(), {first, second});
  ion.lines.push_back({listed, static_cast<float>(log_gf), static_cast<float>(std::min(first.energy, second.energy))});
  return true;
}

/// The bound levels, each once, though rows may give one level with slightly different energies.
std::vector<Level> distinct_levels(std::vector<Level> levels, double ionisation_energy) {
  constexpr double same_energy = 0.5;
  std::erase_if(levels, [&](const Level& level) { return level.energy >= ionisation_energy; });
  std::ranges::sort(levels, {}, [](const Level& level) { return std::tuple(level.weight, level.energy); });
  const auto end = std::unique(levels.begin(), levels.end(), [](const Level& one, const Level& other) {
    return one.weight == other.weight && std::abs(one.energy - other.energy) < same_energy;
  });
  return {levels.begin(), end};
}

/// Gives the ion the listed lines, and the listed levels too unless they are clearly incomplete, as in an excerpt.
void adopt(Ion& ion, Ion listed, bool one_electron) {
  constexpr double temperature = 1e4;
  ion.lines = std::move(listed.lines);
  std::vector<Level> levels = distinct_levels(std::move(listed.levels), ion.ionisation_energy);
  const bool complete = std::ranges::count(levels, 0.0, &Level::energy) > 0 &&
                        boltzmann_sum(levels, temperature) > 0.75 * boltzmann_sum(ion.levels, temperature);
  // The list averages the shells of one-electron ions, with made-up values of J.
  if (complete && !one_electron) {
    ion.levels = std::move(levels);
  }
}

}  // namespace

void read_gfall(const std::filesystem::path& file, std::span<Element> elements) {
  std::vector<Element> listed;
  for (Element& element : elements) {
    add_higher_stages(element);
    listed.push_back({element.atomic_number, std::vector<Ion>(element.ions.size())});
  }
  TextReader reader(file);
  bool empty = true;
  EditionCount editions;
  std::vector<Undecided> undecided;
  std::string padded;
  while (auto row = reader.next_line()) {
    if (is_blank(*row) || row->starts_with('#')) {
      continue;
    }
    if (lacks_first_blank(*row)) {
      row = padded.assign(" ").append(*row);
    }
    if (empty && !(second_j.is_in(*row) && parse_number(code_column.text(reader, *row)))) {
      throw InputError(reader.place(), "not atomic data: expected Kurucz's gfall, Sedona's HDF5 or SuperNu's folder");
    }
    empty = false;
    const double code = code_column.number(reader, *row);
    const double charge = std::round(100 * (code - std::floor(code)));
    if (code < 1 || charge >= std::floor(code)) {
      throw InputError(reader.place(), fmt::format("there is no ion with the code {:.2f}", code));
    }
    Element* element = find_element(listed, static_cast<int>(std::min(code, 999.0)));
    const std::optional<Edition> edition = edition_of(reader, *row, editions);
    if (element == nullptr || charge + 1 >= static_cast<double>(element->ions.size())) {
      continue;
    }
    Ion& ion = element->ions[static_cast<std::size_t>(charge)];
    if (!add_line(reader, *row, element->atomic_number == 1, ion)) {
      continue;
    }
    if (edition) {
      ion.lines.back().wavelength = vacuum_wavelength(ion.lines.back().wavelength, *edition);
    } else {
      undecided.push_back({&ion, ion.lines.size() - 1});
    }
  }
  for (const auto& [ion, line] : undecided) {
    ion->lines[line].wavelength = vacuum_wavelength(ion->lines[line].wavelength, editions.usual());
  }
  if (empty) {
    throw InputError({file.string()}, "the file of atomic data is empty");
  }
  for (std::size_t i = 0; i < elements.size(); ++i) {
    for (int charge = 0; charge < std::ssize(elements[i].ions); ++charge) {
      adopt(elements[i].ions[charge], std::move(listed[i].ions[charge]), charge + 1 == elements[i].atomic_number);
    }
  }
}

}  // namespace affray::lte

// Kurucz's data as SuperNu stores it. data.ion has the levels of every ion, also of those with no lines; each file in
// Atoms/ has one ion's levels again, and its lines.
#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <unordered_map>

#include "affray/log.hpp"
#include "data/columns.hpp"
#include "data/readers.hpp"
#include "data/supernu_defects.hpp"

namespace affray::lte {
namespace {

struct LevelColumns {
  Column energy;
  Column weight;
};

constexpr LevelColumns ion_file_level{{1, 12, "a level's energy"}, {32, 36, "a statistical weight"}};
constexpr LevelColumns atom_file_level{{1, 11, "a level's energy"}, {30, 34, "a statistical weight"}};
constexpr Column level_id{25, 29, "a level's id"};
constexpr Column first_id{1, 5, "a level's id"};
constexpr Column second_id{6, 10, "a level's id"};
constexpr Column log_f{11, 17, "log f"};
/// Hydrogen's rows list no wavelength, and end a character sooner.
constexpr Column short_log_f{11, 16, "log f"};

std::string_view next_row(TextReader& reader, std::string_view expected) {
  const auto row = reader.next_line();
  if (!row) {
    throw InputError(reader.place(), fmt::format("the file ends early: expected {}", expected));
  }
  return *row;
}

/// The whole number that is field `index` of a row.
int count_in(const TextReader& reader, std::string_view row, std::size_t index, std::string_view what) {
  const auto fields = split_fields(row);
  const double count = index < fields.size() ? reader.number(fields[index], what) : -1;
  if (count < 0 || count > 1e9 || count != std::floor(count)) {
    throw InputError(reader.place(), fmt::format("expected {}, a whole number", what));
  }
  return static_cast<int>(count);
}

/// Reads the second and third line of an ion's header.
double read_ionisation_energy(TextReader& reader) {
  constexpr std::string_view marker = "(Ky):";
  const std::string_view row = next_row(reader, "the ionisation energy");
  const std::size_t at = row.find(marker);
  const auto fields = split_fields(at == std::string_view::npos ? "" : row.substr(at + marker.size()));
  const double energy = fields.empty() ? 0 : reader.number(fields.front(), "the ionisation energy");
  if (energy <= 0) {
    throw InputError(reader.place(), "expected a positive ionisation energy after \"(Ky):\"");
  }
  next_row(reader, "the rest of the header");
  return energy;
}

Level parse_level(const TextReader& reader, std::string_view row, const LevelColumns& columns) {
  // A minus sign marks a predicted level.
  const Level level{std::abs(columns.energy.number(reader, row)), columns.weight.number(reader, row)};
  if (level.weight <= 0) {
    throw InputError(reader.place(), "a statistical weight must be positive");
  }
  return level;
}

void add_ion(TextReader& reader, Element& element, Ion ion, int level_count) {
  const std::string name = ion_name(element.atomic_number, static_cast<int>(element.ions.size()));
  const Place header = reader.place();
  for (int i = 0; i < level_count; ++i) {
    ion.levels.push_back(parse_level(reader, next_row(reader, "another level"), ion_file_level));
  }
  if (std::ranges::count(ion.levels, 0.0, &Level::energy) == 0) {
    throw InputError(header, name + " has no ground level");
  }
  element.ions.push_back(std::move(ion));
}

void read_ion_file(const std::filesystem::path& path, std::span<Element> elements) {
  TextReader reader(path);
  while (const auto row = reader.next_line()) {
    if (is_blank(*row)) {
      continue;
    }
    const int code = count_in(reader, *row, 0, "an ion's code, 100 Z + charge");
    const int charge = code % 100;
    Element* element = find_element(elements, code / 100);
    if (element != nullptr && (charge != std::ssize(element->ions) || charge >= element->atomic_number)) {
      throw InputError(reader.place(),
                       fmt::format("ion {} is out of turn: charges must count from 0 to below Z", code));
    }
    const double ionisation_energy = read_ionisation_energy(reader);
    const int level_count = count_in(reader, next_row(reader, "the number of levels"), 0, "the number of levels");
    if (element != nullptr) {
      add_ion(reader, *element, {ionisation_energy}, level_count);
      continue;
    }
    for (int i = 0; i < level_count; ++i) {
      next_row(reader, "another level");
    }
  }
}

using LevelsById = std::unordered_map<long, Level>;

LevelsById read_levels_by_id(TextReader& reader, int count) {
  LevelsById levels;
  for (int i = 0; i < count; ++i) {
    const std::string_view row = next_row(reader, "another level");
    const long id = std::lround(level_id.number(reader, row));
    if (!levels.emplace(id, parse_level(reader, row, atom_file_level)).second) {
      throw InputError(reader.place(), fmt::format("the level id {} is used twice", id));
    }
  }
  return levels;
}

Level find_level(const TextReader& reader, const LevelsById& levels, double id) {
  const auto found = levels.find(std::lround(id));
  if (found == levels.end()) {
    throw InputError(reader.place(), fmt::format("no level has the id {}", id));
  }
  return found->second;
}

std::vector<Line> read_atom_file(const std::filesystem::path& path, bool is_hydrogen) {
  TextReader reader(path);
  next_row(reader, "a title");
  read_ionisation_energy(reader);
  const std::string_view counts = next_row(reader, "the numbers of levels and lines");
  const int level_count = count_in(reader, counts, 0, "the number of levels");
  const int line_count = count_in(reader, counts, 1, "the number of lines");
  const LevelsById levels = read_levels_by_id(reader, level_count);

  std::vector<Line> lines;
  for (int i = 0; i < line_count; ++i) {
    const std::string_view row = next_row(reader, "another line");
    Level lower = find_level(reader, levels, first_id.number(reader, row));
    Level upper = find_level(reader, levels, second_id.number(reader, row));
    if (lower.energy == upper.energy) {
      throw InputError(reader.place(), "the line's two levels have the same energy");
    }
    if (lower.energy > upper.energy) {
      std::swap(lower, upper);
    }
    // The listed f goes with the listed weight, even where that weight is not the true one.
    const double log_gf =
        (is_hydrogen && !log_f.is_in(row) ? short_log_f : log_f).number(reader, row) + std::log10(lower.weight);
    check_log_gf(reader, log_gf);
    if (!is_hydrogen || !is_deuterium_level(upper.energy)) {
      lines.push_back(
          {1 / (upper.energy - lower.energy), static_cast<float>(log_gf), static_cast<float>(lower.energy)});
    }
  }
  while (const auto row = reader.next_line()) {
    if (!is_blank(*row)) {
      throw InputError(reader.place(), fmt::format("the file goes on after the {} lines of its header", line_count));
    }
  }
  return lines;
}

std::filesystem::path atom_file(const std::filesystem::path& folder, int atomic_number, int charge) {
  std::string symbol = element_name(atomic_number);
  symbol.front() = static_cast<char>(std::tolower(symbol.front()));
  return folder / "Atoms" / fmt::format("data.atom.{}{}", symbol, charge + 1);
}

void read_lines(const std::filesystem::path& folder, Element& element) {
  const int z = element.atomic_number;
  if (const auto beyond = find_plain_or_compressed(atom_file(folder, z, static_cast<int>(element.ions.size())))) {
    throw InputError({beyond->string()}, "data.ion lacks this ion; is it cut short?");
  }
  for (int charge = 0; charge < std::ssize(element.ions); ++charge) {
    if (const auto path = find_plain_or_compressed(atom_file(folder, z, charge))) {
      element.ions[charge].lines = read_atom_file(*path, z == 1);
    } else {
      element.ions[charge].lacks_file = true;
    }
    mend_supernu_ion(z, charge, element.ions[charge]);
  }
}

std::filesystem::path ion_file(const std::filesystem::path& folder) {
  const auto file = find_plain_or_compressed(folder / "data.ion");
  if (!file || !std::filesystem::is_directory(folder / "Atoms")) {
    throw InputError({folder.string()}, "a folder of atomic data must hold SuperNu's data.ion and Atoms/");
  }
  return *file;
}

}  // namespace

std::string supernu_digest(const std::filesystem::path& folder) {
  return content_digest(ion_file(folder)) + content_digest(folder / "Atoms");
}

void warn_of_missing_files(const std::filesystem::path& folder, const Element& element) {
  // An element with no lines at all is reported later, with its share of the mass.
  if (std::ranges::all_of(element.ions, &Ion::lacks_file)) {
    return;
  }
  const int z = element.atomic_number;
  for (int charge = 0; charge < std::ssize(element.ions); ++charge) {
    if (element.ions[charge].lacks_file) {
      log_warning(
          fmt::format("{} has no lines: {} is missing", ion_name(z, charge), atom_file(folder, z, charge).string()));
    }
  }
}

void read_supernu(const std::filesystem::path& folder, std::span<Element> elements) {
  read_ion_file(ion_file(folder), elements);
  for (Element& element : elements) {
    read_lines(folder, element);
  }
}

}  // namespace affray::lte

#include "cmfgen_files.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <iterator>
#include <map>
#include <sstream>

#include "affray/text_input.hpp"
#include "data/atomic_data.hpp"

namespace affray::nlte {
namespace {

namespace fs = std::filesystem;
using Levels = std::map<std::string, lte::Level, std::less<>>;

constexpr double megabarn = 1e-18;
constexpr std::array<std::pair<int, const char*>, 23> element_folders{
    {{1, "HYD"},  {2, "HE"},   {6, "CARB"},  {7, "NIT"},  {8, "OXY"},  {10, "NEON"}, {11, "NA"},  {12, "MG"},
     {13, "AL"},  {14, "SIL"}, {15, "PHOS"}, {16, "SUL"}, {18, "ARG"}, {19, "POT"},  {20, "CA"},  {21, "SCAN"},
     {22, "TIT"}, {23, "VAN"}, {24, "CHRO"}, {25, "MAN"}, {26, "FE"},  {27, "COB"},  {28, "NICK"}}};

std::vector<std::string> words_of(std::string_view line) {
  std::istringstream stream{std::string(line.substr(0, line.find('!')))};
  return {std::istream_iterator<std::string>(stream), {}};
}

/// The words of the next line that has any.
std::vector<std::string> next_words(TextReader& file, std::string_view what) {
  while (const auto line = file.next_line()) {
    if (auto words = words_of(*line); !words.empty()) {
      return words;
    }
  }
  throw InputError(file.place(), fmt::format("the file ends where {} should be", what));
}

/// Moves on to the line that holds this label, and returns its words up to any remark.
std::vector<std::string> seek(TextReader& file, std::string_view label) {
  while (const auto line = file.next_line()) {
    if (auto words = words_of(*line); line->find(label) != std::string_view::npos && !words.empty()) {
      return words;
    }
  }
  throw InputError(file.place(), fmt::format("the file ends without a line with '{}'", label));
}

double amount(const TextReader& file, std::string_view word, std::string_view what) {
  const double value = file.number(word, what);
  if (!(value >= 0 && std::isfinite(value))) {
    throw InputError(file.place(), fmt::format("{} must be finite, and not negative", what));
  }
  return value;
}

double seek_count(TextReader& file, std::string_view label) {
  return amount(file, seek(file, label).front(), "a count");
}

/// Terms, whose names lack the [J], are listed too, at the mean of their levels.
Levels read_levels(const fs::path& path) {
  TextReader file(path);
  const double count = seek_count(file, "!Number of energy levels");
  seek(file, "!Number of transitions");
  Levels levels;
  for (int i = 0; i < count; ++i) {
    const std::vector<std::string> words = next_words(file, "a level");
    if (words.size() < 3) {
      throw InputError(file.place(), "expected a level's name, weight and energy");
    }
    const lte::Level level{std::abs(file.number(words[2], "an energy")), amount(file, words[1], "a weight")};
    levels[words[0]] = level;
    if (const std::size_t bracket = words[0].find('['); bracket != std::string::npos && level.weight > 0) {
      lte::Level& term = levels[words[0].substr(0, bracket)];
      term.weight += level.weight;
      term.energy += level.weight / term.weight * (level.energy - term.energy);
    }
  }
  return levels;
}

void read_collisions(const fs::path& path, const Levels& levels, TabulatedIon& ion) {
  constexpr double temperature_unit = 1e4;
  TextReader file(path);
  const double count = seek_count(file, "!Number of transitions");
  if (count == 0) {
    return;
  }
  const std::vector<std::string> heading = seek(file, "Transition\\T");
  for (const std::string& word : std::span(heading).subspan(1)) {
    ion.temperatures.push_back(temperature_unit * amount(file, word, "a temperature"));
  }
  if (ion.temperatures.empty() || ion.temperatures.front() == 0 ||
      std::ranges::adjacent_find(ion.temperatures, std::greater_equal()) != ion.temperatures.end()) {
    throw InputError(file.place(), "the temperatures must be positive, and ascend");
  }
  for (int i = 0; i < count; ++i) {
    const std::vector<std::string> words = next_words(file, "a transition");
    const std::size_t first_number = words.size() - std::min(words.size(), ion.temperatures.size());
    std::string names;
    std::for_each_n(words.begin(), first_number, [&](const std::string& word) { names += word; });
    const std::size_t hyphen = names.find('-');
    if (hyphen == std::string::npos) {
      throw InputError(file.place(), fmt::format("expected two levels and {} strengths", ion.temperatures.size()));
    }
    const auto lower = levels.find(names.substr(0, hyphen));
    const auto upper = levels.find(names.substr(hyphen + 1));
    const bool ionises = names.substr(hyphen) == "-I";
    // The files cover more levels than some editions of the atom have.
    if (lower == levels.end() || (upper == levels.end() && !ionises)) {
      continue;
    }
    const double upper_energy = ionises ? HUGE_VAL : upper->second.energy;
    TabulatedIon::Collision& collision = ion.collisions.emplace_back(TabulatedIon::Collision{
        std::min(lower->second.energy, upper_energy), std::max(lower->second.energy, upper_energy)});
    for (const std::string& word : std::span(words).subspan(first_number)) {
      collision.strengths.push_back(amount(file, word, "a collision strength"));
    }
  }
}

/// Null for a type that is hydrogenic, or unknown.
std::function<double(double)> formula_of(double type, const std::vector<double>& c) {
  constexpr int seaton = 1;
  constexpr int hummer = 6;
  if (type == seaton && c.size() == 3) {
    return [c](double u) { return megabarn * std::max(c[0] * (c[1] + (1 - c[1]) / u), 0.0) * std::pow(u, -c[2]); };
  }
  if (type == hummer && c.size() == 8) {
    return [c](double u) {
      const double x = std::log10(u);
      return megabarn * std::pow(10, x < c[4] ? c[0] + x * (c[1] + x * (c[2] + x * c[3])) : c[5] + x * c[6]);
    };
  }
  return {};
}

void read_cross_sections(const fs::path& path, const Levels& levels, TabulatedIon& ion) {
  TextReader file(path);
  const double count = seek_count(file, "!Number of energy levels");
  for (int i = 0; i < count; ++i) {
    const auto level = levels.find(seek(file, "!Configuration name").front());
    const double type = seek_count(file, "!Type of cross-section");
    std::vector<double> numbers;
    for (const double points = seek_count(file, "!Number of cross-section points");
         static_cast<double>(numbers.size()) < points;) {
      numbers.push_back(file.number(next_words(file, "a coefficient").front(), "a coefficient"));
    }
    if (auto formula = formula_of(type, numbers); formula && level != levels.end()) {
      ion.cross_sections.push_back({level->second.energy, level->second.weight, std::move(formula)});
    }
  }
}

std::vector<fs::path> entries_of(const fs::path& folder) {
  std::error_code absent;
  std::vector<fs::path> entries(fs::directory_iterator(folder, absent), {});
  std::ranges::sort(entries);
  return entries;
}

/// Empty if there is none.
fs::path file_named(const fs::path& folder, std::string_view part) {
  const std::vector<fs::path> files = entries_of(folder);
  const auto found = std::ranges::find_if(files, [&](const fs::path& file) {
    return file.filename().string().find(part) != std::string::npos && fs::is_regular_file(file);
  });
  return found == files.end() ? fs::path() : *found;
}

/// Of a folder such as 19apr23, counted from 1980.
int year_of(const fs::path& edition) {
  const std::string name = edition.filename().string();
  const std::string digits = name.substr(name.find_last_not_of("0123456789") + 1);
  return digits.size() == 2 ? (std::stoi(digits) + 20) % 100 : -1;
}

}  // namespace

TabulatedIon read_cmfgen_ion(const fs::path& root, int atomic_number, int charge, bool with_cross_sections) {
  const auto* const element = std::ranges::find(element_folders, atomic_number, &std::pair<int, const char*>::first);
  if (element == element_folders.end()) {
    return {};
  }
  std::vector<fs::path> editions = entries_of(root / element->second / lte::stage_numeral(charge));
  std::erase_if(editions, [](const fs::path& edition) { return file_named(edition, "osc").empty(); });
  if (editions.empty()) {
    return {};
  }
  const fs::path folder = std::ranges::max(editions, {}, year_of);
  const Levels levels = read_levels(file_named(folder, "osc"));
  TabulatedIon ion;
  if (const fs::path file = file_named(folder, "col"); !file.empty()) {
    read_collisions(file, levels, ion);
  }
  if (const fs::path file = file_named(folder, "phot"); !file.empty() && with_cross_sections) {
    read_cross_sections(file, levels, ion);
  }
  return ion;
}

}  // namespace affray::nlte

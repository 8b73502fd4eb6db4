#include "log/wording.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <numeric>

namespace affray {
namespace {

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string format_bytes(double bytes) {
  constexpr std::array units{"bytes", "kB", "MB", "GB", "TB", "PB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < units.size(); ++unit) {
    bytes /= 1000;
  }
  return fmt::format("{:.3g} {}", bytes, units[unit]);
}

std::string format_duration(double seconds) {
  if (seconds < 9.95) {
    return fmt::format("{:.1f} s", seconds);
  }
  if (seconds < 120) {
    return fmt::format("{:.0f} s", seconds);
  }
  return seconds < 7200 ? fmt::format("{:.1f} min", seconds / 60) : fmt::format("{:.3g} h", seconds / 3600);
}

std::string enumerate(const std::vector<std::string>& words, std::string_view last) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) {
    if (i > 0) {
      text += i + 1 < words.size() ? ", " : fmt::format(" {} ", last);
    }
    text += words[i];
  }
  return text;
}

std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& choices) {
  constexpr std::size_t longest_compared = 100;
  const std::string wanted = lower_case(word.substr(0, longest_compared));
  std::optional<std::string> nearest;
  std::size_t least = std::min<std::size_t>(1 + wanted.size() / 3, 4);
  for (const std::string& choice : choices) {
    const std::string candidate = lower_case(choice);
    const bool is_part = wanted.size() > 3 && candidate.find(wanted) != std::string::npos;
    const std::size_t distance = std::min<std::size_t>(edit_distance(wanted, candidate), is_part ? 1 : least);
    if (distance < least) {
      least = distance;
      nearest = choice;
    }
  }
  return nearest;
}

std::string suggest(std::string_view word, const std::vector<std::string>& choices) {
  if (const auto nearest = nearest_word(word, choices)) {
    return fmt::format("did you mean '{}'?", *nearest);
  }
  return choices.empty() ? "there are none to choose from" : "expected " + enumerate(choices);
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') {
      letter = static_cast<char>(letter - 'A' + 'a');
    }
  }
  return lower;
}

}  // namespace affray

#include "log/warnings.hpp"

#include <algorithm>
#include <initializer_list>
#include <mutex>

#include "affray/text_input.hpp"

namespace affray {
namespace {

/// Against a plugin that warns of every cell. The mildest gives way.
constexpr std::size_t most_warnings = 1000;

struct Warning {
  std::string text;
  double gravity = 0;
};

std::mutex warnings_mutex;
std::vector<Warning> warnings_on_record;

bool mentions(std::string_view text, std::initializer_list<std::string_view> phrases) {
  return std::ranges::any_of(phrases, [&](std::string_view phrase) { return text.find(phrase) != std::string::npos; });
}

std::optional<double> first_percentage(std::string_view text) {
  const std::string_view before = text.substr(0, text.find('%'));
  return before.size() == text.size() ? std::nullopt : parse_number(before.substr(before.find_last_of(" (") + 1));
}

/// About the percentage of the answer that it puts in doubt. Plugins give a warning nothing but its words.
double gravity_of(std::string_view warning) {
  if (mentions(warning, {"not converge"})) {
    return 300;
  }
  if (mentions(warning, {"outside the range"})) {
    return 200;
  }
  if (is_about_the_job(warning)) {
    return -1;
  }
  constexpr double without_a_figure = 2;
  const double percentage = std::clamp(first_percentage(warning).value_or(without_a_figure), 0.0, 99.0);
  // An error of the answer itself outweighs any of its ingredients.
  return percentage + (warning.starts_with("the spectra may be off by") ? 100 : 0);
}

}  // namespace

bool is_about_the_job(std::string_view warning) {
  return mentions(warning, {"checkpoint", "without locks", "number of ranks", "is not a result", ".so hides"});
}

void record_warning(std::string_view message) {
  Warning warning{std::string(message), gravity_of(message)};
  std::ranges::replace_if(
      warning.text, [](unsigned char letter) { return letter < ' '; }, ' ');
  const std::scoped_lock lock(warnings_mutex);
  if (std::ranges::count(warnings_on_record, warning.text, &Warning::text) > 0) {
    return;
  }
  const auto place = std::ranges::upper_bound(warnings_on_record, warning.gravity, std::greater(), &Warning::gravity);
  warnings_on_record.insert(place, std::move(warning));
  warnings_on_record.resize(std::min(warnings_on_record.size(), most_warnings));
}

std::vector<std::string> recorded_warnings() {
  const std::scoped_lock lock(warnings_mutex);
  std::vector<std::string> texts(warnings_on_record.size());
  std::ranges::transform(warnings_on_record, texts.begin(), &Warning::text);
  return texts;
}

void forget_warnings() {
  const std::scoped_lock lock(warnings_mutex);
  warnings_on_record.clear();
}

}  // namespace affray

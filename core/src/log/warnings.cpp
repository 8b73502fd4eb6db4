#include "log/warnings.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

namespace affray {
namespace {

/// Against a plugin that warns of every cell. The mildest gives way.
constexpr std::size_t most_warnings = 1000;

std::mutex warnings_mutex;
std::vector<Warning> warnings_on_record;

std::pair<Doubt, double> gravity_of(const Warning& warning) {
  return {warning.doubt, std::isnan(warning.share) ? unstated_share : warning.share};
}

}  // namespace

bool record_warning(Warning warning) {
  std::ranges::replace_if(
      warning.text, [](unsigned char letter) { return letter < ' '; }, ' ');
  const std::scoped_lock lock(warnings_mutex);
  if (const auto same = std::ranges::find(warnings_on_record, warning.text, &Warning::text);
      same != warnings_on_record.end()) {
    if (gravity_of(*same) >= gravity_of(warning)) {
      return false;
    }
    warnings_on_record.erase(same);
  }
  const auto place = std::ranges::upper_bound(warnings_on_record, gravity_of(warning), std::greater(), gravity_of);
  warnings_on_record.insert(place, std::move(warning));
  warnings_on_record.resize(std::min(warnings_on_record.size(), most_warnings));
  return true;
}

std::vector<Warning> ranked_warnings() {
  const std::scoped_lock lock(warnings_mutex);
  return warnings_on_record;
}

std::vector<std::string> recorded_warnings() {
  const std::vector<Warning> warnings = ranked_warnings();
  std::vector<std::string> texts(warnings.size());
  std::ranges::transform(warnings, texts.begin(), &Warning::text);
  return texts;
}

void forget_warnings() {
  const std::scoped_lock lock(warnings_mutex);
  warnings_on_record.clear();
}

}  // namespace affray

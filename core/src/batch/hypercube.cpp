// McKay, Beckman & Conover's Latin hypercube: each range is cut into as many strata as there are members, and each
// stratum holds one of them.
#include "batch/hypercube.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "affray/text_input.hpp"
#include "manifest/section_reader.hpp"
#include "text/units.hpp"

namespace affray {
namespace {

struct WrittenValue {
  double number = 0;
  std::string unit{};
};

/// Which unit is right is known only to the key that takes the value.
WrittenValue split_off_unit(const std::string& text, const Place& place) {
  constexpr std::size_t longest_number = 100;
  for (std::size_t length = std::min(text.size(), longest_number); length > 0; --length) {
    if (const std::optional<double> number = parse_number(text.substr(0, length))) {
      std::string unit = text.substr(length);
      return {*number, unit.erase(0, unit.find_first_not_of(' '))};
    }
  }
  throw InputError(place, fmt::format("expected a number, with the unit that the key needs, but found '{:.80}'", text));
}

double in_unit_of(const WrittenValue& value, const WrittenValue& other, const Place& place) {
  if (value.unit == other.unit) {
    return value.number;
  }
  for (int dimension = 0; dimension <= static_cast<int>(Dimension::angle); ++dimension) {
    const std::optional<double> own = size_of_unit(value.unit, static_cast<Dimension>(dimension));
    const std::optional<double> wanted = size_of_unit(other.unit, static_cast<Dimension>(dimension));
    if (own && wanted) {
      return value.number * *own / *wanted;
    }
  }
  throw InputError(
      place, fmt::format("its unit, '{:.80}', cannot be converted to that of 'min', '{:.80}'", value.unit, other.unit));
}

/// From 0 to 1. The standard fixes this engine and its seeding, but neither std::shuffle nor the distributions. Each
/// path has its own sequence, so that it keeps its values whatever else is varied.
std::vector<double> stratified_shares(std::size_t count, std::uint32_t seed, const std::string& path) {
  std::vector<std::uint32_t> words{seed};
  for (const unsigned char letter : path) {
    words.push_back(letter);
  }
  std::seed_seq sequence(words.begin(), words.end());
  std::mt19937_64 random(sequence);
  std::vector<double> shares(count);
  std::iota(shares.begin(), shares.end(), 0.0);
  for (std::size_t left = count; left > 1; --left) {
    std::swap(shares[left - 1], shares[random() % left]);
  }
  for (double& share : shares) {
    // Clear of the stratum's ends, so that a rounded value stays in it.
    share = (share + static_cast<double>(1 + random() % 999) / 1000) / static_cast<double>(count);
  }
  return shares;
}

YamlNode draw_values(YamlNode& range, std::size_t count, std::uint32_t seed, SectionReader& reader) {
  const Settings settings =
      reader.read(range, {Parameter::text("min", "the lowest value"), Parameter::text("max", "the highest value"),
                          Parameter::word("spacing", {"linear", "log"}, "of the strata").defaults_to("linear")});
  const WrittenValue least = split_off_unit(settings.text("min"), settings.place("min"));
  const double low = least.number;
  const double high =
      in_unit_of(split_off_unit(settings.text("max"), settings.place("max")), least, settings.place("max"));
  const bool is_log = settings.is("spacing", "log");
  if (!(high > low) || !std::isfinite(high - low)) {
    throw InputError(settings.place("max"), "it must lie above 'min', by a finite amount");
  }
  if (is_log && low <= 0) {
    throw InputError(settings.place("min"), "it must be above 0 for 'spacing: log'");
  }
  const double relative_width = is_log ? std::log(high) - std::log(low) : (high - low) / std::max(-low, high);
  // Enough for a thousandth of a stratum, and few enough to hide the last bits, in which platforms may differ.
  int digits = 5;
  double strata = static_cast<double>(count) / relative_width;
  for (; strata > 10 && digits < 15; ++digits) {
    strata /= 10;
  }
  if (strata > 10) {
    throw InputError(settings.place("max"), "it lies too close to 'min' to tell the members apart");
  }
  YamlNode values{.kind = YamlNode::Kind::list, .name = range.name, .place = range.place};
  for (const double share : stratified_shares(count, seed, range.name)) {
    const double value = is_log ? std::exp(std::log(low) + share * relative_width) : std::fma(share, high - low, low);
    values.children.push_back(
        {.kind = YamlNode::Kind::scalar,
         .text = fmt::format("{:.{}g}{}{}", value, digits, least.unit.empty() ? "" : " ", least.unit),
         .place = range.place});
  }
  return values;
}

}  // namespace

std::vector<YamlNode> draw_latin_hypercube(std::vector<YamlNode> entries, std::size_t most_members) {
  Place place = entries.front().place;
  place.key = "sweep.latin_hypercube";
  YamlNode options{.kind = YamlNode::Kind::map, .place = place};
  std::vector<YamlNode> ranges;
  for (YamlNode& entry : entries) {
    if (entry.kind == YamlNode::Kind::list) {
      throw InputError(entry.place,
                       "expected a range, such as {min: 0.8, max: 1.2}; a list belongs beside the hypercube");
    }
    const std::size_t dot = entry.name.rfind('.');
    if (dot == std::string::npos) {
      options.children.push_back(std::move(entry));
      continue;
    }
    const std::string path = entry.name.substr(0, dot);
    auto range = std::ranges::find(ranges, path, &YamlNode::name);
    if (range == ranges.end()) {
      range = ranges.insert(range, {.kind = YamlNode::Kind::map,
                                    .name = path,
                                    .place = {entry.place.file, entry.place.line, place.key + '.' + path}});
    }
    entry.name.erase(0, dot + 1);
    if (range->find(entry.name) != nullptr) {
      throw InputError(entry.place, "repeated key");
    }
    range->children.push_back(std::move(entry));
  }
  SectionReader reader("");
  const Settings settings = reader.read(
      options,
      {Parameter::integer("count", "the number of members").at_least(1).at_most(static_cast<double>(most_members)),
       Parameter::integer("seed", "which members are drawn").at_least(0).at_most(4294967295.0).defaults_to("0")});
  const auto count = static_cast<std::size_t>(settings.integer("count"));
  constexpr std::size_t most_drawn = 2'000'000;
  if (ranges.empty() || ranges.size() * count > most_drawn) {
    throw InputError(place, ranges.empty() ? "give paths with ranges, such as model.epoch: {min: 10 d, max: 20 d}"
                                           : fmt::format("its paths and members make over {} values", most_drawn));
  }
  for (YamlNode& range : ranges) {
    range = draw_values(range, count, static_cast<std::uint32_t>(settings.integer("seed")), reader);
  }
  return ranges;
}

}  // namespace affray

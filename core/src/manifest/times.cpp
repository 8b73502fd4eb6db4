#include "manifest/times.hpp"

#include <cmath>

#include "affray/physics.hpp"

namespace affray {
namespace {

constexpr double most_times = 10000;

/// Before, the gas is too hot for any of our opacities and seldom homologous. After, it has long been a nebula.
Parameter time_parameter(std::string name, std::string help) {
  return Parameter::number(std::move(name), Dimension::time, std::move(help))
      .at_least(0.01 * cgs::day)
      .at_most(1000 * cgs::day);
}

std::vector<double> read_listed_times(YamlNode& section, SectionReader& reader) {
  if (section.children.empty() || static_cast<double>(section.children.size()) > most_times) {
    throw InputError(section.place, "give from 1 to 10000 times");
  }
  std::vector<double> times;
  for (YamlNode& item : section.children) {
    const double time = std::get<double>(reader.read_value(item, time_parameter("times", "")));
    if (!times.empty() && time <= times.back()) {
      throw InputError(item.place, "the times must rise, and this one is not later than the one before it");
    }
    times.push_back(time);
  }
  return times;
}

void refuse_contradictions(YamlNode& root) {
  if (YamlNode* model = root.find("model"); model != nullptr && model->find("epoch") != nullptr) {
    throw InputError(model->find("epoch")->place,
                     "this contradicts 'times', since a light curve passes through all epochs; remove one of the two");
  }
  if (const YamlNode* boundary = root.find("inner_boundary")) {
    throw InputError(boundary->place,
                     "this contradicts 'times': a light curve needs the whole star, since a core would hide where "
                     "its heat is stored");
  }
  for (const char* key : {"shares", "strongest_lines", "images", "probes"}) {
    if (const YamlNode* section = root.find(key);
        section != nullptr && !(section->name == "probes" && section->children.empty())) {
      refuse_in_curve(*section);
    }
  }
}

}  // namespace

std::vector<double> read_times(YamlNode& section, SectionReader& reader) {
  if (section.kind == YamlNode::Kind::list) {
    return read_listed_times(section, reader);
  }
  if (section.kind != YamlNode::Kind::map) {
    throw InputError(section.place, "expected {min: ..., max: ..., count: ...}, or a list such as [10 d, 20 d]");
  }
  const Settings settings =
      reader.read(section, {time_parameter("min", "the first time"), time_parameter("max", "the last time"),
                            Parameter::integer("count", "the number of times").at_least(1).at_most(most_times)});
  const double first = settings.number("min");
  const double last = settings.number("max");
  if (last < first) {
    throw InputError(settings.place("max"), "it is earlier than 'min'");
  }
  std::vector<double> times(static_cast<std::size_t>(settings.integer("count")), last);
  if ((times.size() == 1) != (first == last)) {
    throw InputError(settings.place("count"), "both ends are included, so it is 1 if and only if 'min' equals 'max'");
  }
  for (std::size_t i = 0; i + 1 < times.size(); ++i) {
    times[i] = first * std::pow(last / first, static_cast<double>(i) / static_cast<double>(times.size() - 1));
  }
  return times;
}

void refuse_in_curve(const YamlNode& output) {
  throw InputError(output.place, "a light curve does not report this; remove it, or 'times'");
}

std::optional<CurveChoice> read_curve(YamlNode& root, SectionReader& reader) {
  if (root.find("times") == nullptr) {
    if (const YamlNode* section = root.find("light_curve")) {
      throw InputError(section->place, "this section needs 'times'");
    }
    return std::nullopt;
  }
  refuse_contradictions(root);
  if (root.find("light_curve") == nullptr) {
    root.adopt(parse_yaml_value("{}", {.file = root.place.file, .key = "light_curve"}), "light_curve");
  }
  const Settings settings = reader.read(
      *root.find("light_curve"),
      {Parameter::number("step", Dimension::none, "about how much ln t grows in a time step")
           .at_least(0.01)
           .at_most(0.3)
           .or_words({"auto"})
           .defaults_to("auto"),
       Parameter::number("start", Dimension::time, "until when all heat counts as trapped")
           .at_least(60)
           .or_words({"auto"})
           .defaults_to("auto"),
       Parameter::word(
           "starting_energy", {"heating", "model"},
           "the heat deposited since the explosion, or the model's temperatures and the heat since its time")
           .defaults_to("heating")});
  YamlNode& times = *root.find("times");
  return CurveChoice{read_times(times, reader),
                     times.place,
                     settings.is("step", "auto") ? std::nullopt : std::optional(settings.number("step")),
                     settings.is("start", "auto") ? std::nullopt : std::optional(settings.number("start")),
                     settings.place("start"),
                     settings.is("starting_energy", "model"),
                     settings.place("starting_energy")};
}

}  // namespace affray

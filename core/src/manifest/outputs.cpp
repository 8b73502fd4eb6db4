#include "manifest/outputs.hpp"

#include <fmt/core.h>

#include "affray/physics.hpp"

namespace affray {
namespace {

constexpr double most_wavelengths = 1e7;
constexpr double most_observers = 1e6;

Parameter wavelength_parameter(std::string name, std::string help) {
  return Parameter::number(std::move(name), Dimension::wavelength, std::move(help))
      .at_least(0.01 * cgs::angstrom)
      .at_most(100);
}

std::size_t count_wavelengths(const Settings& settings, double span) {
  if (settings.has("count") == settings.has("resolution")) {
    throw InputError(settings.place(), settings.has("count")
                                           ? "'count' and 'resolution' contradict each other; give one"
                                           : "give either 'count' or 'resolution'");
  }
  if (settings.has("count")) {
    const auto count = static_cast<std::size_t>(settings.integer("count"));
    if ((count == 1) != (span == 0)) {
      throw InputError(settings.place("count"), "both ends are included, so it is 1 if and only if 'min' equals 'max'");
    }
    return count;
  }
  const double count = std::ceil(span * cgs::speed_of_light / settings.number("resolution")) + 1;
  if (count > most_wavelengths) {
    throw InputError(settings.place("resolution"),
                     fmt::format("this gives {:.3g} wavelengths, too many for memory; the limit is {:.0f}", count,
                                 most_wavelengths));
  }
  return static_cast<std::size_t>(count);
}

/// Equal steps in cos θ and golden-angle steps in φ, so that each direction stands for the same solid angle.
std::vector<Observer> fibonacci_sphere(std::size_t count) {
  const double golden_angle = pi * (3 - std::sqrt(5.0));
  std::vector<Observer> observers(count);
  for (std::size_t i = 0; i < count; ++i) {
    const auto index = static_cast<double>(i);
    observers[i] = {std::acos(1 - (2 * index + 1) / static_cast<double>(count)),
                    std::fmod(index * golden_angle, 2 * pi)};
  }
  return observers;
}

}  // namespace

std::vector<double> read_wavelengths(YamlNode& section, SectionReader& reader) {
  const Settings settings = reader.read(
      section,
      {wavelength_parameter("min", "the shortest wavelength"), wavelength_parameter("max", "the longest wavelength"),
       Parameter::integer("count", "the number of wavelengths").at_least(1).at_most(most_wavelengths).optional(),
       Parameter::number("resolution", Dimension::velocity, "the widest step").above(0).optional()});
  const double shortest = settings.number("min");
  const double longest = settings.number("max");
  if (longest < shortest) {
    throw InputError(settings.place("max"), "it is shorter than 'min'");
  }
  const double span = std::log(longest / shortest);
  std::vector<double> wavelengths(count_wavelengths(settings, span), longest);
  for (std::size_t i = 0; i + 1 < wavelengths.size(); ++i) {
    wavelengths[i] = shortest * std::exp(span * static_cast<double>(i) / static_cast<double>(wavelengths.size() - 1));
  }
  return wavelengths;
}

std::vector<Observer> read_observers(YamlNode& section, SectionReader& reader) {
  if (section.kind == YamlNode::Kind::map && section.find("theta") == nullptr) {
    const Settings settings = reader.read(
        section, {Parameter::integer("sphere", "the number of even directions").at_least(1).at_most(most_observers)});
    return fibonacci_sphere(settings.integer("sphere"));
  }
  if (section.kind != YamlNode::Kind::list) {
    throw InputError(section.place, "expected {sphere: N}, or a list such as [{theta: 90 deg, phi: 0 deg}]");
  }
  const std::vector<Parameter> angles{
      Parameter::number("theta", Dimension::angle, "the angle from the z axis").at_least(0).at_most(pi),
      Parameter::number("phi", Dimension::angle, "the azimuth from the x axis").defaults_to("0 deg")};
  std::vector<Observer> observers;
  for (YamlNode& item : section.children) {
    const Settings settings = reader.read(item, angles);
    observers.push_back({settings.number("theta"), settings.number("phi")});
  }
  return observers;
}

std::vector<Probe> read_probes(YamlNode& section, SectionReader& reader) {
  if (section.kind != YamlNode::Kind::list) {
    throw InputError(section.place, "expected a list of positions, such as [[0.5, 0, 0]]");
  }
  const Parameter position = Parameter::number("position", Dimension::none, "x, y and z").list(3);
  std::vector<Probe> probes;
  for (YamlNode& item : section.children) {
    const auto xyz = std::get<std::vector<double>>(reader.read_value(item, position));
    probes.push_back({{xyz[0], xyz[1], xyz[2]}, item.place});
  }
  return probes;
}

}  // namespace affray

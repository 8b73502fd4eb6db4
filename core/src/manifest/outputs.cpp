#include "manifest/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>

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

AccountChoice read_account(YamlNode& section, SectionReader& reader) {
  const auto word = std::get<std::string>(
      reader.read_value(section, Parameter::word("energy_account", {"auto", "always", "never"}, "when to keep it")));
  if (word == "auto") {
    return AccountChoice::automatic;
  }
  return word == "always" ? AccountChoice::always : AccountChoice::never;
}

ShareChoice read_shares(YamlNode& section, SectionReader& reader) {
  constexpr std::size_t usual_count = 8;
  const Settings settings = reader.read(
      section,
      {Parameter::word("by", {"elements", "ions"}, "how finely to take the light apart").defaults_to("elements"),
       Parameter::integer("count", "how many of the brightest to follow").at_least(1).optional(),
       Parameter::text("names", "which to follow, such as [Si II, Ca II]").list().optional(),
       Parameter::flag("observers", "for each observer, beside the mean").defaults_to("false"),
       Parameter::flag("absorption", "also the light that each takes away").defaults_to("false")});
  if (settings.has("count") && settings.has("names")) {
    throw InputError(settings.place("count"), "'count' and 'names' contradict each other; give one");
  }
  const std::vector<std::string> names = settings.has("names") ? settings.texts("names") : std::vector<std::string>{};
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1) {
      throw InputError(settings.place("names"), fmt::format("'{}' is listed twice", name));
    }
  }
  return {settings.is("by", "ions") ? Breakdown::ions : Breakdown::elements,
          names,
          settings.has("count") ? static_cast<std::size_t>(settings.integer("count")) : usual_count,
          settings.flag("observers"),
          settings.place(),
          settings.place("names"),
          settings.flag("absorption")};
}

LineChoice read_strongest_lines(YamlNode& section, SectionReader& reader) {
  const Settings settings =
      reader.read(section, {wavelength_parameter("min", "the shortest rest wavelength"),
                            wavelength_parameter("max", "the longest rest wavelength"),
                            Parameter::integer("count", "how many lines").at_least(1).at_most(100).defaults_to("10")});
  if (settings.number("max") <= settings.number("min")) {
    throw InputError(settings.place("max"), "it must be longer than 'min'");
  }
  return {{settings.number("min"), settings.number("max")},
          static_cast<std::size_t>(settings.integer("count")),
          settings.place()};
}

ImageChoice read_images(YamlNode& section, SectionReader& reader, const std::vector<double>& wavelengths) {
  constexpr double rounding = 1e-12;
  section.expect_keys({"bands", "pixels"});
  YamlNode* bands = section.find("bands");
  if (bands == nullptr || bands->kind != YamlNode::Kind::list || bands->children.empty()) {
    throw InputError(bands != nullptr ? bands->place : section.place,
                     "expected a list of bands, such as bands: [{min: 6000 A, max: 6300 A}]");
  }
  ImageChoice choice{.place = section.place};
  for (YamlNode& item : bands->children) {
    const Settings settings = reader.read(item, {wavelength_parameter("min", "the band's shortest wavelength"),
                                                 wavelength_parameter("max", "the band's longest wavelength")});
    const Band band{settings.number("min"), settings.number("max")};
    if (band.max <= band.min) {
      throw InputError(settings.place("max"), "it must be longer than 'min'");
    }
    if (band.min < wavelengths.front() * (1 - rounding) || band.max > wavelengths.back() * (1 + rounding)) {
      throw InputError(item.place,
                       fmt::format("this band reaches beyond the wavelengths, {:g} to {:g} A; widen those",
                                   wavelengths.front() / cgs::angstrom, wavelengths.back() / cgs::angstrom));
    }
    choice.bands.push_back(band);
  }
  YamlNode* pixels = section.find("pixels");
  choice.pixels = std::get<std::int64_t>(
      reader.read_value(pixels != nullptr ? *pixels : section.adopt(parse_yaml_value("64", section.place), "pixels"),
                        Parameter::integer("pixels", "along each side").at_least(1).at_most(4096)));
  return choice;
}

}  // namespace affray

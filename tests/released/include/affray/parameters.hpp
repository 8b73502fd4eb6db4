#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <map>
#include <string>
#include <variant>
#include <vector>

#include "affray/api.hpp"
#include "affray/error.hpp"

namespace affray {

/// What a number measures. The manifest must give a unit of that dimension; the plugin receives cgs (and radians).
enum class Dimension {
  none,
  length,
  wavelength,
  time,
  velocity,
  temperature,
  mass,
  density,
  mass_opacity,
  power,
  angle
};

/// One manifest key. The declaration drives validation, defaults and `affray plugins`:
///
///     Parameter::number("kappa", Dimension::mass_opacity, "extinction per gram").above(0).defaults_to("0.1 cm2/g")
struct AFFRAY_API Parameter {
  enum class Type { number, integer, flag, word, text, path };

  static Parameter number(std::string name, Dimension dimension, std::string help);
  static Parameter integer(std::string name, std::string help);
  static Parameter flag(std::string name, std::string help);
  static Parameter word(std::string name, std::vector<std::string> choices, std::string help);
  static Parameter text(std::string name, std::string help);
  /// A file or folder that must exist, relative to the manifest.
  static Parameter path(std::string name, std::string help);

  // Bounds are in cgs.
  Parameter& at_least(double bound);
  Parameter& above(double bound);
  Parameter& at_most(double bound);
  Parameter& below(double bound);
  /// `yaml` is written as in a manifest. A key with no default is required, unless it is optional().
  Parameter& defaults_to(std::string yaml);
  Parameter& optional();
  /// Words that may stand in place of a number, such as "auto".
  Parameter& or_words(std::vector<std::string> choices);
  /// The value is a list of numbers, integers or texts, of `length` items or, with 0, of any length.
  Parameter& list(std::size_t length = 0);

  std::string name{};
  std::string help{};
  Type type = Type::number;
  Dimension dimension = Dimension::none;
  double minimum = -std::numeric_limits<double>::infinity();
  double maximum = std::numeric_limits<double>::infinity();
  bool minimum_excluded = false;
  bool maximum_excluded = false;
  std::string default_yaml{};
  bool required = true;
  std::vector<std::string> words{};
  bool is_list = false;
  std::size_t list_length = 0;
};

/// A plugin's validated values. Asking for one that is absent, or of another type, throws std::logic_error.
class AFFRAY_API Settings {
 public:
  using Value = std::variant<double, std::int64_t, bool, std::string, std::vector<double>, std::vector<std::int64_t>,
                             std::vector<std::string>>;

  /// `section` is where the plugin's entry stands in the manifest.
  explicit Settings(Place section = {});
  void set(const std::string& name, Value value, Place place = {});

  bool has(const std::string& name) const;
  /// Whether the value is this word, rather than a number or another word.
  bool is(const std::string& name, const std::string& word) const;
  double number(const std::string& name) const;
  std::int64_t integer(const std::string& name) const;
  bool flag(const std::string& name) const;
  /// A word or a text.
  const std::string& text(const std::string& name) const;
  /// Absolute.
  std::filesystem::path path(const std::string& name) const;
  const std::vector<double>& numbers(const std::string& name) const;
  const std::vector<std::int64_t>& integers(const std::string& name) const;
  const std::vector<std::string>& texts(const std::string& name) const;

  /// Where the key stands, or the section if it is absent: for an InputError that the declaration cannot express.
  Place place(const std::string& name = "") const;

 private:
  struct Entry {
    Value value;
    Place place;
  };

  Place section_;
  std::map<std::string, Entry> entries_;
};

}  // namespace affray

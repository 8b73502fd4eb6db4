#include "affray/parameters.hpp"

#include <stdexcept>
#include <utility>

namespace affray {
namespace {

Parameter declare(Parameter::Type type, std::string name, std::string help) {
  return {.name = std::move(name), .help = std::move(help), .type = type};
}

template <class Type, class Entries>
const Type& value_of(const Entries& entries, const std::string& name, const char* wanted) {
  const auto entry = entries.find(name);
  if (entry == entries.end()) {
    throw std::logic_error("the setting '" + name + "' was asked for, but it is undeclared, or optional and absent");
  }
  const auto* value = std::get_if<Type>(&entry->second.value);
  if (value == nullptr) {
    throw std::logic_error("the setting '" + name + "' was asked for as " + wanted + ", which it is not");
  }
  return *value;
}

}  // namespace

Parameter Parameter::number(std::string name, Dimension dimension, std::string help) {
  Parameter parameter = declare(Type::number, std::move(name), std::move(help));
  parameter.dimension = dimension;
  return parameter;
}

Parameter Parameter::integer(std::string name, std::string help) {
  return declare(Type::integer, std::move(name), std::move(help));
}

Parameter Parameter::flag(std::string name, std::string help) {
  return declare(Type::flag, std::move(name), std::move(help));
}

Parameter Parameter::word(std::string name, std::vector<std::string> choices, std::string help) {
  return declare(Type::word, std::move(name), std::move(help)).or_words(std::move(choices));
}

Parameter Parameter::text(std::string name, std::string help) {
  return declare(Type::text, std::move(name), std::move(help));
}

Parameter Parameter::path(std::string name, std::string help) {
  return declare(Type::path, std::move(name), std::move(help));
}

Parameter& Parameter::at_least(double bound) {
  minimum = bound;
  minimum_excluded = false;
  return *this;
}

Parameter& Parameter::above(double bound) {
  minimum = bound;
  minimum_excluded = true;
  return *this;
}

Parameter& Parameter::at_most(double bound) {
  maximum = bound;
  maximum_excluded = false;
  return *this;
}

Parameter& Parameter::below(double bound) {
  maximum = bound;
  maximum_excluded = true;
  return *this;
}

Parameter& Parameter::defaults_to(std::string yaml) {
  default_yaml = std::move(yaml);
  return optional();
}

Parameter& Parameter::optional() {
  required = false;
  return *this;
}

Parameter& Parameter::or_words(std::vector<std::string> choices) {
  words = std::move(choices);
  return *this;
}

Parameter& Parameter::list(std::size_t length) {
  is_list = true;
  list_length = length;
  return *this;
}

Settings::Settings(Place section) : section_(std::move(section)) {}

void Settings::set(const std::string& name, Value value, Place place) {
  entries_.insert_or_assign(name, Entry{std::move(value), std::move(place)});
}

bool Settings::has(const std::string& name) const { return entries_.contains(name); }

bool Settings::is(const std::string& name, const std::string& word) const {
  const auto entry = entries_.find(name);
  const auto* value = entry == entries_.end() ? nullptr : std::get_if<std::string>(&entry->second.value);
  return value != nullptr && *value == word;
}

double Settings::number(const std::string& name) const { return value_of<double>(entries_, name, "a number"); }

std::int64_t Settings::integer(const std::string& name) const {
  return value_of<std::int64_t>(entries_, name, "an integer");
}

bool Settings::flag(const std::string& name) const { return value_of<bool>(entries_, name, "a flag"); }

const std::string& Settings::text(const std::string& name) const {
  return value_of<std::string>(entries_, name, "a text");
}

std::filesystem::path Settings::path(const std::string& name) const { return text(name); }

const std::vector<double>& Settings::numbers(const std::string& name) const {
  return value_of<std::vector<double>>(entries_, name, "a list of numbers");
}

const std::vector<std::int64_t>& Settings::integers(const std::string& name) const {
  return value_of<std::vector<std::int64_t>>(entries_, name, "a list of integers");
}

const std::vector<std::string>& Settings::texts(const std::string& name) const {
  return value_of<std::vector<std::string>>(entries_, name, "a list of texts");
}

Place Settings::place(const std::string& name) const {
  const auto entry = entries_.find(name);
  if (entry != entries_.end() && !(entry->second.place.file.empty() && entry->second.place.key.empty())) {
    return entry->second.place;
  }
  Place place = section_;
  if (!name.empty()) {
    place.key += (place.key.empty() ? "" : ".") + name;
  }
  return place;
}

}  // namespace affray

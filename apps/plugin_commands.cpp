#include <fmt/core.h>

#include "affray/log.hpp"
#include "affray/solver.hpp"
#include "commands.hpp"
#include "manifest/manifest.hpp"
#include "plugin/checked.hpp"
#include "plugin/extension_table.hpp"

namespace affray {
namespace {

std::multimap<std::string, const Plugin*> plugins_by_kind() {
  for (const std::filesystem::path& folder : plugin_folders()) {
    log_debug("searching " + folder.string());
  }
  std::multimap<std::string, const Plugin*> by_kind;
  for (const std::string& name : plugin_names()) {
    try {
      const Plugin& plugin = load_plugin(name, "", {});
      by_kind.emplace(plugin.kind, &plugin);
    } catch (const std::runtime_error& error) {
      log_warning(error.what());
    }
  }
  return by_kind;
}

/// Between `before` and `after`, or nothing at all if there are none.
std::string list_extensions(const Plugin& plugin, const std::string& before, const std::string& after) {
  std::string list;
  for (const AffrayExtension& extension : plugin.extensions) {
    list.append(list.empty() ? "" : ", ").append(describe_extension(extension));
  }
  return list.empty() ? "" : before + list + after;
}

void tabulate_plugin(const Plugin& plugin) {
  fmt::print("\n## {}\n\nKind `{}`. {}.{}\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n", plugin.name,
             plugin.kind, plugin.summary, list_extensions(plugin, " Extensions: ", "."));
  for (const Parameter& parameter : plugin.parameters) {
    const std::string need = parameter.required ? "required" : "optional";
    fmt::print("| `{}` | {} | {} | {} |\n", parameter.name,
               parameter.default_yaml.empty() ? need : '`' + parameter.default_yaml + '`', describe_values(parameter),
               parameter.help);
  }
}

void describe_plugin(const Plugin& plugin) {
  fmt::print("{} ({}): {}\n{}\n{}", plugin.name, plugin.kind, plugin.summary, plugin.file.string(),
             list_extensions(plugin, "extensions: ", "\n"));
  for (const Parameter& parameter : plugin.parameters) {
    const std::string need = parameter.required ? "required" : "optional";
    fmt::print("\n{} ({})\n    {}\n    {}\n", parameter.name,
               parameter.default_yaml.empty() ? need : "default: " + parameter.default_yaml, parameter.help,
               describe_values(parameter));
  }
}

std::unique_ptr<Model> open_model(const std::string& file, const std::vector<std::string>& overrides) {
  const Place place{.file = file};
  if (std::error_code ignored; !std::filesystem::exists(file, ignored)) {
    throw InputError(place, "there is no such file");
  }
  YamlNode section{.kind = YamlNode::Kind::map, .place = place};
  section.adopt({.kind = YamlNode::Kind::scalar, .text = "model_file", .place = place}, "plugin");
  section.adopt({.kind = YamlNode::Kind::scalar, .text = file, .place = place}, "path");
  for (const std::string& assignment : overrides) {
    apply_override(section, assignment);
  }
  SectionReader reader(std::filesystem::current_path());
  return create_checked_model(read_plugin_section(section, Model::kind, reader));
}

std::string in_unit(std::optional<double> value, double unit, const char* unknown) {
  return value && std::isfinite(*value) ? fmt::format("{:.7g}", *value / unit) : unknown;
}

std::string json_string(const std::string& text) {
  std::string quoted = "\"";
  for (const unsigned char letter : text) {
    const bool is_plain = letter >= ' ' && letter != '"' && letter != '\\';
    quoted += is_plain ? std::string(1, static_cast<char>(letter)) : fmt::format("\\u{:04x}", letter);
  }
  return quoted + '"';
}

}  // namespace

ExitStatus plugins_command(const Arguments& arguments) {
  if (!arguments.operands.empty()) {
    (arguments.markdown ? tabulate_plugin : describe_plugin)(load_plugin(arguments.operands[0], "", {}));
    return ExitStatus::done;
  }
  if (arguments.markdown) {
    fmt::print(
        "# Plugin parameters\n\nThe keys that each plugin takes in a [manifest](manifest.md). This page is the output "
        "of "
        "`affray plugins --markdown`.\n");
  }
  for (const auto& [kind, plugin] : plugins_by_kind()) {
    if (arguments.markdown) {
      tabulate_plugin(*plugin);
    } else {
      fmt::print("{:<9} {:<19} {}{}\n", kind, plugin->name, plugin->summary,
                 list_extensions(*plugin, " [extensions: ", "]"));
    }
  }
  return ExitStatus::done;
}

ExitStatus model_command(const Arguments& arguments) {
  const std::unique_ptr<Model> model = open_model(arguments.operands[0], arguments.overrides);
  const ModelInfo& info = model->info();
  const char* unknown = arguments.json ? "null" : "unknown";
  const std::string days = in_unit(info.time, cgs::day, unknown);
  const std::string speed = in_unit(info.outer_radius / info.time, cgs::kilometre, unknown);
  const std::string mass = in_unit(info.mass, cgs::solar_mass, unknown);
  const std::string nickel = in_unit(info.initial_nickel56_mass.value_or(0), cgs::solar_mass, unknown);
  if (arguments.json) {
    fmt::print(R"({{"format": {}, "cells": {}, "time_days": {}, "v_max_kms": {}, "mass_msun": {}, "ni56_msun": {}}})"
               "\n",
               json_string(info.format), info.stored_cells, days, speed, mass, nickel);
    return ExitStatus::done;
  }
  std::string species;
  for (const Species& one : info.species) {
    species.append(" ").append(species_name(one));
  }
  fmt::print("format        {}\ncells         {}\ntime          {} d\nv_max         {} km/s\n", info.format,
             info.stored_cells, days, speed);
  fmt::print("mass          {} Msun\n56Ni          {} Msun\ntemperatures  {}\nspecies      {}\n", mass, nickel,
             info.has_temperature ? "given" : "none", species.empty() ? " none" : species);
  return ExitStatus::done;
}

}  // namespace affray

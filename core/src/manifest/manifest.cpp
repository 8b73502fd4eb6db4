#include "manifest/manifest.hpp"

#include <fmt/core.h>

#include "affray/heat_balance.hpp"
#include "affray/heating.hpp"
#include "affray/polarisation.hpp"
#include "log/wording.hpp"
#include "plugin/extensions.hpp"

namespace affray {
namespace {

using Kind = YamlNode::Kind;

constexpr std::int64_t format_version = 1;

Place place_of(const YamlNode& root, const std::string& key) { return {.file = root.place.file, .key = key}; }

YamlNode& required_section(YamlNode& root, const std::string& key) {
  YamlNode* section = root.find(key);
  if (section == nullptr) {
    throw InputError(place_of(root, key), "this section is missing");
  }
  return *section;
}

YamlNode& optional_section(YamlNode& root, const std::string& key, const std::string& default_yaml) {
  YamlNode* section = root.find(key);
  return section != nullptr ? *section : root.adopt(parse_yaml_value(default_yaml, place_of(root, key)), key);
}

void check_outline(YamlNode& root, SectionReader& reader) {
  if (root.kind == Kind::null) {
    throw InputError({.file = root.place.file}, "the manifest is empty");
  }
  // The version comes first: a later format may well have other keys.
  if (root.kind == Kind::map) {
    YamlNode& version = optional_section(root, "affray", std::to_string(format_version));
    if (std::get<std::int64_t>(reader.read_value(version, Parameter::integer("affray", ""))) != format_version) {
      throw InputError(version.place,
                       fmt::format("this program reads format {}, not {}", format_version, version.text));
    }
  }
  root.expect_keys({"affray",          "model",        "edits",           "geometry", "opacity",
                    "heating",         "source",       "inner_boundary",  "solver",   "wavelengths",
                    "observers",       "probes",       "energy_account",  "shares",   "images",
                    "radiation_field", "polarisation", "polarization",    "times",    "light_curve",
                    "sweep",           "fit",          "strongest_lines", "refine"});
  // `affray fit` reads that section. Any other command runs the manifest at the values that it starts from.
  std::erase_if(root.children,
                [](const YamlNode& section) { return section.kind == Kind::null || section.name == "fit"; });
  if (const YamlNode* sweep = root.find("sweep")) {
    throw InputError(sweep->place,
                     "a sweep describes a batch of runs, and this command takes one; use 'affray batch', or "
                     "leave it out with --set sweep=null");
  }
}

InnerBoundary read_inner_boundary(YamlNode& section, SectionReader& reader) {
  const Settings settings = reader.read(
      section, {Parameter::word("type", {"diffusion", "blackbody"}, "what the core emits"),
                Parameter::number("temperature", Dimension::temperature, "of a blackbody").at_least(0).optional()});
  if (settings.is("type", "diffusion")) {
    if (settings.has("temperature")) {
      throw InputError(settings.place("temperature"),
                       "this contradicts 'type: diffusion', which takes the temperature of the gas; remove it, or "
                       "choose 'type: blackbody'");
    }
    return {InnerBoundary::Type::diffusion};
  }
  if (!settings.has("temperature")) {
    return {.type = InnerBoundary::Type::blackbody, .temperature_is_free = true};
  }
  return {InnerBoundary::Type::blackbody, settings.number("temperature")};
}

void read_polarisation(YamlNode& root, SectionReader& reader, Manifest& manifest) {
  YamlNode* with_z = root.find("polarization");
  if (with_z != nullptr && root.find("polarisation") != nullptr) {
    throw InputError(with_z->place, "this repeats 'polarisation' in its other spelling; remove one of the two");
  }
  YamlNode& key = with_z != nullptr ? *with_z : optional_section(root, "polarisation", "false");
  manifest.polarisation = std::get<bool>(reader.read_value(key, Parameter::flag(key.name, "")));
  manifest.polarisation_place = key.place;
  // One spelling in every result, so that --set can change it when that manifest runs again.
  key.name = "polarisation";
  if (!manifest.polarisation) {
    return;
  }
  require_extension(manifest.solver, manifest.curve ? PolarisingEvolution::id : PolarisingSolver::id, key.place,
                    "polarisation");
  if (manifest.observers.empty()) {
    throw InputError(key.place, "there is no observer to see it");
  }
}

}  // namespace

PluginChoice read_plugin_section(YamlNode& section, const std::string& kind, SectionReader& reader) {
  const YamlNode* name = section.find("plugin");
  if (name == nullptr || name->kind != Kind::scalar) {
    for (const YamlNode& child : section.children) {
      if (child.name != "plugin" && nearest_word(child.name, {"plugin"})) {
        throw InputError(child.place, "unknown key; did you mean 'plugin'?");
      }
    }
    throw InputError(section.place,
                     fmt::format("expected {{plugin: NAME, ...}}, where NAME is {}", enumerate(plugin_names(kind))));
  }
  const Plugin& plugin = load_plugin(name->text, kind, name->place);
  std::vector<Parameter> parameters{Parameter::text("plugin", "the plugin's name")};
  parameters.insert(parameters.end(), plugin.parameters.begin(), plugin.parameters.end());
  return {&plugin, reader.read(section, parameters)};
}

std::vector<PluginChoice> read_plugin_list(YamlNode& section, const std::string& kind, SectionReader& reader) {
  if (section.kind != Kind::list) {
    return {read_plugin_section(section, kind, reader)};
  }
  std::vector<PluginChoice> choices;
  for (YamlNode& item : section.children) {
    choices.push_back(read_plugin_section(item, kind, reader));
  }
  return choices;
}

Manifest resolve_manifest(YamlNode root, const std::filesystem::path& folder) {
  SectionReader reader(folder);
  check_outline(root, reader);
  const auto choose = [&](const char* kind) { return read_plugin_section(required_section(root, kind), kind, reader); };

  Manifest manifest;
  manifest.curve = read_curve(root, reader);
  manifest.model = choose(Model::kind);
  if (manifest.curve) {
    // A model's default epoch would contradict the times when the resolved manifest runs again.
    std::erase_if(root.find(Model::kind)->children, [](const YamlNode& key) { return key.name == "epoch"; });
  }
  if (YamlNode* section = root.find("edits")) {
    manifest.edits = read_edits(*section, reader);
  }
  manifest.geometry = choose(Geometry::kind);
  manifest.opacities = read_plugin_list(required_section(root, Opacity::kind), Opacity::kind, reader);
  manifest.source = choose(SourceFunction::kind);
  if (YamlNode* section = root.find(Heating::kind)) {
    require_extension(manifest.source, HeatedSource::id, section->place, "a run with a list of heatings");
    manifest.heatings = read_plugin_list(*section, Heating::kind, reader);
    manifest.lists_heating = true;
  }
  if (YamlNode* section = root.find("refine")) {
    manifest.refinement = read_refinement(*section, manifest.curve, reader);
    require_extension(manifest.source, HeatSupply::id, section->place, "a refinement");
  }
  manifest.solver = choose(TransferSolver::kind);
  manifest.inner_boundary_place = place_of(root, "inner_boundary");
  if (YamlNode* section = root.find("inner_boundary")) {
    manifest.inner_boundary = read_inner_boundary(*section, reader);
    manifest.inner_boundary_place = section->place;
  }
  YamlNode& wavelengths = required_section(root, "wavelengths");
  manifest.wavelengths = read_wavelengths(wavelengths, reader);
  manifest.wavelengths_place = wavelengths.place;
  manifest.observers = read_observers(optional_section(root, "observers", "[{theta: 0 deg}]"), reader);
  manifest.probes = read_probes(optional_section(root, "probes", "[]"), reader);
  manifest.energy_account = read_account(optional_section(root, "energy_account", "auto"), reader);
  if (YamlNode* section = root.find("shares")) {
    manifest.shares = read_shares(*section, reader);
  }
  if (YamlNode* section = root.find("strongest_lines")) {
    manifest.strongest_lines = read_strongest_lines(*section, reader);
  }
  if (YamlNode* section = root.find("images")) {
    manifest.images = read_images(*section, reader, manifest.wavelengths);
    if (manifest.observers.empty()) {
      throw InputError(section->place, "there is no observer to see them");
    }
  }
  manifest.radiation_field = std::get<bool>(
      reader.read_value(optional_section(root, "radiation_field", "false"), Parameter::flag("radiation_field", "")));
  if (manifest.curve && manifest.radiation_field) {
    refuse_in_curve(*root.find("radiation_field"));
  }
  read_polarisation(root, reader, manifest);
  manifest.inputs = manifest.named_files = reader.inputs();
  manifest.resolved_text = to_yaml(root);
  return manifest;
}

Manifest load_manifest(const std::filesystem::path& file, const std::vector<std::string>& overrides) {
  YamlNode root = read_yaml(file);
  for (const std::string& assignment : overrides) {
    apply_override(root, assignment);
  }
  Manifest manifest = resolve_manifest(std::move(root), std::filesystem::absolute(file).parent_path());
  manifest.inputs.push_back(file);
  return manifest;
}

}  // namespace affray

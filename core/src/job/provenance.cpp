#include "job/provenance.hpp"

#include <algorithm>
#include <sstream>

#include "affray/text_input.hpp"

namespace affray {
namespace {

bool lies_below(const std::filesystem::path& path, const std::filesystem::path& folder) {
  return path.string().starts_with(folder.string() + '/');
}

bool is_present(const std::filesystem::path& path) {
  std::error_code unreadable;
  return std::filesystem::exists(path, unreadable);
}

std::vector<const Plugin*> plugins_of(const Manifest& manifest) {
  std::vector<const Plugin*> plugins{manifest.model.plugin, manifest.geometry.plugin};
  for (const PluginChoice& opacity : manifest.opacities) {
    plugins.push_back(opacity.plugin);
  }
  plugins.insert(plugins.end(), {manifest.source.plugin, manifest.solver.plugin});
  for (const PluginChoice& heating : manifest.heatings) {
    plugins.push_back(heating.plugin);
  }
  return plugins;
}

}  // namespace

std::vector<std::pair<std::string, std::string>> listed_digests(const std::string& listing) {
  std::vector<std::pair<std::string, std::string>> entries;
  std::istringstream lines(listing);
  for (std::string digest, name; std::getline(lines, digest, ' ') && std::getline(lines, name);) {
    entries.emplace_back(name, digest);
  }
  return entries;
}

std::vector<std::filesystem::path> input_paths(const Manifest& manifest, const Provenance& provenance) {
  std::vector<std::filesystem::path> paths = manifest.inputs;
  for (const Plugin* plugin : plugins_of(manifest)) {
    paths.push_back(plugin->file);
  }
  for (const auto& [path, digest] : listed_digests(provenance.files)) {
    paths.emplace_back(path);
  }
  return paths;
}

std::string Digests::line(const std::filesystem::path& path, const std::string& name) {
  if (!known_.contains(path)) {
    known_[path] = is_present(path) ? content_digest(path) : absent_digest;
  }
  return known_[path] + ' ' + name + '\n';
}

std::string Digests::of_plugins(const Manifest& manifest) {
  std::string lines;
  for (const Plugin* plugin : plugins_of(manifest)) {
    lines += line(plugin->file, plugin->name);
  }
  return lines;
}

Provenance Digests::of(const Manifest& manifest, std::set<std::filesystem::path> read) {
  // Taking their digests has read them. They go by their names, so that an installation may move.
  for (const Plugin* plugin : plugins_of(manifest)) {
    read.erase(std::filesystem::absolute(plugin->file));
  }
  // A named folder may hold much else, so it counts whole only if nothing is known of what was read in it.
  for (const std::filesystem::path& named : manifest.named_files) {
    if (std::ranges::none_of(read, [&](const auto& path) { return lies_below(path, named) && is_present(path); })) {
      read.insert(named);
    }
  }
  Provenance provenance{.plugins = of_plugins(manifest)};
  for (const std::filesystem::path& path : read) {
    if (std::ranges::none_of(read, [&](const auto& folder) { return lies_below(path, folder); })) {
      provenance.files += line(path, path.string());
    }
  }
  return provenance;
}

bool Digests::still_hold(const Provenance& recorded, const Manifest& manifest) {
  std::string now;
  for (const auto& [path, digest] : listed_digests(recorded.files)) {
    now += line(path, path);
  }
  // Only a run knows the source function's own heatings, so the record says which they were.
  std::string plugins = of_plugins(manifest);
  const auto names = listed_digests(recorded.plugins);
  for (std::size_t i = plugins_of(manifest).size(); i < names.size() && !manifest.lists_heating; ++i) {
    try {
      plugins += line(load_plugin(names[i].first, "", {}).file, names[i].first);
    } catch (const InputError&) {
      return false;
    }
  }
  return now == recorded.files && plugins == recorded.plugins;
}

}  // namespace affray

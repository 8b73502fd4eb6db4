#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "affray/extension.hpp"
#include "affray/parameters.hpp"
#include "plugin/blame.hpp"

namespace affray {

/// A shared object whose descriptor passed the checks. It stays loaded until the process ends.
struct AFFRAY_API Plugin {
  std::string name{};
  std::string kind{};
  std::string summary{};
  std::filesystem::path file{};
  std::vector<Parameter> parameters{};
  void* (*create)(const void* settings) = nullptr;
  std::vector<AffrayExtension> extensions{};

  /// Null if the plugin does not offer it.
  const AffrayExtension* extension(ExtensionId id) const;
};

/// A plugin with the values that the manifest gives it.
struct PluginChoice {
  const Plugin* plugin = nullptr;
  Settings settings{};

  const std::string& name() const { return plugin->name; }

  /// `Interface` must be that of the kind for which the plugin was loaded.
  template <class Interface>
  std::unique_ptr<Interface> create() const {
    return std::unique_ptr<Interface>(
        static_cast<Interface*>(blaming(name(), [&] { return plugin->create(&settings); })));
  }
};

AFFRAY_API const std::vector<std::string>& plugin_kinds();
/// In order of precedence: those of AFFRAY_PLUGIN_PATH, then the bundled ones.
AFFRAY_API std::vector<std::filesystem::path> plugin_folders();
/// Sorted. With a kind, only the plugins of that kind that load; without, every candidate file.
AFFRAY_API std::vector<std::string> plugin_names(const std::string& kind = "");
/// For a name from plugin_names(kind). It calls nothing of the plugin.
bool offers_extension(const std::string& name, ExtensionId id);
/// An empty `kind` accepts any. Refusals are InputErrors at `place`.
AFFRAY_API const Plugin& load_plugin(const std::string& name, const std::string& kind, const Place& place);

}  // namespace affray

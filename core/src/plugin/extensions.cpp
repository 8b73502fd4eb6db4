#include "plugin/extensions.hpp"

#include <fmt/core.h>

#include "log/wording.hpp"

namespace affray {
namespace {

std::vector<std::string> plugins_that_offer(ExtensionId id, const std::string& kind) {
  std::vector<std::string> names = plugin_names(kind);
  std::erase_if(names, [&](const std::string& name) { return !offers_extension(name, id); });
  return names;
}

}  // namespace

void require_extension(const PluginChoice& choice, ExtensionId id, const Place& place, std::string_view purpose) {
  if (choice.plugin->extension(id) != nullptr) {
    return;
  }
  std::string cause = fmt::format("the plugin '{}' lacks version {} of the extension '{}', which {} needs",
                                  choice.name(), id.version, id.name, purpose);
  for (const AffrayExtension& offered : choice.plugin->extensions) {
    if (std::string_view(offered.name) == id.name) {
      cause += fmt::format("; it has version {}", offered.version);
    }
  }
  if (const auto others = plugins_that_offer(id, choice.plugin->kind); !others.empty()) {
    cause += "; choose " + enumerate(others);
  }
  throw InputError(place, cause);
}

}  // namespace affray

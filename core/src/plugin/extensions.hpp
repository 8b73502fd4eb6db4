// How the core asks a plugin for an extension.
#pragma once

#include <string>
#include <string_view>
#include <utility>

#include "affray/extension.hpp"
#include "plugin/loader.hpp"

namespace affray {

/// Refuses, at `place`, a plugin that does not offer the extension. `purpose` completes "which ... needs".
AFFRAY_API void require_extension(const PluginChoice& choice, ExtensionId id, const Place& place,
                                  std::string_view purpose);

/// For an Extensible::collect() that passes on what another object offers.
template <class Object>
void collect_from(const Object& object, ExtensionId id, std::vector<void*>& found) {
  if (const auto* extensible = dynamic_cast<const Extensible*>(&object)) {
    extensible->collect(id, found);
  }
}

/// An extension of one plugin, or none. What its calls throw is blamed on that plugin.
template <class Extension>
class Extended {
 public:
  /// `instance` is what a create_checked function made of `choice`, and must outlive this.
  template <class Interface>
  Extended(const PluginChoice& choice, const Interface& instance)
      : plugin_(choice.name()), extension_(find_extension<Extension>(instance)) {}

  explicit operator bool() const { return extension_ != nullptr; }
  const std::string& plugin() const { return plugin_; }

  template <class Method, class... Arguments>
  decltype(auto) call(Method method, Arguments&&... arguments) const {
    return blaming(plugin_,
                   [&]() -> decltype(auto) { return (extension_->*method)(std::forward<Arguments>(arguments)...); });
  }

 private:
  std::string plugin_;
  Extension* extension_;
};

}  // namespace affray

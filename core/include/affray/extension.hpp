// The one way in which an interface grows. The interfaces themselves are frozen, since compiled plugins depend on them.
//
// An extension is a further abstract class with a name and a version, which is frozen in turn once it is released:
//
//     class Clock {
//      public:
//       static constexpr affray::ExtensionId id{"my_group.clock", 1};
//       virtual double time() const = 0;
//
//      protected:
//       ~Clock() = default;
//     };
//
// A plugin offers it by deriving from it and listing it in AFFRAY_EXTENSIONS(). Others ask with
// find_extension<Clock>().
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "affray/api.hpp"

extern "C" {
/// Plain data under the optional symbol `affray_extensions`: an array that ends with a null name.
struct AffrayExtension {
  const char* name;
  std::uint32_t version;
  void* (*of)(void* plugin);  ///< takes what the descriptor's create() returned
};
}

namespace affray {

/// A version is matched exactly. A plugin that serves two versions offers two classes.
struct ExtensionId {
  const char* name;
  std::uint32_t version;

  bool operator==(const ExtensionId& other) const {
    return std::string_view(name) == other.name && version == other.version;
  }
};

/// What the core hands to a plugin, a Model or a Medium, also derives from this. A Medium has its own extensions, and
/// those of its opacities and its source function.
class AFFRAY_API Extensible {
 public:
  /// Appends a pointer to each object that offers the extension.
  virtual void collect(ExtensionId id, std::vector<void*>& found) const = 0;

 protected:
  virtual ~Extensible();
};

/// All that offer the extension in or behind `object`. They live as long as it does.
template <class Extension, class Object>
std::vector<Extension*> find_extensions(const Object& object) {
  std::vector<void*> found;
  if (const auto* extensible = dynamic_cast<const Extensible*>(&object)) {
    extensible->collect(Extension::id, found);
  }
  std::vector<Extension*> typed;
  typed.reserve(found.size());
  for (void* each : found) {
    typed.push_back(static_cast<Extension*>(each));
  }
  return typed;
}

/// The first of them, or null.
template <class Extension, class Object>
Extension* find_extension(const Object& object) {
  const std::vector<Extension*> found = find_extensions<Extension>(object);
  return found.empty() ? nullptr : found.front();
}

namespace detail {

template <class Plugin, class Extension>
void* extension_of(void* plugin) {
  return static_cast<Extension*>(static_cast<Plugin*>(static_cast<typename Plugin::Interface*>(plugin)));
}

template <class Plugin, class... Extensions>
constexpr std::array<AffrayExtension, sizeof...(Extensions) + 1> list_extensions() {
  return {AffrayExtension{Extensions::id.name, Extensions::id.version, &extension_of<Plugin, Extensions>}...,
          AffrayExtension{}};
}

}  // namespace detail
}  // namespace affray

/// Beside AFFRAY_PLUGIN(): the extensions that `Class` derives from and offers.
#define AFFRAY_EXTENSIONS(Class, ...) \
  extern "C" AFFRAY_API const auto affray_extensions = affray::detail::list_extensions<Class, __VA_ARGS__>();

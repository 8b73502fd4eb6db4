#pragma once

#include <cstdint>
#include <vector>

#include "affray/api.hpp"
#include "affray/parameters.hpp"

/// Raised whenever a public header changes in a way that breaks compiled plugins.
#define AFFRAY_ABI_VERSION 1

// Standard containers cross the interfaces, so both sides must lay them out alike.
#if defined(_LIBCPP_VERSION)
#define AFFRAY_CXX_RUNTIME "libc++"
#elif defined(_GLIBCXX_DEBUG)
#define AFFRAY_CXX_RUNTIME "libstdc++ (debug containers)"
#elif _GLIBCXX_USE_CXX11_ABI
#define AFFRAY_CXX_RUNTIME "libstdc++"
#else
#define AFFRAY_CXX_RUNTIME "libstdc++ (old strings)"
#endif

extern "C" {
/// Plain data under the symbol `affray_plugin`. The loader checks it before it calls anything.
struct AffrayPluginDescriptor {
  std::uint32_t abi_version;  ///< first in every version
  const char* cxx_runtime;
  const char* kind;  ///< model, geometry, opacity, source or solver
  const char* name;
  const char* summary;
  void (*declare)(void* parameters);      ///< fills a std::vector<affray::Parameter>
  void* (*create)(const void* settings);  ///< takes affray::Settings; returns the kind's interface, owned by the caller
};
}

namespace affray::detail {

template <class Plugin>
void declare(void* parameters) {
  *static_cast<std::vector<Parameter>*>(parameters) = Plugin::parameters();
}

template <class Plugin>
void* create(const void* settings) {
  return static_cast<typename Plugin::Interface*>(new Plugin(*static_cast<const Settings*>(settings)));
}

}  // namespace affray::detail

/// Exports `Class` from the shared object `NAME.so`. The class derives from one interface, and has
/// `static std::vector<affray::Parameter> parameters()` and a constructor from `const affray::Settings&`.
#define AFFRAY_PLUGIN(Class, NAME, SUMMARY)                                                            \
  extern "C" AFFRAY_API const AffrayPluginDescriptor affray_plugin = {AFFRAY_ABI_VERSION,              \
                                                                      AFFRAY_CXX_RUNTIME,              \
                                                                      Class::kind,                     \
                                                                      NAME,                            \
                                                                      SUMMARY,                         \
                                                                      &affray::detail::declare<Class>, \
                                                                      &affray::detail::create<Class>};

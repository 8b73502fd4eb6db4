// Built several times, each with one field of the descriptor wrong. Any call into it aborts, so a test passes only if
// the loader refuses it on the descriptor alone.
#include <cstdlib>

#include "affray/plugin.hpp"

#ifndef ABI
#define ABI AFFRAY_ABI_VERSION
#endif
#ifndef RUNTIME
#define RUNTIME AFFRAY_CXX_RUNTIME
#endif
#ifndef KIND
#define KIND "opacity"
#endif
#ifndef SYMBOL
#define SYMBOL affray_plugin
#endif

namespace {

void declare(void* /*parameters*/) { std::abort(); }
void* create(const void* /*settings*/) { std::abort(); }

}  // namespace

extern "C" AFFRAY_API const AffrayPluginDescriptor SYMBOL = {ABI, RUNTIME, KIND, NAME, "broken", declare, create};

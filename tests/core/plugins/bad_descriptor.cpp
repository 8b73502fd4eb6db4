// Built several times, each with one part of its plain data wrong. Any call into it aborts, so a test passes only if
// the loader refuses it on that data alone.
#include <cstdlib>

#include "affray/extension.hpp"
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
[[maybe_unused]] void* of(void* /*plugin*/) { std::abort(); }

}  // namespace

extern "C" AFFRAY_API const AffrayPluginDescriptor SYMBOL = {ABI, RUNTIME, KIND, NAME, "broken", declare, create};

#if defined(BAD_TABLE_TYPE)
extern "C" AFFRAY_API const int affray_extensions = 1;
#elif defined(BAD_TABLE_END)
extern "C" AFFRAY_API const AffrayExtension affray_extensions[] = {{"clock", 1, of}};
#elif defined(BAD_TABLE_ENTRY)
extern "C" AFFRAY_API const AffrayExtension affray_extensions[] = {{"clock", 1, of}, {"bell", 1, nullptr}, {}};
#elif defined(BAD_TABLE_TWICE)
extern "C" AFFRAY_API const AffrayExtension affray_extensions[] = {{"clock", 1, of}, {"clock", 1, of}, {}};
#endif

#include "plugin/extension_table.hpp"

#include <dlfcn.h>
#include <fmt/core.h>
#include <link.h>

#include <algorithm>
#include <span>

namespace affray {
namespace {

/// As the linker recorded it, so that a table without an end is not read beyond it.
std::size_t symbol_size(const void* symbol) {
  Dl_info info{};
  void* entry = nullptr;
  const bool is_known = dladdr1(symbol, &info, &entry, RTLD_DL_SYMENT) != 0 && entry != nullptr;
  return is_known ? static_cast<const ElfW(Sym)*>(entry)->st_size : 0;
}

bool is_word(std::string_view name) {
  return !name.empty() && std::ranges::all_of(name, [](char letter) { return letter > ' ' && letter <= '~'; });
}

}  // namespace

std::vector<AffrayExtension> read_extension_table(const void* symbol, const std::filesystem::path& file,
                                                  const Place& place) {
  const auto refusal = [&](const std::string& cause) {
    return InputError(place, fmt::format("the plugin {} has a malformed table of extensions: {}; export it with "
                                         "AFFRAY_EXTENSIONS()",
                                         file.string(), cause));
  };
  const std::size_t size = symbol_size(symbol);
  if (size % sizeof(AffrayExtension) != 0) {
    throw refusal("it is not an array of AffrayExtension");
  }
  std::vector<AffrayExtension> table;
  for (const auto& entry : std::span(static_cast<const AffrayExtension*>(symbol), size / sizeof(AffrayExtension))) {
    if (entry.name == nullptr) {
      return table;
    }
    if (!is_word(entry.name) || entry.version == 0 || entry.of == nullptr) {
      throw refusal(fmt::format("entry {} needs a name without blanks, a version from 1 and a function", table.size()));
    }
    if (std::ranges::count(table, describe_extension(entry), describe_extension) > 0) {
      throw refusal(fmt::format("it lists '{}' twice", describe_extension(entry)));
    }
    table.push_back(entry);
  }
  throw refusal("it does not end with a null name");
}

std::string describe_extension(const AffrayExtension& extension) {
  return fmt::format("{} {}", extension.name, extension.version);
}

}  // namespace affray

#include "data/readers.hpp"

#include "affray/log.hpp"
#include "affray/text_input.hpp"
#include "data/builtin.hpp"
#include "data/cache.hpp"

namespace affray::lte {
namespace {

void read_any(const std::filesystem::path& path, std::span<Element> elements) {
  constexpr std::string_view hdf5_signature = "\x89HDF\r\n\x1a\n";
  if (std::filesystem::is_directory(path)) {
    read_supernu(path, elements);
  } else if (read_bytes(path, hdf5_signature.size()) == hdf5_signature) {
    read_sedona(path, elements);
  } else {
    read_gfall(path, elements);
  }
}

}  // namespace

std::vector<Element> load_elements(const std::optional<std::filesystem::path>& path,
                                   std::span<const int> atomic_numbers) {
  std::vector<Element> elements;
  for (const int atomic_number : atomic_numbers) {
    elements.push_back({atomic_number});
  }
  if (path) {
    const std::string digest = std::filesystem::is_directory(*path) ? supernu_digest(*path) : content_digest(*path);
    if (read_through_cache(digest, elements, [&](std::span<Element> missing) { read_any(*path, missing); })) {
      log_info("parsed " + path->string());
    }
  }
  for (Element& element : elements) {
    if (path) {
      warn_of_missing_files(*path, element);
    }
    add_higher_stages(element);
    if (!path) {
      add_builtin_lines(element);
    }
  }
  return elements;
}

}  // namespace affray::lte

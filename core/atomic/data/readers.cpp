#include "data/readers.hpp"

#include <algorithm>
#include <mutex>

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

/// The last data stay in memory for the next run of this process, unless a second copy would be large.
void read_or_recall(const std::filesystem::path& path, std::vector<Element>& elements) {
  constexpr std::size_t most_lines_kept = 4'000'000;
  static std::mutex guard;
  static std::string kept_digest;
  static std::vector<Element> kept;

  const std::string digest = std::filesystem::is_directory(path) ? supernu_digest(path) : content_digest(path);
  const std::scoped_lock lock(guard);
  if (digest == kept_digest &&
      std::ranges::equal(elements, kept, {}, &Element::atomic_number, &Element::atomic_number)) {
    elements = kept;
    return;
  }
  if (read_through_cache(digest, elements, [&](std::span<Element> missing) { read_any(path, missing); })) {
    log_info("parsed " + path.string());
  }
  if (count_lines(elements) <= most_lines_kept) {
    kept = elements;
    kept_digest = digest;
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
    read_or_recall(*path, elements);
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

// One folder for each set of data, and in it one file for each element: a checksum, then the archived ions.
#include "data/cache.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>
#include <xxhash.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "affray/archive.hpp"
#include "affray/log.hpp"

BOOST_IS_BITWISE_SERIALIZABLE(affray::lte::Level)
BOOST_IS_BITWISE_SERIALIZABLE(affray::lte::Line)

namespace affray::lte {

template <class Archive>
void serialize(Archive& archive, Ion& ion, unsigned /*version*/) {
  archive& ion.ionisation_energy& ion.levels& ion.lines& ion.lacks_file;
}

namespace {

namespace fs = std::filesystem;

constexpr std::size_t most_cached_sets = 8;
constexpr std::size_t checksum_length = 32;

std::string checksum(std::string_view bytes) {
  const XXH128_hash_t hash = XXH3_128bits(bytes.data(), bytes.size());
  return fmt::format("{:016x}{:016x}", hash.high64, hash.low64);
}

std::string whole_file(const fs::path& file) {
  std::ostringstream contents;
  contents << std::ifstream(file, std::ios::binary).rdbuf();
  return std::move(contents).str();
}

/// Empty if there is to be no cache.
fs::path cache_root() {
  if (const char* chosen = std::getenv("AFFRAY_CACHE")) {
    return *chosen == '\0' ? fs::path() : fs::path(chosen) / "atoms";
  }
  const char* shared = std::getenv("XDG_CACHE_HOME");
  if (shared != nullptr && *shared == '/') {
    return fs::path(shared) / "affray/atoms";
  }
  const char* home = std::getenv("HOME");
  return home != nullptr && *home == '/' ? fs::path(home) / ".cache/affray/atoms" : fs::path();
}

/// Part of the key, so that no build takes what another build's readers made of the data.
std::string own_code() {
  Dl_info library{};
  return dladdr(&most_cached_sets, &library) != 0 ? whole_file(library.dli_fname) : "";
}

void forget_old_sets(const fs::path& root) {
  std::error_code ignored;
  std::vector<std::pair<fs::file_time_type, fs::path>> sets;
  for (const fs::directory_entry& set : fs::directory_iterator(root, ignored)) {
    if (set.path().extension() == ".parsed") {
      sets.emplace_back(set.last_write_time(ignored), set.path());
    }
  }
  std::ranges::sort(sets, std::greater());
  for (std::size_t old = most_cached_sets; old < sets.size(); ++old) {
    fs::remove_all(sets[old].second, ignored);
  }
}

class CachedSet {
 public:
  explicit CachedSet(fs::path folder) : folder_(std::move(folder)) {
    std::error_code ignored;
    fs::create_directories(folder_, ignored);
    fs::last_write_time(folder_, fs::file_time_type::clock::now(), ignored);
  }

  ~CachedSet() { close(lock_); }
  CachedSet(const CachedSet&) = delete;
  CachedSet& operator=(const CachedSet&) = delete;

  /// Waits until no other process is parsing these data.
  void lock() {
    lock_ = open((folder_ / "lock").c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666);
    flock(lock_, LOCK_EX);
  }

  bool load(Element& element) const {
    const std::string contents = whole_file(file_of(element));
    const std::string_view archived = std::string_view(contents).substr(std::min(contents.size(), checksum_length));
    if (!contents.starts_with(checksum(archived))) {
      return false;
    }
    unpack(std::string(archived), element.ions);
    return true;
  }

  /// The checksum shows a file that is half written.
  void store(const Element& element) const {
    const std::string archived = pack(element.ions);
    if (!(std::ofstream(file_of(element), std::ios::binary) << checksum(archived) << archived << std::flush)) {
      log_debug("cannot write the cache " + file_of(element).string());
    }
  }

 private:
  fs::path file_of(const Element& element) const { return folder_ / element_name(element.atomic_number); }

  fs::path folder_;
  int lock_ = -1;
};

}  // namespace

bool read_through_cache(const std::string& digest, std::span<Element> elements,
                        const std::function<void(std::span<Element>)>& parse) {
  const fs::path root = cache_root();
  if (root.empty()) {
    parse(elements);
    return true;
  }
  CachedSet set(root / (checksum(digest + own_code()) + ".parsed"));
  std::vector<Element*> lacking;
  for (Element& element : elements) {
    if (!set.load(element)) {
      lacking.push_back(&element);
    }
  }
  if (!lacking.empty()) {
    set.lock();
    std::erase_if(lacking, [&](Element* element) { return set.load(*element); });
  }
  if (lacking.empty()) {
    return false;
  }
  forget_old_sets(root);
  std::vector<Element> parsed(lacking.size());
  std::ranges::transform(lacking, parsed.begin(), [](const Element* element) { return *element; });
  parse(parsed);
  for (std::size_t i = 0; i < parsed.size(); ++i) {
    set.store(parsed[i]);
    *lacking[i] = std::move(parsed[i]);
  }
  return true;
}

}  // namespace affray::lte

#include "system/resources.hpp"

#include <omp.h>
#include <sys/resource.h>

#include <fstream>
#include <limits>

namespace affray {
namespace {

namespace fs = std::filesystem;

constexpr double unlimited = std::numeric_limits<double>::infinity();

double memory_sharers = 1;

/// A line such as "MemAvailable: 123 kB", in bytes.
double read_size(const fs::path& file, const std::string& label, double otherwise) {
  std::ifstream stream(file);
  for (std::string word; stream >> word;) {
    if (double kibibytes = 0; word == label && stream >> kibibytes) {
      return 1024 * kibibytes;
    }
  }
  return otherwise;
}

/// The tightest limit from this process's group up to the top, in either version of cgroups.
double control_group_limit(const fs::path& root) {
  double least = unlimited;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const bool unified = line.starts_with("0::");
    const std::size_t path_start = line.find(":/");
    if (path_start == std::string::npos || (!unified && line.find(":memory:") == std::string::npos)) {
      continue;
    }
    fs::path folder = root / "sys/fs/cgroup";
    for (const fs::path& step : fs::path(unified ? "." : "memory") / line.substr(path_start + 2)) {
      folder /= step;
      if (double bytes = 0; std::ifstream(folder / (unified ? "memory.max" : "memory.limit_in_bytes")) >> bytes) {
        least = std::min(least, bytes);
      }
    }
  }
  return least;
}

double process_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY ? static_cast<double>(limit.rlim_cur)
                                                                             : unlimited;
}

}  // namespace

MemoryLimit available_memory(const fs::path& root) {
  const auto in_use = [&](const std::string& label) { return read_size(root / "proc/self/status", label, 0); };
  MemoryLimit least{read_size(root / "proc/meminfo", "MemAvailable:", unlimited) / memory_sharers,
                    memory_sharers > 1 ? "to each process on this machine" : "on this machine"};
  for (const MemoryLimit& limit : std::initializer_list<MemoryLimit>{
           {control_group_limit(root) / memory_sharers - in_use("VmRSS:"), "to this job or container"},
           {process_limit(RLIMIT_AS) - in_use("VmSize:"), "under ulimit -v"},
           {process_limit(RLIMIT_DATA) - in_use("VmData:"), "under ulimit -d"}}) {
    if (limit.bytes < least.bytes) {
      least = {std::max(limit.bytes, 0.0), limit.origin};
    }
  }
  return least;
}

void share_memory_among(std::size_t processes) { memory_sharers *= static_cast<double>(processes); }
double resident_memory() { return read_size("/proc/self/status", "VmRSS:", 0); }
double peak_memory() { return read_size("/proc/self/status", "VmHWM:", 0); }

int thread_count() { return omp_get_max_threads(); }
void set_thread_count(int threads) { omp_set_num_threads(threads); }

}  // namespace affray

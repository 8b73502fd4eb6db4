#pragma once

#include <H5Cpp.h>

#include <optional>
#include <string>
#include <vector>

namespace affray::lte {

/// A group of Sedona's atomic data. Its lists hold finite numbers that are not negative; each failure names the list.
class SedonaLists {
 public:
  SedonaLists(const H5::H5File& file, std::string file_name, std::string group)
      : file_(file), file_name_(std::move(file_name)), group_(std::move(group)) {}

  bool has(const std::string& name) const { return file_.nameExists(path_of(name)); }
  SedonaLists group(const std::string& name) const { return {file_, file_name_, path_of(name)}; }
  [[noreturn]] void refuse(const std::string& name, const std::string& cause) const;

  std::vector<double> read(const std::string& name) const;
  std::vector<double> read(const std::string& name, std::size_t size) const;
  /// Entries that point into a list of `target_size`.
  std::vector<std::size_t> read_indices(const std::string& name, std::size_t size, std::size_t target_size) const;
  /// A dataset of one value, or an attribute.
  std::optional<double> scalar(const std::string& name) const;

 private:
  std::string path_of(const std::string& name) const { return group_.empty() ? name : group_ + "/" + name; }

  const H5::H5File& file_;
  std::string file_name_;
  std::string group_;
};

}  // namespace affray::lte

#pragma once

#include <cstddef>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "result/result.hpp"

namespace H5 {
class H5File;
}

namespace affray {

/// An HDF5 file built in memory. The library thus never meets a full disk, or a file system without locks.
class AFFRAY_API Hdf5Image {
 public:
  Hdf5Image();
  ~Hdf5Image();

  void set_attribute(const std::string& name, int value);
  void set_attribute(const std::string& name, const std::string& value);
  /// Groups are made as needed. An empty shape makes a scalar.
  void add(const std::string& name, const std::string& unit, std::span<const double> values, const Shape& shape);
  void add(const std::string& name, const std::string& unit, std::span<const float> values, const Shape& shape);
  void add_bytes(const std::string& name, std::string_view bytes);
  std::string bytes();

 private:
  std::unique_ptr<H5::H5File> file_;
};

/// Reads a user's HDF5 file. Whatever goes wrong is an InputError.
class AFFRAY_API Hdf5Reader {
 public:
  explicit Hdf5Reader(const std::filesystem::path& path);
  ~Hdf5Reader();

  /// A dataset or a group at the root.
  bool has(const std::string& name) const;
  bool has_attribute(const std::string& name) const;
  int integer_attribute(const std::string& name) const;
  std::string text_attribute(const std::string& name, const std::string& object = "/") const;
  Shape shape(const std::string& dataset) const;
  std::vector<double> values(const std::string& dataset) const;
  std::string bytes(const std::string& dataset) const;

 private:
  std::string path_;
  std::unique_ptr<H5::H5File> file_;
};

}  // namespace affray

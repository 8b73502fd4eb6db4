#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "affray/parameters.hpp"
#include "cell_model.hpp"

namespace H5 {
class H5File;
}

namespace affray::model_file {

/// A model's HDF5 file. Each failure is an InputError that names the dataset.
class Hdf5File {
 public:
  using Shape = std::vector<std::size_t>;

  static bool is_hdf5(const std::filesystem::path& path);
  Hdf5File(const std::filesystem::path& path, std::optional<bool> normalise);
  ~Hdf5File();

  Place place(std::string dataset = "") const { return {path_, 0, std::move(dataset)}; }
  bool has(const std::string& name) const;
  std::vector<std::string> members(const std::string& group) const;
  std::optional<double> root_attribute(const std::string& name) const;
  Shape shape(const std::string& dataset) const;

  /// Costs nothing, so a reader can refuse a large file before it reads any of it.
  void require_shape(const std::string& dataset, const Shape& expected) const;
  /// All values of a dataset of this shape. Given a dimension, they are converted from the `unit` attribute, if any.
  std::vector<double> read(const std::string& dataset, const Shape& expected,
                           Dimension dimension = Dimension::none) const;
  /// A dataset of one finite value.
  double scalar(const std::string& dataset, Dimension dimension) const;
  /// Sets a model's density, and its temperature if the file has that dataset.
  void read_gas(const std::string& density, const std::string& temperature, CellModel& model) const;
  /// Adds a dataset with the cells of `model` along its leading axes, and `species` along the last if there are
  /// several. If the format `is_rescaled` by its own code, they may exceed 1 unless `normalise` is false.
  void read_fractions(const std::string& dataset, const Shape& expected, const std::vector<Species>& species,
                      const CellModel& model, CompositionBuilder& composition, bool is_rescaled = false) const;

 private:
  template <class Action>
  auto guarded(const std::string& name, const Action& action) const;

  std::string path_;
  std::optional<bool> normalise_;
  std::unique_ptr<H5::H5File> file_;
};

}  // namespace affray::model_file

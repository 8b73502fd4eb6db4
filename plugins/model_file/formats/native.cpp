// Affray's own HDF5 model: a cube of cells, z fastest.
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

/// The datasets of mass fractions, with their species.
std::vector<std::pair<std::string, Species>> list_fractions(const Hdf5File& file) {
  std::vector<std::pair<std::string, Species>> listed;
  for (const std::string& name :
       file.has("mass_fraction") ? file.members("mass_fraction") : std::vector<std::string>{}) {
    const std::string dataset = "mass_fraction/" + name;
    const auto species = species_of_label(name);
    if (!species || std::ranges::count(listed, *species, [](const auto& entry) { return entry.second; }) > 0) {
      throw InputError(file.place(dataset),
                       species ? "names a species a second time" : "is not a species, such as Si or Ni56");
    }
    file.require_shape(dataset, file.shape("density"));
    listed.emplace_back(dataset, *species);
  }
  return listed;
}

}  // namespace

bool is_native(const Hdf5File& file) { return file.root_attribute("affray_model").has_value(); }

CellModel read_native(const Hdf5File& file) {
  if (file.root_attribute("affray_model") != 1.0) {
    throw InputError(file.place("affray_model"), "this root attribute must be 1, the only version that Affray reads");
  }
  CellModel model{"native"};
  model.time = file.scalar("time", Dimension::time);
  if (model.time <= 0) {
    throw InputError(file.place("time"), fmt::format("must be positive, but is {:g} s", model.time));
  }
  const double half_side = file.scalar("v_max", Dimension::velocity);
  if (half_side <= 0 || half_side >= cgs::speed_of_light) {
    throw InputError(file.place("v_max"),
                     fmt::format("must be positive and below the speed of light, but is {:g} cm/s", half_side));
  }
  const Hdf5File::Shape shape = file.shape("density");
  if (shape.size() != 3) {
    throw InputError(file.place("density"),
                     fmt::format("must have the three axes x, y and z, but has {}", shape.size()));
  }
  const std::array counts{shape[0], shape[1], shape[2]};
  checked_size(counts, file.place("density"));
  model.mesh = Mesh::cube(half_side, counts);
  const auto fractions = list_fractions(file);
  file.read_gas("density", "temperature", model);
  CompositionBuilder composition;
  for (const auto& [dataset, species] : fractions) {
    file.read_fractions(dataset, shape, {species}, model, composition);
  }
  model.composition = composition.finish(model.density.size(), Elements::exclude_isotopes);
  for (const std::string& name : file.members("/")) {
    if (std::ranges::count(split_fields("time v_max density temperature mass_fraction"), name) == 0) {
      warn(file.place(name), "is no part of a native model, and is ignored");
    }
  }
  return model;
}

}  // namespace affray::model_file

#include "model.hpp"

#include <pybind11/stl.h>

#include <algorithm>

#include "caller.hpp"
#include "edit/edited_model.hpp"
#include "manifest/manifest.hpp"
#include "plugin/checked.hpp"

namespace affray {
namespace {

namespace py = pybind11;

/// The text has a manifest's sections `model` and `edits`.
std::unique_ptr<Model> open_model(const std::string& text, const py::function& hear) {
  std::unique_ptr<Model> model;
  work_for_python(hear, 0, [&](Caller& /*caller*/) {
    YamlNode root = parse_yaml(text, "read_model");
    SectionReader reader(std::filesystem::current_path());
    const PluginChoice choice = read_plugin_section(*root.find(Model::kind), Model::kind, reader);
    const std::vector<Edit> edits = read_edits(*root.find("edits"), reader);
    model = apply_edits(create_checked_model(choice), edits);
  });
  return model;
}

template <class Value>
py::bytes bytes_of(const std::vector<Value>& values) {
  return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(Value)};
}

/// Arrays cross as bytes, so that the engine does not depend on NumPy's version.
py::tuple sample(const Model& model, const std::string& position_bytes) {
  std::vector<Vec3> positions(position_bytes.size() / sizeof(Vec3));
  position_bytes.copy(reinterpret_cast<char*>(positions.data()), positions.size() * sizeof(Vec3));
  std::vector<double> density(positions.size());
  std::vector<double> temperature(positions.size());
  std::vector<float> fractions(positions.size() * model.info().species.size());
  model.sample(positions, {density, temperature, fractions});
  return py::make_tuple(bytes_of(density), bytes_of(temperature), bytes_of(fractions));
}

std::vector<std::string> species_names(const ModelInfo& info) {
  std::vector<std::string> names(info.species.size());
  std::ranges::transform(info.species, names.begin(), species_name);
  return names;
}

}  // namespace

void bind_model(py::module_& module) {
  py::class_<ModelInfo>(module, "ModelInfo")
      .def_readonly("time", &ModelInfo::time)
      .def_readonly("core_radius", &ModelInfo::core_radius)
      .def_readonly("outer_radius", &ModelInfo::outer_radius)
      .def_readonly("gas_radius", &ModelInfo::gas_radius)
      .def_readonly("spherical", &ModelInfo::spherical)
      .def_readonly("cells_per_side", &ModelInfo::cells_per_side)
      .def_readonly("stored_cells", &ModelInfo::stored_cells)
      .def_readonly("radial_edges", &ModelInfo::radial_edges)
      .def_readonly("has_temperature", &ModelInfo::has_temperature)
      .def_property_readonly("species", &species_names);
  py::class_<Model>(module, "Model")
      .def(py::init(&open_model))
      .def("info", &Model::info, py::return_value_policy::copy)
      .def("sample", &sample);
}

}  // namespace affray

// The native half of affray.run(). It is private to the Python package.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include "caller.hpp"
#include "job/run_in_memory.hpp"
#include "model.hpp"

namespace affray {
namespace {

namespace py = pybind11;

EarlierGas earlier_gas(bool is_cartesian, std::array<std::vector<double>, 3> nodes, double time,
                       std::vector<double> temperature, double core_temperature) {
  EarlierGas gas{
      {is_cartesian ? Coordinates::cartesian : Coordinates::spherical}, time, std::move(temperature), core_temperature};
  for (std::size_t axis = 0; axis < nodes.size(); ++axis) {
    gas.grid.axes[axis].nodes = std::move(nodes[axis]);
  }
  const auto is_physical = [](double value) { return value >= 0 && std::isfinite(value); };
  if (gas.temperature.empty() || gas.temperature.size() != gas.grid.size() ||
      !std::ranges::all_of(gas.temperature, is_physical)) {
    throw InputError({.file = "start_from"}, "it does not hold a finite temperature for each node");
  }
  return gas;
}

using PackedBequest = std::pair<std::string, std::string>;

/// The manifest is the `file`, or else the `text`, whose paths are relative to the working folder.
py::tuple run(const std::optional<std::string>& file, const std::string& text,
              const std::vector<std::string>& overrides, const std::optional<EarlierGas>& start,
              const PackedBequest& inherited, int threads, const py::function& hear) {
  const auto manifest = [&] {
    if (file) {
      return load_manifest(*file, overrides);
    }
    YamlNode root = parse_yaml(text, "the manifest");
    for (const std::string& assignment : overrides) {
      apply_override(root, assignment);
    }
    return resolve_manifest(std::move(root), std::filesystem::current_path());
  };
  std::string image;
  Bequest bequest{inherited.first, inherited.second};
  work_for_python(hear, threads, [&](Caller& caller) {
    image = run_in_memory(manifest(), start, bequest, [&] { return caller.must_stop(); });
  });
  return py::make_tuple(py::bytes(image), py::make_tuple(bequest.plugin, py::bytes(bequest.state)));
}

}  // namespace
}  // namespace affray

PYBIND11_MODULE(_affray_engine, module) {
  pybind11::register_exception<affray::InputError>(module, "InputError");
  pybind11::class_<affray::EarlierGas>(module, "EarlierGas").def(pybind11::init(&affray::earlier_gas));
  module.def("run", &affray::run);
  affray::bind_model(module);
}

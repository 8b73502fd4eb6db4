// The native half of affray.run(). share/python/affray/engine.py is its only user.
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>

#include <mutex>

#include "job/run_in_memory.hpp"
#include "log/console.hpp"
#include "log/warnings.hpp"
#include "system/resources.hpp"
#include "system/stopped.hpp"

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

/// Python's side of one run: it hears the log, and says when to stop. It lives while the GIL is released.
class Caller {
 public:
  Caller(const py::function& hear, int threads) : hear_(hear), threads_before_(thread_count()) {
    forget_warnings();
    set_thread_count(threads > 0 ? threads : threads_before_);
    set_log_listener([this](LogEvent event, std::string_view text) {
      in_python([&] { hear_(static_cast<int>(event), py::bytes(text.data(), text.size())); });
    });
  }

  ~Caller() {
    set_log_listener({});
    set_thread_count(threads_before_);
  }

  Caller(const Caller&) = delete;
  Caller& operator=(const Caller&) = delete;

  bool must_stop() {
    return !in_python([] {
      if (PyErr_CheckSignals() != 0) {
        throw py::error_already_set();
      }
    });
  }

  std::exception_ptr raised() const { return raised_; }

 private:
  /// Ctrl-C may strike in any Python code, and must not unwind through a plugin. Returns whether none has so far.
  template <class Call>
  bool in_python(const Call& call) {
    const py::gil_scoped_acquire gil;
    try {
      call();
    } catch (const py::error_already_set&) {
      raised_ = raised_ ? raised_ : std::current_exception();
    }
    return !raised_;
  }

  const py::function& hear_;
  int threads_before_;
  std::exception_ptr raised_;
};

/// The manifest is the `file`, or else the `text`, whose paths are relative to the working folder.
py::bytes run(const std::optional<std::string>& file, const std::string& text,
              const std::vector<std::string>& overrides, const std::optional<EarlierGas>& start, int threads,
              const py::function& hear) {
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
  static std::mutex one_at_a_time;
  std::string image;
  std::exception_ptr raised;
  {
    const py::gil_scoped_release release;
    const std::scoped_lock lock(one_at_a_time);
    Caller caller(hear, threads);
    try {
      image = run_in_memory(manifest(), start, [&] { return caller.must_stop(); });
    } catch (const Stopped&) {
      // What stopped it is raised below.
    }
    raised = caller.raised();
  }
  if (raised) {
    std::rethrow_exception(raised);
  }
  return image;
}

}  // namespace
}  // namespace affray

PYBIND11_MODULE(_affray_engine, module) {
  pybind11::register_exception<affray::InputError>(module, "InputError");
  pybind11::class_<affray::EarlierGas>(module, "EarlierGas").def(pybind11::init(&affray::earlier_gas));
  module.def("run", &affray::run);
}

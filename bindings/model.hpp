#pragma once

#include <pybind11/pybind11.h>

namespace affray {

/// The native half of affray.read_model().
void bind_model(pybind11::module_& module);

}  // namespace affray

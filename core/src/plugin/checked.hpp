// Wrappers that name a plugin when it throws, and refuse what it returns if that is not physical. Other plugins are
// handed these too, so the blame falls on the right one however the calls nest. Each is Extensible, and
// offers the extensions of its plugin.
#pragma once

#include <memory>
#include <string>

#include "affray/heating.hpp"
#include "affray/solver.hpp"
#include "plugin/loader.hpp"

namespace affray {

AFFRAY_API std::unique_ptr<Model> create_checked_model(const PluginChoice& choice);
AFFRAY_API std::unique_ptr<Geometry> create_checked_geometry(const PluginChoice& choice);
AFFRAY_API std::unique_ptr<Opacity> create_checked_opacity(const PluginChoice& choice);
AFFRAY_API std::unique_ptr<Heating> create_checked_heating(const PluginChoice& choice);
AFFRAY_API std::unique_ptr<SourceFunction> create_checked_source(const PluginChoice& choice);
AFFRAY_API std::unique_ptr<TransferSolver> create_checked_solver(const PluginChoice& choice);

}  // namespace affray

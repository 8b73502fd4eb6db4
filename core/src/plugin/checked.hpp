// Wrappers that name a plugin when it throws, and refuse what it returns if that is not physical. Other plugins are
// handed these too, so the blame falls on the right one however the calls nest.
#pragma once

#include <memory>
#include <string>

#include "affray/opacity.hpp"
#include "affray/source.hpp"
#include "plugin/loader.hpp"

namespace affray {

AFFRAY_API std::unique_ptr<Model> create_checked_model(const PluginChoice& choice);
std::unique_ptr<Opacity> create_checked_opacity(const PluginChoice& choice);
std::unique_ptr<SourceFunction> create_checked_source(const PluginChoice& choice);

}  // namespace affray

#include "plugin/blame.hpp"

#include <fmt/core.h>

#include "affray/error.hpp"
#include "system/stopped.hpp"

namespace affray {

PluginError::PluginError(std::string_view plugin, std::string_view fault)
    : std::runtime_error(fmt::format("plugin '{}' {}", plugin, fault)) {}

void rethrow_blaming(std::string_view plugin) {
  try {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const Stopped&) {
    throw;
  } catch (const PluginError&) {
    throw;
  } catch (const std::bad_alloc&) {
    throw PluginError(plugin, "ran out of memory");
  } catch (const std::exception& error) {
    throw PluginError(plugin, fmt::format("failed: {}", error.what()));
  } catch (...) {
    throw PluginError(plugin, "failed with an exception that is no std::exception");
  }
}

}  // namespace affray

#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "affray/gas.hpp"
#include "affray/solver.hpp"

namespace affray {

// Each throws a PluginError that names the plugin and `what` it returned.

/// Finite and not negative. Vectorised and free of allocation, for the solver's hot path.
void require_physical(std::span<const float> values, std::string_view plugin, std::string_view what);
void require_physical(std::span<const double> values, std::string_view plugin, std::string_view what);
void require_physical(double value, std::string_view plugin, std::string_view what);
void require_count(std::size_t count, std::size_t expected, std::string_view plugin, std::string_view what);
void require_dataset_name(const std::string& name, std::string_view plugin);
/// Named, and with a value for each node.
void require_valid(const std::vector<NodeField>& fields, const Gas& gas, std::string_view plugin);
void require_valid(const ModelInfo& model, std::string_view plugin);
void require_valid(const Grid& grid, std::string_view plugin);
void require_valid(const Solution& solution, const Request& request, std::string_view plugin);

}  // namespace affray

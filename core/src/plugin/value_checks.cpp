#include "plugin/value_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

#include "plugin/blame.hpp"

namespace affray {
namespace {

template <class Real>
int is_physical(Real value) {
  return static_cast<int>(value >= 0) & static_cast<int>(value <= std::numeric_limits<Real>::max());
}

template <class Real>
void require_all_physical(std::span<const Real> values, std::string_view plugin, std::string_view what) {
  // No early exit, which would keep the loop from being vectorised.
  int all = 1;
  for (const Real value : values) {
    all &= is_physical(value);
  }
  if (all == 0) {
    throw PluginError(plugin, fmt::format("returned {} as {}, which must be finite and not negative",
                                          *std::ranges::find_if_not(values, is_physical<Real>), what));
  }
}

bool is_finite(double value) { return std::isfinite(value); }

void require_finite(const std::vector<double>& values, std::size_t count, std::string_view plugin,
                    std::string_view what) {
  require_count(values.size(), count, plugin, what);
  if (const auto bad = std::ranges::find_if_not(values, is_finite); bad != values.end()) {
    throw PluginError(plugin, fmt::format("returned {} as {}, which must be finite", *bad, what));
  }
}

bool is_valid(const Axis& axis) {
  if (axis.nodes.empty() || axis.edges.size() != axis.size() + 1 || !std::ranges::all_of(axis.edges, is_finite)) {
    return false;
  }
  for (std::size_t i = 0; i < axis.size(); ++i) {
    const bool inside_cell = axis.edges[i] <= axis.nodes[i] && axis.nodes[i] <= axis.edges[i + 1];
    if (!inside_cell || axis.edges[i] == axis.edges[i + 1] || (i > 0 && axis.nodes[i - 1] == axis.nodes[i])) {
      return false;
    }
  }
  return true;
}

}  // namespace

void require_physical(std::span<const float> values, std::string_view plugin, std::string_view what) {
  require_all_physical(values, plugin, what);
}

void require_physical(std::span<const double> values, std::string_view plugin, std::string_view what) {
  require_all_physical(values, plugin, what);
}

void require_physical(double value, std::string_view plugin, std::string_view what) {
  require_all_physical<double>({&value, 1}, plugin, what);
}

void require_count(std::size_t count, std::size_t expected, std::string_view plugin, std::string_view what) {
  if (count != expected) {
    throw PluginError(plugin, fmt::format("returned {} values of {}, where {} are needed", count, what, expected));
  }
}

void require_dataset_name(const std::string& name, std::string_view plugin) {
  if (name.empty() || name.starts_with('/') || name.ends_with('/') || name == ".") {
    throw PluginError(plugin, fmt::format("returned a quantity named '{}', which cannot name a dataset", name));
  }
}

void require_valid(const std::vector<NodeField>& fields, const Gas& gas, std::string_view plugin) {
  for (const NodeField& field : fields) {
    require_dataset_name(field.name, plugin);
    require_count(field.values.size(), gas.grid.size(), plugin, field.name);
  }
}

void require_valid(const ModelInfo& model, std::string_view plugin) {
  if (!(model.time > 0 && model.core_radius >= 0 && model.outer_radius > model.core_radius &&
        model.gas_radius > model.core_radius && is_finite(model.outer_radius + model.gas_radius))) {
    throw PluginError(plugin, fmt::format("returned an impossible model: time {} s, core radius {} cm, outer radius {} "
                                          "cm, gas radius {} cm",
                                          model.time, model.core_radius, model.outer_radius, model.gas_radius));
  }
  for (const auto& mass : {model.mass, model.nickel56_mass, model.initial_nickel56_mass}) {
    require_physical(mass.value_or(0), plugin, "a mass");
  }
}

void require_valid(const Grid& grid, std::string_view plugin) {
  for (std::size_t axis = 0; axis < grid.axes.size(); ++axis) {
    if (!is_valid(grid.axes[axis])) {
      throw PluginError(plugin, fmt::format("returned a grid whose axis {} is not a row of finite, ascending cells "
                                            "with one node in each",
                                            axis));
    }
  }
}

void require_valid(const Solution& solution, const Request& request, std::string_view plugin) {
  const std::size_t wavelengths = request.wavelengths.size();
  require_finite(solution.luminosity, request.observers.size() * wavelengths, plugin, "the luminosity");
  require_finite(solution.mean_luminosity, wavelengths, plugin, "the mean luminosity");
  require_finite(solution.mean_intensity, request.probes.size() * wavelengths, plugin, "the mean intensity");
  require_finite(solution.images,
                 request.observers.size() * request.image_bands.size() * request.image_pixels * request.image_pixels,
                 plugin, "the images");
  for (const Statistic& statistic : solution.statistics) {
    require_dataset_name(statistic.name, plugin);
  }
}

}  // namespace affray

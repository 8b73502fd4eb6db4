#pragma once

#include <cstddef>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/species.hpp"
#include "affray/vec3.hpp"

namespace affray {

/// What is known of a model without sampling it. All of it holds at the epoch of the run.
struct ModelInfo {
  /// Since the explosion, in s: the velocity at r is r / time. Infinite for a static model.
  double time = std::numeric_limits<double>::infinity();
  /// The radius of the opaque core, or 0.
  double core_radius = 0;
  /// The outer radius, or half the side of a cubic model: the unit of probe positions.
  double outer_radius = 0;
  /// No gas lies further out. Larger than outer_radius if the corners of a cube hold gas.
  double gas_radius = 0;
  /// Whether the gas depends on radius alone.
  bool spherical = false;
  /// Cells along each side, if the model has a uniform cubic grid of its own; otherwise 0.
  std::size_t cells_per_side = 0;
  /// Radii at which the gas jumps, such as shell edges, ascending. They make the mapping onto a grid exact.
  std::vector<double> radial_edges{};
  bool has_density = true;
  bool has_temperature = false;
  std::vector<Species> species{};
  /// Totals in g, if the model knows them. The run compares them with what reaches the grid.
  std::optional<double> mass{};
  std::optional<double> nickel56_mass{};
  /// The 56Ni at the model's own time, before it decayed to the epoch.
  std::optional<double> initial_nickel56_mass{};
  /// For `affray model`: the file format and the number of cells that it stores.
  std::string format{};
  std::size_t stored_cells = 0;
};

/// Where a model writes its samples. All of it is zero on entry.
struct GasSamples {
  std::span<double> density;       ///< comoving, g/cm³
  std::span<double> temperature;   ///< K
  std::span<float> mass_fraction;  ///< [position][species]
};

/// Homologously expanding ejecta at one epoch.
class AFFRAY_API Model {
 public:
  using Interface = Model;
  static constexpr const char* kind = "model";

  virtual ~Model();

  virtual const ModelInfo& info() const = 0;
  /// Thread-safe. Positions outside the gas are left at zero.
  virtual void sample(std::span<const Vec3> positions, const GasSamples& out) const = 0;
};

}  // namespace affray

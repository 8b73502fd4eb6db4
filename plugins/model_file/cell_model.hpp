#pragma once

#include <optional>
#include <string>
#include <vector>

#include "affray/error.hpp"
#include "composition.hpp"
#include "mesh.hpp"

namespace affray::model_file {

/// What every reader makes of its file: uniform gas in each cell of a mesh.
struct CellModel {
  std::string format{};
  Mesh mesh{};
  /// When the density and the temperature hold, in s.
  double time = 0;
  /// False if the file gives masses and no time, so that `time` is a mere convention.
  bool states_time = true;
  /// When the mass fractions hold, if not at `time`.
  std::optional<double> composition_time{};
  /// Where the mesh comes from radii: the speed that the file gives for the outer edge of each shell.
  std::vector<double> stored_speeds{};
  std::vector<double> density{};
  /// Empty if the file has none.
  std::vector<double> temperature{};
  std::vector<SpeciesColumn> composition{};

  /// Null if the model lacks the species.
  std::vector<float>* fraction_of(const Species& species);
};

/// Logs a warning in the form of an InputError.
void warn(const Place& place, const std::string& cause);

}  // namespace affray::model_file

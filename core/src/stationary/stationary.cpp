#include "stationary/stationary.hpp"

#include "stationary/error_stage.hpp"
#include "stationary/field_stage.hpp"
#include "stationary/shares_stage.hpp"
#include "stationary/spectra_stage.hpp"
#include "stationary/structure_stage.hpp"

namespace affray {

std::vector<std::unique_ptr<Stage>> stationary_stages(Setup& setup) {
  setup.start_medium();
  const Manifest& manifest = setup.manifest();
  auto first = std::make_unique<SpectraStage>(setup, SpectraStage::Task{setup.request(), manifest.energy_account});
  const SpectraStage& spectra = *first;
  std::vector<std::unique_ptr<Stage>> stages;
  stages.push_back(std::move(first));
  if (manifest.shares) {
    stages.push_back(std::make_unique<SharesStage>(setup, *manifest.shares));
  }
  if (!setup.solver_refined_grid()) {
    stages.push_back(std::make_unique<ErrorStage>(setup, spectra));
  }
  if (manifest.radiation_field) {
    stages.push_back(std::make_unique<FieldStage>(setup));
  }
  stages.push_back(std::make_unique<StructureStage>(setup));
  return stages;
}

}  // namespace affray

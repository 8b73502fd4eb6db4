#include "stationary/stationary.hpp"

#include <fmt/core.h>

#include "affray/heat_balance.hpp"
#include "affray/heating.hpp"
#include "affray/responsive_opacity.hpp"
#include "stationary/error_stage.hpp"
#include "stationary/field_stage.hpp"
#include "stationary/lines_stage.hpp"
#include "stationary/shares_stage.hpp"
#include "stationary/spectra_stage.hpp"
#include "stationary/structure_stage.hpp"

namespace affray {
namespace {

/// Refuses what a ResponsiveOpacity cannot be combined with.
void check_responsive_opacity(const Manifest& manifest) {
  for (const PluginChoice& opacity : manifest.opacities) {
    if (opacity.plugin->extension(ResponsiveOpacity::id) == nullptr) {
      continue;
    }
    if (manifest.opacities.size() > 1) {
      throw InputError(opacity.settings.place(),
                       fmt::format("{} emits with a source function of its own, so it must be the only opacity; "
                                   "remove the others",
                                   opacity.name()));
    }
    const bool share_balance = manifest.source.plugin->extension(HeatSupply::id) != nullptr &&
                               opacity.plugin->extension(BalancingOpacity::id) != nullptr;
    if (manifest.source.plugin->extension(HeatedSource::id) != nullptr && !share_balance) {
      throw InputError(manifest.source.settings.place(),
                       fmt::format("{} balances the heat of gas that emits thermally, which that of {} does not; use "
                                   "source_photosphere or source_thermal, or else opacity_lte",
                                   manifest.source.name(), opacity.name()));
    }
    if (manifest.inner_boundary.type == InnerBoundary::Type::diffusion) {
      throw InputError(manifest.inner_boundary_place,
                       fmt::format("a diffusion core takes its light from gas that emits thermally, which that of {} "
                                   "does not; use 'type: blackbody'",
                                   opacity.name()));
    }
  }
}

}  // namespace

std::vector<std::unique_ptr<Stage>> stationary_stages(Setup& setup) {
  check_responsive_opacity(setup.manifest());
  setup.start_medium();
  const Manifest& manifest = setup.manifest();
  auto first = std::make_unique<SpectraStage>(setup, SpectraStage::Task{setup.request(), manifest.energy_account});
  const SpectraStage& spectra = *first;
  std::vector<std::unique_ptr<Stage>> stages;
  const auto twin = setup.solver_refined_grid() ? nullptr : std::make_shared<TwinRun>(setup);
  // Level populations are not carried over, and would start far from such temperatures.
  if (twin && setup.source().needs_radiation() && setup.medium().responsive_opacity() == nullptr) {
    stages.push_back(std::make_unique<StartStage>(setup, twin));
  }
  stages.push_back(std::move(first));
  if (manifest.shares) {
    stages.push_back(std::make_unique<SharesStage>(setup, *manifest.shares));
  }
  if (manifest.strongest_lines) {
    stages.push_back(std::make_unique<LinesStage>(setup, *manifest.strongest_lines));
  }
  if (twin) {
    stages.push_back(std::make_unique<ErrorStage>(setup, spectra, twin));
  }
  if (manifest.radiation_field) {
    stages.push_back(std::make_unique<FieldStage>(setup));
  }
  stages.push_back(std::make_unique<StructureStage>(setup));
  return stages;
}

}  // namespace affray

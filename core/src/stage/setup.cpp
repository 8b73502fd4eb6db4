#include "stage/setup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "edit/edited_model.hpp"
#include "grid/depth_scale.hpp"
#include "grid/gas_mapping.hpp"
#include "grid/grid_summary.hpp"
#include "plugin/checked.hpp"
#include "stage/request.hpp"

namespace affray {

Opacities::Opacities(const Manifest& manifest, const ModelInfo& model) : terms_(manifest.opacities.size()) {
  for (std::size_t index = 0; index < terms_.size(); ++index) {
    renew(index, manifest, model);
  }
}

void Opacities::renew(std::size_t index, const Manifest& manifest, const ModelInfo& model) {
  terms_[index] = create_checked_opacity(manifest.opacities[index]);
  terms_[index]->attach(model);
}

std::vector<Opacity*> Opacities::terms() const {
  std::vector<Opacity*> terms(terms_.size());
  std::ranges::transform(terms_, terms.begin(), &std::unique_ptr<Opacity>::get);
  return terms;
}

Setup::Setup(Manifest manifest, const Ranks& ranks) : Setup(std::move(manifest), ranks, nullptr, nullptr) {}

Setup::Setup(Manifest manifest, const Ranks& ranks, std::shared_ptr<Model> model, std::shared_ptr<DepthScale> depth)
    : manifest_(std::move(manifest)),
      ranks_(ranks),
      geometry_(create_checked_geometry(manifest_.geometry)),
      solver_(create_checked_solver(manifest_.solver)),
      source_(create_checked_source(manifest_.source)),
      model_(model ? std::move(model) : apply_edits(create_checked_model(manifest_.model), manifest_.edits)),
      request_(make_request(manifest_, model_->info())),
      depth_(std::move(depth)) {
  attach_plugins(model_->info());
}

Setup::Setup(const Setup& original, Manifest manifest, Gas aged)
    : manifest_(std::move(manifest)),
      ranks_(original.ranks_),
      geometry_(create_checked_geometry(manifest_.geometry)),
      solver_(create_checked_solver(manifest_.solver)),
      source_(create_checked_source(manifest_.source)),
      model_(original.model_),
      request_(original.request_),
      depth_(expanded_depth_scale(*original.depth_, aged.model.time / model_->info().time)),
      mapped_(std::move(aged)) {
  attach_plugins(mapped_.model);
}

void Setup::attach_plugins(const ModelInfo& model) {
  heatings_ = std::make_unique<Heatings>(manifest_, *source_, model);
  manifest_.heatings = heatings_->choices();
  opacities_ = std::make_unique<Opacities>(manifest_, model);
  if (!depth_) {
    const std::vector<Opacity*> terms = opacities();
    depth_ = make_depth_scale(*model_, {terms.begin(), terms.end()});
  }
}

Grid Setup::lay_out() {
  const Grid proposed = geometry_->lay_out(model_->info(), *depth_);
  Grid chosen = choose_grid(proposed);
  solver_refined_grid_ = is_radial(chosen) && chosen.axes[0].nodes != proposed.axes[0].nodes;
  return chosen;
}

void Setup::forget_gas() {
  medium_.reset();
  mapped_ = {};
  depth_.reset();
  opacities_.reset();
  solver_ = create_checked_solver(manifest_.solver);
  source_ = create_checked_source(manifest_.source);
  attach_plugins(model_->info());
}

void Setup::map_gas(Grid grid) {
  log_info(fmt::format("mapping {} onto {}", manifest_.model.name(), describe_grid(grid, model_->info())));
  mapped_ = map_onto_grid(*model_, std::move(grid));
}

void Setup::start_medium() {
  heatings_->heat_source(mapped_);
  medium_ =
      std::make_unique<SummedMedium>(std::move(mapped_), manifest_.inner_boundary, opacities(), *source_, *depth_);
  require_core_temperature(manifest_, medium_->core());
}

}  // namespace affray

#pragma once

#include <memory>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/manifest.hpp"
#include "medium/summed_medium.hpp"
#include "stage/heatings.hpp"

namespace affray {

/// Instances of the manifest's opacities, attached to the model.
class AFFRAY_API Opacities {
 public:
  Opacities(const Manifest& manifest, const ModelInfo& model);

  std::vector<Opacity*> terms() const;
  /// Replaces one by a new instance.
  void renew(std::size_t index, const Manifest& manifest, const ModelInfo& model);

 private:
  std::vector<std::unique_ptr<Opacity>> terms_;
};

/// What the stages of a run work on: its plugins, in their checking wrappers, and the gas.
class AFFRAY_API Setup {
 public:
  /// Creates the plugins, and refuses a manifest that does not fit its model.
  Setup(Manifest manifest, const Ranks& ranks);
  /// For a second grid. It shares this one's model and depth scale, and must not outlive it.
  Setup with_fresh_plugins() const { return Setup(manifest_, ranks_, model_, depth_); }
  /// For this one's gas at another time, with the plugins of `manifest`. It must not outlive this one, and its model()
  /// stays at the model's own time.
  Setup with_aged_gas(Manifest manifest, Gas gas) const { return {*this, std::move(manifest), std::move(gas)}; }

  /// The grid that the geometry proposes, or the solver's in its place.
  Grid lay_out();
  Grid choose_grid(const Grid& proposed) const { return solver_->choose_grid(*model_, *depth_, proposed); }
  /// Whether lay_out() gave a radial grid of the solver's own, which the solver has refined itself.
  bool solver_refined_grid() const { return solver_refined_grid_; }
  void map_gas(Grid grid);
  /// Before another map_gas(). It renews the plugins, which may have kept values of the first grid.
  void forget_gas();
  /// Heats and starts the source function, and prepares the opacities. The gas passes to medium().
  void start_medium();

  const Manifest& manifest() const { return manifest_; }
  const Ranks& ranks() const { return ranks_; }
  const Request& request() const { return request_; }
  const Model& model() const { return *model_; }
  const DepthScale& depth() const { return *depth_; }
  const Geometry& geometry() const { return *geometry_; }
  std::vector<Opacity*> opacities() const { return opacities_->terms(); }
  const Heatings& heatings() const { return *heatings_; }
  SourceFunction& source() const { return *source_; }
  TransferSolver& solver() const { return *solver_; }
  /// As mapped, until start_medium() gives it temperatures.
  const Gas& gas() const { return medium_ ? medium_->gas() : mapped_; }
  /// After start_medium().
  SummedMedium& medium() const { return *medium_; }

 private:
  /// Creates the model and the depth scale if they are null.
  Setup(Manifest manifest, const Ranks& ranks, std::shared_ptr<Model> model, std::shared_ptr<DepthScale> depth);

  Setup(const Setup& original, Manifest manifest, Gas aged);

  void attach_plugins(const ModelInfo& model);

  Manifest manifest_;
  const Ranks& ranks_;
  // The plugins that are quick to construct come first, so that their refusals do not wait for a large file.
  std::unique_ptr<Geometry> geometry_;
  std::unique_ptr<TransferSolver> solver_;
  std::unique_ptr<SourceFunction> source_;
  std::shared_ptr<Model> model_;
  Request request_;
  std::unique_ptr<Heatings> heatings_;
  std::unique_ptr<Opacities> opacities_;
  std::shared_ptr<DepthScale> depth_;
  bool solver_refined_grid_ = false;
  Gas mapped_;
  std::unique_ptr<SummedMedium> medium_;
};

}  // namespace affray

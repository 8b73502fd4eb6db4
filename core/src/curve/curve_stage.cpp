#include "curve/curve_stage.hpp"

#include <fmt/core.h>

#include "affray/warning.hpp"
#include "curve/curve_datasets.hpp"
#include "curve/refinement_stage.hpp"
#include "log/progress_meter.hpp"
#include "plugin/value_checks.hpp"
#include "stage/journal.hpp"

namespace affray {
namespace {

/// Beyond this the energy account shows that the grid or the steps are too coarse.
constexpr double tolerated_imbalance = 0.05;

class CurveStage final : public Stage {
 public:
  explicit CurveStage(Setup& setup) : setup_(setup), evolution_(setup) {}

  std::string name() const override { return "light_curve"; }
  Estimate estimate() override { return {evolution_.estimate(), 3 * evolution_.steps()}; }

  void run(Journal& journal, Outcome& outcome) override {
    std::string finished;
    journal.once(
        "steps", [&] { finished = take_steps(journal); }, finished);
    if (!evolution_.is_finished()) {
      evolution_.restore(std::move(finished), {});
    }
    add_light_curve(outcome, setup_.manifest(), evolution_);
    judge(outcome);
  }

  const Evolution& evolution() const { return evolution_; }

 private:
  /// Returns what a later stage's checkpoints must keep of them.
  std::string take_steps(Journal& journal) {
    std::optional<std::string> shared = journal.take("evolution");
    // Without its photons, which another scheme's checkpoint lacks, a light curve starts again.
    if (SavedState light = journal.take_saved(); shared && !light.empty()) {
      evolution_.restore(std::move(*shared), std::move(light));
      log_info(fmt::format("going on from day {:.3g}", evolution_.record().account.time.back() / cgs::day));
    }
    const Journal::Entry entry(journal, "evolution", [this] { return evolution_.save_shared(); });
    const TimeAccount& account = evolution_.record().account;
    const std::size_t first = account.time.size();
    log_info(fmt::format("about {} time steps of {:.3g}%, in bins of {:.0f} km/s", evolution_.steps() - first,
                         100 * evolution_.sizes().step(),
                         evolution_.sizes().bin_width * cgs::speed_of_light / cgs::kilometre));
    ProgressMeter progress("light curve", static_cast<double>(evolution_.steps() - first));
    while (!evolution_.is_finished()) {
      evolution_.take_step();
      progress.rename(fmt::format("day {:.3g}", account.time.back() / cgs::day));
      progress.advance();
      if (!evolution_.is_finished() && setup_.ranks().any(journal.due())) {
        journal.save(evolution_.save_light());
      }
    }
    return setup_.manifest().refinement ? evolution_.save_shared() : "";
  }

  void judge(Outcome& outcome) const {
    const CurveRecord& record = evolution_.record();
    outcome.converged &= record.is_sound && record.unsettled.empty();
    if (!record.unsettled.empty()) {
      log_warning(Doubt::convergence,
                  fmt::format("the temperatures did not converge in {} of {} time steps, first at {:.3g} d; raise "
                              "source.max_passes, or lower light_curve.step",
                              record.unsettled.size(), record.errors.size(), record.unsettled.front() / cgs::day));
    }
    const std::string imbalance = fmt::format(
        "the light that has escaped or is stored differs from the heat by {:+.2f}%", 100 * record.account.imbalance());
    if (record.is_sound && std::abs(record.account.imbalance()) > tolerated_imbalance) {
      log_warning(Doubt::spectra, imbalance + ", so the light curve may be off by as much; use a finer geometry",
                  std::abs(record.account.imbalance()));
    } else {
      log_info(imbalance);
    }
  }

  Setup& setup_;
  Evolution evolution_;
};

}  // namespace

Grid lay_out_for_curve(Setup& setup) {
  const Manifest& manifest = setup.manifest();
  require_extension(manifest.source, EvolvingSource::id, manifest.source.settings.place(), "a light curve");
  require_extension(manifest.solver, EvolvingSolver::id, manifest.solver.settings.place(), "a light curve");
  require_evolving_model(manifest, setup.model().info());
  Grid grid = Extended<EvolvingSolver>(manifest.solver, setup.solver())
                  .call(&EvolvingSolver::regrid, setup.model().info(), setup.depth(), setup.lay_out());
  require_valid(grid, manifest.solver.name());
  return grid;
}

std::vector<std::unique_ptr<Stage>> curve_stages(Setup& setup) {
  std::vector<std::unique_ptr<Stage>> stages;
  auto curve = std::make_unique<CurveStage>(setup);
  const Evolution& evolution = curve->evolution();
  stages.push_back(std::move(curve));
  if (setup.manifest().refinement) {
    stages.push_back(std::make_unique<RefinementStage>(setup, evolution));
  }
  return stages;
}

}  // namespace affray

#include "march/march.hpp"

#include <algorithm>

#include "affray/archive.hpp"
#include "affray/log.hpp"
#include "common/stopwatch.hpp"
#include "common/vector_width.hpp"
#include "march/node_solve.hpp"
#include "march/pipeline.hpp"
#include "march/sight_lines.hpp"

namespace affray::affine {
namespace {

using Cargo = Pipeline::Cargo;

class March {
 public:
  March(Medium& medium, const Request& request, const MarchPlan& plan, SavedState saved)
      : medium_(medium),
        request_(request),
        plan_(plan),
        blocks_(plan.blocks()),
        strips_per_block_(plan.binning.bins_per_layer),
        first_block_(saved.empty() ? 0 : std::stoul(saved.at("march/block"))),
        delivered_strips_(first_block_ * strips_per_block_),
        pipeline_(*request.ranks, plan.clusters, first_block_, blocks_),
        lattice_(plan.layout, plan.directions, plan.binning.step(), plan.bins.ln_first, plan.light,
                 pipeline_.members()),
        gas_(medium, plan.layout, plan.binning, GasStrip::delivery_for(request), plan.light, pipeline_.members()),
        solve_nodes_(medium, plan.layout, plan.binning, gas_, pipeline_.members()),
        layers_(plan.layout, plan.binning, plan.light, pipeline_.members()),
        sight_lines_(medium, plan.layout, plan.image_plane, request, plan.seen_layers(), plan.light,
                     pipeline_.members()) {
    if (!saved.empty()) {
      restore_light(saved, first_block_);
      sight_lines_.restore(saved);
    }
  }

  Solution run() {
    Progress progress("transfer", static_cast<double>(blocks_ - first_block_));
    for (std::size_t round = first_block_; round < blocks_; round += pipeline_.clusters()) {
      const std::size_t end = std::min(round + pipeline_.clusters(), blocks_);
      if (const std::size_t block = round + pipeline_.own_cluster(); block < end) {
        cross_block(block);
      }
      if (checkpoint_ == Checkpoint::after_this_round && end < blocks_) {
        save(end);
      }
      progress.advance(static_cast<double>(end - round));
    }
    receive_radiation(blocks_ * strips_per_block_);
    return finish();
  }

 private:
  /// Any cluster may wish for one, but the first decides, so that all have heard by the end of the round.
  enum class Checkpoint { unwanted, wished_for, after_this_round };

  WavelengthBins bins_of(std::size_t strip) const { return plan_.bins.slice(strip * strip_bins, strip_bins); }
  bool holds_state_after(std::size_t block) const { return pipeline_.cluster_of(block) == pipeline_.own_cluster(); }

  SavedState save_light() const {
    SavedState state = lattice_.save();
    state["march/outgoing"] = solve_nodes_.save();
    return state;
  }

  void restore_light(SavedState& state, std::size_t block) {
    lattice_.restore(state, block * plan_.binning.block_bins() / plan_.binning.bins_per_step);
    solve_nodes_.restore(std::move(state.at("march/outgoing")));
  }

  void cross_block(std::size_t block) {
    const bool seen = block >= plan_.first_seen;
    CoreLight core_in_layers(medium_, block_layers);
    for (std::size_t part = 0; part < strips_per_block_; ++part) {
      const std::size_t strip = block * strips_per_block_ + part;
      gas_time_.time([&] {
        medium_.tabulate(bins_of(strip));
        gas_.load(bins_of(strip));
      });
      const CoreLight core(medium_, bins_of(strip));
      if (part == 0 && pipeline_.inherits(block)) {
        SavedState light;
        unpack(pipeline_.receive(Cargo::photons, block - 1), checkpoint_, light);
        restore_light(light, block);
      }
      move_photons(core);
      if (part + 1 == strips_per_block_) {
        hand_on_photons(block);
      }
      if (request_.radiation_field) {
        share_radiation(strip);
      }
      if (seen) {
        sight_time_.time([&] { layers_.add(gas_, part); });
        core_in_layers.take_means(core, plan_.binning.bins_per_layer, part * block_layers / strips_per_block_);
      }
    }
    if (seen) {
      follow_sight_lines(block, core_in_layers);
    }
  }

  void move_photons(const CoreLight& core_in_bins) {
    const std::size_t bins_per_step = plan_.binning.bins_per_step;
    CoreLight core(medium_, strip_bins / bins_per_step);
    core.take_means(core_in_bins, bins_per_step, 0);
    for (std::size_t bin = 0; bin < strip_bins; bin += bins_per_step) {
      StepFields fields;
      gas_time_.time([&] { fields = solve_nodes_(bin, lattice_, core); });
      lattice_time_.time([&] { lattice_.advance(fields); });
    }
  }

  void hand_on_photons(std::size_t block) {
    const bool due = pipeline_.members().any(request_.checkpoints->due());
    if (pipeline_.own_cluster() == 0) {
      checkpoint_ = due || checkpoint_ == Checkpoint::wished_for ? Checkpoint::after_this_round : Checkpoint::unwanted;
    } else if (due && checkpoint_ == Checkpoint::unwanted) {
      checkpoint_ = Checkpoint::wished_for;
    }
    if (pipeline_.hands_on(block)) {
      pipeline_.send(Cargo::photons, pack(checkpoint_, save_light()), block + 1);
    }
  }

  /// Every rank's source function gets every strip, in order.
  void share_radiation(std::size_t strip) {
    if (request_.ranks->count() == 1) {
      gas_time_.time([&] { gas_.deliver(bins_of(delivered_strips_++)); });
      return;
    }
    const GasStrip::Radiation& radiation = gas_.radiation();
    for (std::size_t later = 1; later < pipeline_.clusters(); ++later) {
      pipeline_.send(Cargo::radiation, pack(radiation), strip / strips_per_block_ + later);
    }
    receive_radiation(strip);
    gas_time_.time([&] { gas_.deliver(radiation, bins_of(delivered_strips_++)); });
  }

  void receive_radiation(std::size_t up_to_strip) {
    for (; request_.radiation_field && delivered_strips_ < up_to_strip; ++delivered_strips_) {
      GasStrip::Radiation radiation;
      unpack(pipeline_.receive(Cargo::radiation, delivered_strips_ / strips_per_block_), radiation);
      gas_.deliver(radiation, bins_of(delivered_strips_));
    }
  }

  void follow_sight_lines(std::size_t block, const CoreLight& core) {
    const std::size_t first_layer = (block - plan_.first_seen) * block_layers;
    if (pipeline_.inherits(block) && first_layer > 0) {
      SavedState light;
      unpack(pipeline_.receive(Cargo::sight_lines, block - 1), light);
      sight_lines_.restore(light);
    }
    sight_time_.time([&] {
      layers_.complete(gas_);
      sight_lines_.follow(first_layer, layers_, core);
    });
    if (pipeline_.hands_on(block)) {
      pipeline_.send(Cargo::sight_lines, pack(sight_lines_.save()), block + 1);
    }
  }

  void save(std::size_t next_block) {
    receive_radiation(next_block * strips_per_block_);
    SavedState pieces;
    if (holds_state_after(next_block - 1)) {
      pieces = save_light();
      pieces.merge(sight_lines_.save());
      pieces["march/block"] = std::to_string(next_block);
    }
    request_.checkpoints->save(std::move(pieces));
    checkpoint_ = Checkpoint::unwanted;
  }

  Solution finish() {
    auto layers = static_cast<double>(sight_lines_.layers());
    pipeline_.members().sum({&layers, 1});
    Solution solution = sight_lines_.gather(request_, holds_state_after(blocks_ - 1));
    const double part_run = 1 - static_cast<double>(first_block_) / static_cast<double>(blocks_);
    const std::size_t photons_per_ray = (blocks_ - std::max(plan_.first_seen, first_block_)) * LayerTable::run;
    solution.statistics = {{"directions", "", static_cast<double>(plan_.directions)},
                           {"bins", "", static_cast<double>(plan_.bins.count)},
                           {"vector_lanes", "", static_cast<double>(vector_lanes())},
                           {"wavelength_clusters", "", static_cast<double>(plan_.clusters)},
                           {"gas_time", "s", gas_time_.seconds()},
                           {"scattering_updates", "", part_run * plan_.lattice_updates()},
                           {"scattering_time", "s", lattice_time_.seconds()},
                           {"observer_updates", "", layers * static_cast<double>(photons_per_ray)},
                           {"observer_time", "s", sight_time_.seconds()}};
    return solution;
  }

  Medium& medium_;
  const Request& request_;
  const MarchPlan& plan_;
  std::size_t blocks_;
  std::size_t strips_per_block_;
  std::size_t first_block_;
  std::size_t delivered_strips_;
  Pipeline pipeline_;
  PhotonLattice lattice_;
  GasStrip gas_;
  NodeSolve solve_nodes_;
  LayerTable layers_;
  SightLines sight_lines_;
  Checkpoint checkpoint_ = Checkpoint::unwanted;
  Stopwatch gas_time_;
  Stopwatch lattice_time_;
  Stopwatch sight_time_;
};

}  // namespace

Solution march(Medium& medium, const Request& request, const Options& options) {
  const MarchPlan plan(medium, request, options);
  plan.announce(request, options);
  March march(medium, request, plan, request.checkpoints->take_saved());
  return march.run();
}

}  // namespace affray::affine

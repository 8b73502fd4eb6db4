#include "march/march.hpp"

#include <algorithm>

#include "affray/archive.hpp"
#include "affray/log.hpp"
#include "common/stopwatch.hpp"
#include "common/vector_width.hpp"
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
        blocks_(plan.bins.count / block_bins),
        first_block_(saved.empty() ? 0 : std::stoul(saved.at("march/block"))),
        delivered_(first_block_),
        pipeline_(*request.ranks, plan.clusters, first_block_, blocks_),
        lattice_(plan.layout, plan.directions, plan.bins.step, pipeline_.members()),
        solve_locally_(plan.layout),
        gas_(medium, plan.layout, request.radiation_field, pipeline_.members()),
        sight_lines_(medium, plan.layout, request, plan.seen(), pipeline_.members()) {
    if (!saved.empty()) {
      lattice_.restore(saved, first_block_ * block_bins);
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
    receive_radiation(blocks_);
    return finish();
  }

 private:
  /// Any cluster may wish for one, but the first decides, so that all have heard by the end of the round.
  enum class Checkpoint { unwanted, wished_for, after_this_round };

  WavelengthBins bins_of(std::size_t block) const { return plan_.bins.slice(block * block_bins, block_bins); }
  bool holds_state_after(std::size_t block) const { return pipeline_.cluster_of(block) == pipeline_.own_cluster(); }

  void cross_block(std::size_t block) {
    gas_time_.time([&] {
      medium_.tabulate(bins_of(block));
      gas_.load(bins_of(block));
    });
    const CoreLight core(medium_, bins_of(block));
    move_photons(block, core);
    if (request_.radiation_field) {
      share_radiation(block);
    }
    if (block * block_bins >= plan_.first_seen) {
      follow_sight_lines(block, core);
    }
  }

  void move_photons(std::size_t block, const CoreLight& core) {
    if (pipeline_.inherits(block)) {
      SavedState photons;
      unpack(pipeline_.receive(Cargo::photons, block - 1), checkpoint_, photons);
      lattice_.restore(photons, block * block_bins);
    }
    for (std::size_t bin = 0; bin < block_bins; ++bin) {
      gas_time_.time([&] { solve_locally_(lattice_, gas_.unsolved(bin)); });
      lattice_time_.time([&] { lattice_.advance(gas_.solved(bin, core)); });
    }
    const bool due = pipeline_.members().any(request_.checkpoints->due());
    if (pipeline_.own_cluster() == 0) {
      checkpoint_ = due || checkpoint_ == Checkpoint::wished_for ? Checkpoint::after_this_round : Checkpoint::unwanted;
    } else if (due && checkpoint_ == Checkpoint::unwanted) {
      checkpoint_ = Checkpoint::wished_for;
    }
    if (pipeline_.hands_on(block)) {
      pipeline_.send(Cargo::photons, pack(checkpoint_, lattice_.save()), block + 1);
    }
  }

  /// Every rank's source function gets every block, in order.
  void share_radiation(std::size_t block) {
    for (std::size_t later = 1; later < pipeline_.clusters(); ++later) {
      pipeline_.send(Cargo::radiation, pack(gas_.radiation()), block + later);
    }
    receive_radiation(block);
    gas_time_.time([&] { gas_.deliver(gas_.radiation(), bins_of(delivered_++)); });
  }

  void receive_radiation(std::size_t up_to_block) {
    for (; request_.radiation_field && delivered_ < up_to_block; ++delivered_) {
      GasBlock::Radiation radiation;
      unpack(pipeline_.receive(Cargo::radiation, delivered_), radiation);
      gas_.deliver(radiation, bins_of(delivered_));
    }
  }

  void follow_sight_lines(std::size_t block, const CoreLight& core) {
    const std::size_t first_bin = block * block_bins - plan_.first_seen;
    if (pipeline_.inherits(block) && first_bin > 0) {
      SavedState light;
      unpack(pipeline_.receive(Cargo::sight_lines, block - 1), light);
      sight_lines_.restore(light);
    }
    sight_time_.time([&] { sight_lines_.follow(first_bin, gas_.by_node(), core); });
    if (pipeline_.hands_on(block)) {
      pipeline_.send(Cargo::sight_lines, pack(sight_lines_.save()), block + 1);
    }
  }

  void save(std::size_t next_block) {
    receive_radiation(next_block);
    SavedState pieces;
    if (holds_state_after(next_block - 1)) {
      pieces = lattice_.save();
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
    const double share = 1 - static_cast<double>(first_block_) / static_cast<double>(blocks_);
    const std::size_t bins_seen = plan_.bins.count - std::max(plan_.first_seen, first_block_ * block_bins);
    solution.statistics = {{"directions", "", static_cast<double>(plan_.directions)},
                           {"bins", "", static_cast<double>(plan_.bins.count)},
                           {"vector_lanes", "", static_cast<double>(vector_lanes())},
                           {"wavelength_clusters", "", static_cast<double>(plan_.clusters)},
                           {"gas_time", "s", gas_time_.seconds()},
                           {"scattering_updates", "", share * plan_.lattice_updates()},
                           {"scattering_time", "s", lattice_time_.seconds()},
                           {"observer_updates", "", layers * static_cast<double>(bins_seen)},
                           {"observer_time", "s", sight_time_.seconds()}};
    return solution;
  }

  Medium& medium_;
  const Request& request_;
  const MarchPlan& plan_;
  std::size_t blocks_;
  std::size_t first_block_;
  std::size_t delivered_;
  Pipeline pipeline_;
  PhotonLattice lattice_;
  LocalSolve solve_locally_;
  GasBlock gas_;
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

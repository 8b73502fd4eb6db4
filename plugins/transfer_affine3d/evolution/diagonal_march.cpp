#include "evolution/diagonal_march.hpp"

#include <algorithm>

#include "march/packing.hpp"

namespace affray::affine {
namespace {

Light light_of(const ArrivalRays* rays) { return rays != nullptr ? rays->light() : Light::unpolarised; }

}  // namespace

DiagonalMarch::DiagonalMarch(Medium& medium, const Layout& layout, const Binning& binning, std::size_t directions,
                             const ArrivalRays* rays)
    : medium_(medium),
      layout_(layout),
      binning_(binning),
      nodes_(count_values(layout.gas_rows)),
      lattice_size_(stokes_count(light_of(rays)) * directions * count_values(layout.photon_rows)),
      rays_(rays),
      lattice_(layout, directions, binning.step(), 0, light_of(rays), Ranks::alone()),
      gas_(medium, layout, binning, GasStrip::Delivery::this_process, light_of(rays), Ranks::alone()),
      solve_nodes_(medium, layout, binning, gas_, Ranks::alone()),
      no_core_(medium, 0) {
  if (rays != nullptr) {
    layers_.emplace(layout, binning, rays->light(), Ranks::alone());
  }
}

double DiagonalMarch::bytes(const Layout& layout, const Binning& binning, std::size_t directions, Light light) {
  return PhotonLattice::bytes_per_direction(layout, light) * static_cast<double>(directions) +
         PhotonLattice::work_bytes(layout) + NodeSolve::bytes(layout, light) +
         GasStrip::bytes(layout, binning, GasStrip::Delivery::this_process, light, 1) +
         LayerTable::bytes(layout, light);
}

void DiagonalMarch::begin(const TimeStep& step, std::int64_t diagonal, DiagonalLight& light,
                          std::span<float> emerging) {
  bins_ = step.bins_of(diagonal);
  light_ = &light;
  emerging_ = emerging;
  if (light.scattered.empty()) {
    light_up(step.starting_dilution);
  } else {
    copy_into_rows(layout_, layout_.gas_rows, light.scattered.data(), solve_nodes_.outgoing());
  }
}

void DiagonalMarch::light_up(std::span<const float> dilution) {
  for_each_gas_row(layout_, gas_.slab(), [&](int plane, const Row& row, std::size_t /*thread*/) {
    const NodeRange nodes = layout_.nodes(medium_.gas().grid, plane, row);
    const std::span<float> outgoing(solve_nodes_.outgoing() + layout_.start(plane, row), nodes.count);
    if (dilution.empty()) {
      std::ranges::fill(outgoing, 0.0F);
    } else {
      medium_.thermal_source(nodes, bins_.slice(0, 1), outgoing);
      std::ranges::transform(outgoing, dilution.subspan(nodes.first), outgoing.begin(), std::multiplies());
    }
  });
}

void DiagonalMarch::load(std::size_t strip) {
  medium_.tabulate(bins_of(strip));
  gas_.load(bins_of(strip));
}

void DiagonalMarch::cross(std::size_t strip) {
  if (strip == 0 && light_->scattered.empty()) {
    lattice_.fill(solve_nodes_.outgoing(), bins_.ln_first);
  } else if (strip == 0) {
    lattice_.take_up(&light_->scattered[nodes_], bins_.ln_first);
  }
  for (std::size_t bin = 0; bin < strip_bins; bin += binning_.bins_per_step) {
    lattice_.advance(solve_nodes_(bin, lattice_, no_core_));
  }
  if (layers_) {
    follow_sight_lines(strip);
  }
}

void DiagonalMarch::follow_sight_lines(std::size_t strip) {
  const std::size_t per_block = binning_.bins_per_layer;
  const std::size_t strip_layers = block_layers / per_block;
  const std::size_t first = strip / per_block * per_block;
  const std::size_t end = std::min(first + per_block, bins_.count / strip_bins);
  // A step's last block may lack strips. It lacks its first ones, since photons are handed on at a block's red end.
  const std::size_t missing = per_block - (end - first);
  layers_->add(gas_, strip - first + missing);
  if (strip + 1 == end) {
    light_->on_sight_lines.resize(rays_->photons());
    const auto first_layer =
        static_cast<std::ptrdiff_t>(end * strip_layers) - static_cast<std::ptrdiff_t>(block_layers);
    rays_->follow(*layers_, light_->on_sight_lines, {emerging_, first_layer, missing * strip_layers / 2});
  }
}

void DiagonalMarch::deliver(std::size_t strip) { gas_.deliver(bins_of(strip)); }

void DiagonalMarch::keep() {
  light_->scattered.resize(nodes_ + lattice_size_);
  lattice_.copy_to(&light_->scattered[nodes_]);
  copy_out_of_rows(layout_, layout_.gas_rows, solve_nodes_.outgoing(), light_->scattered.data());
}

}  // namespace affray::affine

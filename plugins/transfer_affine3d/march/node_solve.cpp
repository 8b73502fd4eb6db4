#include "march/node_solve.hpp"

#include <algorithm>
#include <cmath>

#include "march/packing.hpp"

namespace affray::affine {

NodeSolve::NodeSolve(const Medium& medium, const Layout& layout, const Binning& binning, GasStrip& gas,
                     const Ranks& ranks)
    : layout_(layout),
      binning_(binning),
      gas_(gas),
      ranks_(ranks),
      smooth_(std::isinf(medium.resolution()) && medium.lines().empty()),
      message_(2 * layout.packed_size),
      arrived_(layout.packed_size),
      absorptance_(layout),
      coupling_(layout),
      node_resistance_(layout),
      cell_resistance_(layout),
      emission_(layout),
      outgoing_(layout),
      core_thermal_(layout),
      core_gradient_(layout) {
  if (gas.light() == Light::polarised) {
    solve_dipoles_.emplace(layout, binning, gas, ranks);
  }
  const double touched = layout.core + 1.5 * binning.step() + 2 * std::ranges::max(layout.cell);
  for (int i = 0; layout.core > 0 && i < layout.extent[0]; ++i) {
    for (int j = 0; j < layout.extent[1]; ++j) {
      for (int k = 0; k < layout.extent[2]; ++k) {
        const Vec3 position{layout.coordinate(0, static_cast<float>(i)), layout.coordinate(1, static_cast<float>(j)),
                            layout.coordinate(2, static_cast<float>(k))};
        if (norm(position) < touched) {
          core_nodes_.emplace_back(layout.index(i, j, k), CoreLight::patches(medium, position));
        }
      }
    }
  }
}

double NodeSolve::bytes(const Layout& layout, Light light) {
  return 8 * LatticeField::bytes(layout) + sizeof(float) * 3.0 * static_cast<double>(layout.packed_size) +
         (light == Light::polarised ? DipoleSolve::bytes(layout) : 0);
}

StepFields NodeSolve::operator()(std::size_t first_bin, const PhotonLattice& lattice, const CoreLight& core) {
  const auto step = static_cast<float>(binning_.step());
  const auto dipole = solve_dipoles_ ? (*solve_dipoles_)(first_bin, lattice) : StepFields().dipole;
  take_in_depths(first_bin, lattice);
  find_sources(first_bin, lattice);
  parallel_for(layout_.extent[0], [&](std::size_t plane, std::size_t /*thread*/) {
    average_resistance(layout_, static_cast<int>(plane), node_resistance_.data(), cell_resistance_.data());
  });
  light_core(first_bin, core);
  return {absorptance_.data(),
          emission_.data(),
          outgoing_.data(),
          cell_resistance_.data(),
          core_thermal_.data(),
          core_gradient_.data(),
          step,
          dipole};
}

StepBins NodeSolve::bins_of(std::size_t first_bin, const Row& row) const {
  return {gas_.bin(first_bin, row.packed), gas_.bin_stride(), binning_, gas_.bin_length()};
}

std::array<float*, 2> NodeSolve::message_for(const Row& row) {
  return {&message_[2 * row.packed], &message_[2 * row.packed + row.length]};
}

template <class Body>
void NodeSolve::spread_message(LatticeField& first, LatticeField& second, const Body& body) {
  exchange_slabs(ranks_, gas_.slabs(), 2, message_.data());
  for_each_gas_row(layout_, {0, layout_.extent[0]}, [&](int plane, const Row& row, std::size_t /*thread*/) {
    std::copy_n(message_for(row)[0], row.length, first.data() + layout_.start(plane, row));
    std::copy_n(message_for(row)[1], row.length, second.data() + layout_.start(plane, row));
    body(plane, row);
  });
}

void NodeSolve::take_in_depths(std::size_t first_bin, const PhotonLattice& lattice) {
  for_each_gas_row(layout_, gas_.slab(), [&](int plane, const Row& row, std::size_t /*thread*/) {
    compose_depths(layout_, plane, row, bins_of(first_bin, row), message_for(row)[0], message_for(row)[1]);
  });
  const auto cell_per_step = static_cast<float>(std::ranges::max(layout_.cell) / binning_.step());
  spread_message(absorptance_, node_resistance_, [&](int plane, const Row& row) {
    weigh_arrivals(row, lattice.arrivals(), message_for(row)[0], cell_per_step, &arrived_[row.packed],
                   coupling_.data() + layout_.start(plane, row));
  });
  ranks_.sum(arrived_);
}

void NodeSolve::find_sources(std::size_t first_bin, const PhotonLattice& lattice) {
  const RoundTrip round_trip = lattice.round_trip();
  const Arrivals& norm = lattice.normalisation();
  for_each_gas_row(layout_, gas_.slab(), [&](int plane, const Row& row, std::size_t /*thread*/) {
    solve_nodes(layout_, plane, row, bins_of(first_bin, row),
                {&arrived_[row.packed], &norm.thin[row.packed], &norm.black[row.packed], absorptance_.data(),
                 coupling_.data(), outgoing_.data(), round_trip, smooth_},
                message_for(row)[0], message_for(row)[1]);
  });
  spread_message(emission_, outgoing_, [](int /*plane*/, const Row& /*row*/) {});
}

void NodeSolve::light_core(std::size_t first_bin, const CoreLight& core) {
  for (const auto& [at, patches] : core_nodes_) {
    const auto [thermal, gradient] = core.terms(patches, first_bin / binning_.bins_per_step);
    core_thermal_.data()[at] = thermal;
    core_gradient_.data()[at] = gradient;
  }
}

std::string NodeSolve::save() const { return pack_rows(layout_, layout_.gas_rows, outgoing_.data()); }

void NodeSolve::restore(std::string state) {
  unpack_rows(std::move(state), layout_, layout_.gas_rows, outgoing_.data());
}

}  // namespace affray::affine

#include "polarisation/dipole_solve.hpp"

#include <algorithm>

#include "march/packing.hpp"
#include "polarisation/dipole_kernels.hpp"

namespace affray::affine {

DipoleSolve::DipoleSolve(const Layout& layout, const Binning& binning, GasStrip& gas, const Ranks& ranks)
    : layout_(layout),
      binning_(binning),
      gas_(gas),
      ranks_(ranks),
      anisotropy_(tensor_size, layout.packed_size),
      message_(tensor_size * layout.packed_size),
      emission_(tensor_size, LatticeField(layout)) {}

double DipoleSolve::bytes(const Layout& layout) {
  return tensor_size * LatticeField::bytes(layout) +
         sizeof(float) * static_cast<double>((4 * tensor_size + 2) * layout.packed_size);
}

std::array<const float*, tensor_size> DipoleSolve::operator()(std::size_t first_bin, const PhotonLattice& lattice) {
  const Slab whole{0, layout_.extent[0]};
  for_each_gas_row(layout_, whole, [&](int /*plane*/, const Row& row, std::size_t /*thread*/) {
    find_anisotropy(row, lattice.arrivals(), lattice.normalisation(), anisotropy_);
  });
  ranks_.sum(anisotropy_.values());
  for_each_gas_row(layout_, gas_.slab(), [&](int plane, const Row& row, std::size_t /*thread*/) {
    scatter_anisotropy(layout_, plane, row, {gas_.bin(first_bin, row.packed), gas_.bin_stride(), binning_}, anisotropy_,
                       &message_[tensor_size * row.packed]);
  });
  exchange_slabs(ranks_, gas_.slabs(), tensor_size, message_.data());
  for_each_gas_row(layout_, whole, [&](int plane, const Row& row, std::size_t /*thread*/) {
    for (std::size_t i = 0; i < tensor_size; ++i) {
      std::copy_n(&message_[tensor_size * row.packed + i * row.length], row.length,
                  emission_[i].data() + layout_.start(plane, row));
    }
  });
  std::array<const float*, tensor_size> fields{};
  std::ranges::transform(emission_, fields.begin(), [](const LatticeField& field) { return field.data(); });
  return fields;
}

}  // namespace affray::affine

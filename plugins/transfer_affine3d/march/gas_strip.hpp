#pragma once

#include <vector>

#include "affray/polarisation.hpp"
#include "common/options.hpp"
#include "common/parallel.hpp"
#include "march/binning.hpp"
#include "march/layout.hpp"
#include "polarisation/frame.hpp"

namespace affray::affine {

/// One bin on the packed nodes of a slab. To save memory the node solve writes its results over its inputs.
struct BinFields {
  /// τ = χ ct Δ ln λ; in the first bin of a layer, then the layer's absorptance.
  float* depth = nullptr;
  /// ε; in the first bin of a layer, then the layer's emission.
  float* epsilon = nullptr;
  /// B, and then J.
  float* thermal = nullptr;
  /// κ(J − B); null unless the radiation is to be delivered.
  float* net = nullptr;
  /// In polarised light: the part of τ that electrons give, and the first float of the layer's packed M. The others,
  /// and then those of the next layers, follow a bin's stride apart.
  float* electron_depth = nullptr;
  float* dipole = nullptr;
};

/// The gas in one strip of bins, in this rank's slab. The other plugins want a node's bins side by side, and the node
/// solve wants a bin's nodes side by side; this class holds the second order and converts.
class GasStrip {
 public:
  /// What the source function needs of a strip: J, the absorption and the net absorption, as [packed node][bin].
  struct Radiation {
    Table mean_intensity;
    Table absorption;
    Table net_absorption;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& mean_intensity& absorption& net_absorption;
    }
  };

  /// Who is to get the radiation.
  enum class Delivery { none, this_process, all_ranks };
  static Delivery delivery_for(const Request& request);

  GasStrip(Medium& medium, const Layout& layout, const Binning& binning, Delivery delivery, Light light,
           const Ranks& ranks);

  static double bytes(const Layout& layout, const Binning& binning, Delivery delivery, Light light, double ranks);

  /// `bins` must have been tabulated.
  void load(const WavelengthBins& bins);
  /// From the packed node `first` on, which must lie in the slab.
  BinFields bin(std::size_t bin, std::size_t first) {
    const std::size_t at = first - slab().first_packed;
    const auto if_kept = [at](Table& table, std::size_t row) { return table.rows() > 0 ? table[row] + at : nullptr; };
    return {depth_[bin] + at,
            epsilon_[bin] + at,
            thermal_[bin] + at,
            if_kept(net_, bin),
            if_kept(electron_depth_, bin),
            if_kept(dipole_, bin / bins_per_layer_ * packed_tensor_size)};
  }
  Light light() const { return dipole_.rows() > 0 ? Light::polarised : Light::unpolarised; }
  /// From one bin's values to the next's.
  std::size_t bin_stride() const { return depth_.width(); }
  /// ct Δ ln λ
  float bin_length() const { return bin_length_; }
  const std::vector<Slab>& slabs() const { return slabs_; }
  const Slab& slab() const { return slabs_[ranks_.index()]; }

  /// Hands the radiation to the source function of a process that works alone, once every bin is solved.
  void deliver(const WavelengthBins& bins);
  /// Among ranks, it is first put together from all their slabs.
  const Radiation& radiation();
  /// Hands it, or that of another strip, to the source function.
  void deliver(const Radiation& radiation, const WavelengthBins& bins);

 private:
  void load_row(int plane, const Row& row, const WavelengthBins& bins, Table& scratch);
  void load_electrons(NodeRange nodes, const Row& row, float* scratch);
  void read_radiation(const Row& row, float* mean_intensity, float* net_absorption);
  void leave_out_lines(NodeRange nodes, const WavelengthBins& bins, const float* absorption, float* net) const;
  /// `radiation_of(row, thread)` gives a row's J and net absorption.
  template <class Lookup>
  void deliver_rows(const WavelengthBins& bins, const Table& absorption, const Lookup& radiation_of);

  Medium& medium_;
  /// Null unless the light is polarised, and the medium can tell its electrons.
  const PolarisingMedium* electrons_;
  std::size_t bins_per_layer_;
  const Layout& layout_;
  const Ranks& ranks_;
  std::vector<Slab> slabs_;
  Table depth_;
  Table epsilon_;
  Table thermal_;
  Table net_;
  Table electron_depth_;
  Table dipole_;
  float bin_length_ = 0;
  Radiation radiation_;
  std::vector<Table> scratch_;
  FloatArray dark_;
};

/// Calls body(plane, row, thread) for each row of gas in the slab, on all threads.
template <class Body>
void for_each_gas_row(const Layout& layout, const Slab& slab, const Body& body) {
  parallel_for(slab.planes(), [&](std::size_t index, std::size_t thread) {
    const int plane = slab.first_plane + static_cast<int>(index);
    for (const Row& row : layout.gas_rows[plane]) {
      body(plane, row, thread);
    }
  });
}

}  // namespace affray::affine

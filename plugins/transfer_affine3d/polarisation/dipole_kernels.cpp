#include "polarisation/dipole_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "polarisation/dipole_kernels.cpp"
#include <hwy/foreach_target.h>

#include "march/bin-inl.hpp"
#include "polarisation/dipole-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

HWY_FLATTEN void find_anisotropy(const Row& row, const Arrivals& arrivals, const Arrivals& normalisation,
                                 Table& anisotropy) {
  for (std::size_t at = row.packed; at < row.packed + row.length; at += lanes) {
    const V per_norm = splat(1) / load(normalisation.tensor[tensor_size] + at);
    const V mean_intensity = load(arrivals.tensor[tensor_size] + at) * per_norm;
    for (std::size_t i = 0; i < tensor_size; ++i) {
      store(hn::NegMulAdd(mean_intensity, load(normalisation.tensor[i] + at), load(arrivals.tensor[i] + at)) * per_norm,
            anisotropy[i] + at);
    }
  }
}

HWY_FLATTEN void scatter_anisotropy(const Layout& layout, int plane, const Row& row, const StepBins& bins,
                                    const Table& anisotropy, float* emission) {
  // The share of an anisotropy that is left after one scattering by a dipole.
  const V kept = splat(0.7F);
  const std::size_t per_layer = bins.binning.bins_per_layer;
  along_row(layout, plane, row, {}, [&](std::ptrdiff_t /*at*/, int k, const Position& node) HWY_ATTR {
    const auto emission_of = [&](V factor) HWY_ATTR {
      Tensor tensor;
      for (std::size_t i = 0; i < tensor_size; ++i) {
        tensor[i] = splat(1.5F) * factor * load(anisotropy[i] + row.packed + k);
      }
      return tensor;
    };
    const auto store_all = [&](const auto& values, float* to, std::size_t stride) HWY_ATTR {
      for (std::size_t i = 0; i < values.size(); ++i) {
        store(values[i], to + i * stride + k);
      }
    };
    const V per_gamma = inverse_gamma(layout, node);
    // Every tensor in the step is a multiple of the incident one, so these factors stand for them.
    V incident = splat(1);
    V step = splat(0);
    for (std::size_t layer = 0; layer * per_layer < bins.binning.bins_per_step; ++layer) {
      V emitted = splat(0);
      for (std::size_t n = layer * per_layer; n < (layer + 1) * per_layer; ++n) {
        const std::size_t i = n * bins.stride + k;
        const V depth = load(bins.first.depth + i);
        const V by_electrons = hn::Min(load(bins.first.electron_depth + i) / (depth + splat(1e-30F)),
                                       splat(1) - load(bins.first.epsilon + i));
        const Bin bin(depth * per_gamma);
        const V mean = incident * bin.escape * reciprocal(hn::NegMulAdd(kept * by_electrons, bin.retention, splat(1)));
        const V scattered = bin.absorptance * by_electrons * mean;
        incident = hn::MulAdd(incident, bin.transmission, kept * scattered);
        step = hn::MulAdd(step, bin.transmission, scattered);
        emitted = hn::MulAdd(emitted, bin.transmission, scattered);
      }
      store_all(packed(emission_of(emitted)), bins.first.dipole + layer * packed_tensor_size * bins.stride,
                bins.stride);
    }
    store_all(emission_of(step), emission, row.length);
  });
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(find_anisotropy);
HWY_EXPORT(scatter_anisotropy);

void find_anisotropy(const Row& row, const Arrivals& arrivals, const Arrivals& normalisation, Table& anisotropy) {
  HWY_DYNAMIC_DISPATCH(find_anisotropy)(row, arrivals, normalisation, anisotropy);
}

void scatter_anisotropy(const Layout& layout, int plane, const Row& row, const StepBins& bins, const Table& anisotropy,
                        float* emission) {
  HWY_DYNAMIC_DISPATCH(scatter_anisotropy)(layout, plane, row, bins, anisotropy, emission);
}

}  // namespace affray::affine
#endif

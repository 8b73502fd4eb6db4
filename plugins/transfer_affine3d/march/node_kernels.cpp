#include "march/node_kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/node_kernels.cpp"
#include <hwy/foreach_target.h>

#include "march/bin-inl.hpp"
#include "march/step-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {
namespace {

/// Bins crossed one after another.
struct Stack {
  V absorptance;
  V emission;

  static HWY_INLINE Stack empty() { return {splat(0), splat(0)}; }
  HWY_INLINE void add(const Bin& bin, V source) {
    absorptance = hn::MulAdd(absorptance, bin.transmission, bin.absorptance);
    emission = hn::MulAdd(emission, bin.transmission, bin.absorptance * source);
  }
};

/// Σ K c_ij (R_i − R_j): what the round trip through the photons has carried from a node to its neighbours, although
/// no light went that way. It is the same from both sides, so giving it back conserves photons.
HWY_INLINE V misplaced_light(const Layout& layout, const Illumination& light, std::ptrdiff_t at) {
  // Near the mean of the two where they are alike, and zero towards vacuum. Above 1.4 the return would be unstable.
  constexpr float most_over_weaker = 1.2F;
  const V own = load(light.coupling + at);
  const V outgoing = load(light.outgoing + at);
  std::array<V, 3> sums = {splat(0), splat(0), splat(0)};
#pragma GCC unroll 27
  for (int neighbour = 0; neighbour < 27; ++neighbour) {
    const std::array<int, 3> to = {neighbour / 9 - 1, neighbour / 3 % 3 - 1, neighbour % 3 - 1};
    if (const int kind = to[0] * to[0] + 2 * to[1] * to[1] + 4 * to[2] * to[2]; kind > 0) {
      const std::ptrdiff_t next = at + layout.index(to[0], to[1], to[2]);
      const V other = load(light.coupling + next);
      const V doubled = hn::Min(own + other, splat(2 * most_over_weaker) * hn::Min(own, other));
      V& sum = sums[neighbour % 3];
      sum = hn::MulAdd(splat(light.round_trip[kind]) * doubled, outgoing - load(light.outgoing + next), sum);
    }
  }
  return (sums[0] + sums[1] + sums[2]) * splat(0.5F);
}

/// J = wI + (1 − w)B, in the form that loses the fewest digits.
HWY_INLINE V blend(V incident, V thermal, V weight, V complement) {
  return hn::IfThenElse(weight < splat(0.5F), hn::MulAdd(weight, incident - thermal, thermal),
                        hn::MulAdd(complement, thermal - incident, incident));
}

}  // namespace

HWY_FLATTEN void convert_to_depths(std::span<const float> filling, float bin_length, float* absorption,
                                   float* scattering) {
  for (std::size_t node = 0; node < filling.size(); ++node) {
    const V length = splat(filling[node] > 0 ? bin_length : 0);
    for (std::size_t i = node * strip_bins; i < (node + 1) * strip_bins; i += lanes) {
      const V absorbed = load(absorption + i) * length;
      const V depth = hn::MulAdd(load(scattering + i), length, absorbed);
      store(depth, scattering + i);
      store(absorbed / (depth + splat(1e-30F)), absorption + i);
    }
  }
}

HWY_FLATTEN void compose_depths(const Layout& layout, int plane, const Row& row, const StepBins& bins,
                                float* absorptance, float* resistance) {
  // Less would change diffusion by under 1%, and most gas can then skip the trapping.
  constexpr float least_resistance = 0.01F;
  constexpr float most_resistance = 1e6F;
  const std::size_t count = bins.binning.bins_per_step;
  along_row(layout, plane, row, {}, [&](std::ptrdiff_t /*at*/, int k, const Position& node) HWY_ATTR {
    const V per_gamma = inverse_gamma(layout, node);
    // The mean distances, in bins, that light goes from the blue edge and has gone at the red one, and half the mean
    // square of the flights that begin within the step.
    V entering = splat(0);
    V leaving = splat(0);
    V within = splat(0);
    V absorbed = splat(0);
    for (std::size_t i = 0; i < count; ++i) {
      const Bin bin(load(bins.first.depth + i * bins.stride + k) * per_gamma);
      within += hn::MulAdd(leaving, bin.escape, bin.second_escape);
      entering = hn::MulAdd(splat(1) - absorbed, bin.escape, entering);
      leaving = hn::MulAdd(leaving, bin.transmission, bin.escape);
      absorbed = hn::MulAdd(absorbed, bin.transmission, bin.absorptance);
    }
    const V free = hn::MulAdd(entering, leaving, absorbed * within) + splat(1 / most_resistance);
    const V r = hn::NegMulAdd(absorbed, splat(0.5F), splat(1)) * splat(count * count) * reciprocal(free) - splat(1);
    store(absorbed, absorptance + k);
    store(hn::ZeroIfNegative(hn::Min(r, (r - splat(least_resistance)) * splat(2))), resistance + k);
  });
}

HWY_FLATTEN void weigh_arrivals(const Row& row, const Arrivals& arrivals, const float* absorptance, float cell_per_step,
                                float* arrived, float* coupling) {
  // In cells thinner than this the round trip adds under 0.1% to the diffusion, and J is better left positive.
  constexpr float thin_cell = 0.1F;
  for (int k = 0; k < row.length; k += lanes) {
    const V absorbed = load(absorptance + k);
    const V thin = load(&arrivals.thin[row.packed + k]);
    store(hn::MulAdd(saturation(absorbed), load(&arrivals.black[row.packed + k]) - thin, thin), arrived + k);
    store(absorbed * hn::Min(absorbed * splat(cell_per_step / thin_cell), splat(1)), coupling + k);
  }
}

HWY_FLATTEN void solve_nodes(const Layout& layout, int plane, const Row& row, const StepBins& bins,
                             const Illumination& light, float* emission, float* outgoing) {
  const V one = splat(1);
  const V tiny = splat(1e-30F);
  const V per_length = splat(1 / bins.length);
  const std::size_t per_layer = bins.binning.bins_per_layer;
  along_row(layout, plane, row, {}, [&](std::ptrdiff_t at, int k, const Position& node) HWY_ATTR {
    const V per_gamma = inverse_gamma(layout, node);
    const V absorbed = load(light.absorptance + at);
    const V thin_norm = load(light.thin_norm + k);
    // How much more of the incident light a deep bin keeps in J, for the shorter paths of some directions.
    const V gain = saturation(absorbed) * (load(light.black_norm + k) - thin_norm) * reciprocal(thin_norm);
    V incident = hn::ZeroIfNegative(load(light.arrived + k) * reciprocal(hn::MulAdd(gain, thin_norm, thin_norm)) +
                                    misplaced_light(layout, light, at) * reciprocal(absorbed + tiny));
    Stack step = Stack::empty();
    for (std::size_t first = 0; first < bins.binning.bins_per_step; first += per_layer) {
      Stack layer = Stack::empty();
      for (std::size_t i = first * bins.stride + k; i < (first + per_layer) * bins.stride; i += bins.stride) {
        const V depth = load(bins.first.depth + i);
        const V epsilon = load(bins.first.epsilon + i);
        const V thermal = load(bins.first.thermal + i);
        const Bin bin(depth * per_gamma);
        // J = S + φ(I − S) and S = εB + (1 − ε)J.
        const V extra = hn::Min(gain * bin.escape, bin.retention);
        const V escape = bin.escape + extra;
        const V norm = reciprocal(hn::MulAdd(one - epsilon, escape, epsilon) + tiny);
        const V source = hn::MulAdd(epsilon, thermal, (one - epsilon) * escape * incident) * norm;
        store(blend(incident, thermal, escape * norm, epsilon * (bin.retention - extra) * norm),
              bins.first.thermal + i);
        if (bins.first.net != nullptr) {
          store(epsilon * depth * escape * norm * (incident - thermal) * per_length, bins.first.net + i);
        }
        incident = hn::MulAdd(incident, bin.transmission, bin.absorptance * source);
        step.add(bin, source);
        layer.add(bin, source);
      }
      if (light.smooth) {
        const V rise = (incident - load(light.outgoing + at)) * splat(1.0F / bins.binning.bins_per_step * per_layer);
        const V brighter = layer.absorptance * emission_offset(layer.absorptance) * rise;
        layer.emission = hn::ZeroIfNegative(layer.emission + brighter);
      }
      store(layer.absorptance, bins.first.depth + first * bins.stride + k);
      store(layer.emission, bins.first.epsilon + first * bins.stride + k);
    }
    store(step.emission, emission + k);
    store(hn::IfThenElseZero(hn::Iota(floats, k) < splat(row.count), incident), outgoing + k);
  });
}

HWY_FLATTEN void average_resistance(const Layout& layout, int plane, const float* of_nodes, float* of_cells) {
  for (const Row& row : layout.gas_rows[plane]) {
    for (std::ptrdiff_t at = layout.start(plane, row), end = at + row.length; at < end; at += lanes) {
      const Corners corners(layout, of_nodes + at);
      V sum = corners.values[0];
      V least = sum;
      for (std::size_t corner = 1; corner < 8; ++corner) {
        sum += corners.values[corner];
        least = hn::Min(least, corners.values[corner]);
      }
      store(joint_resistance(sum * splat(0.125F), least), of_cells + at);
    }
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(convert_to_depths);
HWY_EXPORT(compose_depths);
HWY_EXPORT(weigh_arrivals);
HWY_EXPORT(solve_nodes);
HWY_EXPORT(average_resistance);

void convert_to_depths(std::span<const float> filling, float bin_length, float* absorption, float* scattering) {
  HWY_DYNAMIC_DISPATCH(convert_to_depths)(filling, bin_length, absorption, scattering);
}

void compose_depths(const Layout& layout, int plane, const Row& row, const StepBins& bins, float* absorptance,
                    float* resistance) {
  HWY_DYNAMIC_DISPATCH(compose_depths)(layout, plane, row, bins, absorptance, resistance);
}

void weigh_arrivals(const Row& row, const Arrivals& arrivals, const float* absorptance, float cell_per_step,
                    float* arrived, float* coupling) {
  HWY_DYNAMIC_DISPATCH(weigh_arrivals)(row, arrivals, absorptance, cell_per_step, arrived, coupling);
}

void solve_nodes(const Layout& layout, int plane, const Row& row, const StepBins& bins, const Illumination& light,
                 float* emission, float* outgoing) {
  HWY_DYNAMIC_DISPATCH(solve_nodes)(layout, plane, row, bins, light, emission, outgoing);
}

void average_resistance(const Layout& layout, int plane, const float* of_nodes, float* of_cells) {
  HWY_DYNAMIC_DISPATCH(average_resistance)(layout, plane, of_nodes, of_cells);
}

}  // namespace affray::affine
#endif

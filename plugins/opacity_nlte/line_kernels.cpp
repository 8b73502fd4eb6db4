#include "line_kernels.hpp"

#include <algorithm>
#include <array>
#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "line_kernels.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::nlte::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
constexpr std::size_t widest_vector = 16;
using Tag = hn::CappedTag<float, widest_vector>;
using Floats = hn::Vec<Tag>;

/// So many lines are evaluated in vectors, and then added one by one.
constexpr std::size_t batch_size = 128;
using Batch = std::array<float, batch_size>;

HWY_INLINE Floats splat(float value) { return hn::Set(Tag(), value); }
HWY_INLINE Floats load(const std::vector<float>& values, std::size_t at) { return hn::LoadU(Tag(), &values[at]); }

/// (1 − e^−x)/x by its Taylor series, to 2e-7 for |x| < 0.35.
HWY_INLINE Floats escape_series(Floats x) {
  Floats sum = splat(1.0F / 720);
  for (const float coefficient : {1.0F / 120, 1.0F / 24, 1.0F / 6, 0.5F, 1.0F}) {
    sum = hn::NegMulAdd(x, sum, splat(coefficient));
  }
  return sum;
}

/// e^−x, but at least e^−40, so that products stay clear of denormal numbers.
HWY_INLINE Floats exp_minus(Floats x) {
  const Floats bounded = hn::Min(x, splat(40));
  const auto halvings = hn::NearestInt(hn::Mul(bounded, splat(std::numbers::log2e_v<float>)));
  const Floats rest = hn::NegMulAdd(hn::ConvertTo(Tag(), halvings), splat(std::numbers::ln2_v<float>), bounded);
  const auto exponent = hn::Sub(hn::Set(hn::RebindToSigned<Tag>(), 127), halvings);
  return hn::Mul(hn::BitCast(Tag(), hn::ShiftLeft<23>(exponent)), hn::NegMulAdd(rest, escape_series(rest), splat(1)));
}

/// (1 − e^−x)/x
HWY_INLINE Floats escape_probability(Floats x) {
  const Floats thin = splat(0.35F);
  return hn::IfThenElse(hn::Lt(x, thin), escape_series(hn::Min(x, thin)),
                        hn::Div(hn::Sub(splat(1), exp_minus(x)), hn::Max(x, thin)));
}

struct SobolevLines {
  Floats lower;  ///< x_l
  Floats upper;
  Floats excess;  ///< x_l − x_u, kept positive
  Floats depth_per_excess;
  Floats escape;
};

HWY_INLINE SobolevLines evaluate(const LineTable& lines, std::size_t at, const Excitation& ion) {
  const auto population = [&](const std::vector<std::int32_t>& groups, const std::vector<float>& heights) HWY_ATTR {
    return hn::Mul(hn::GatherIndex(Tag(), ion.populations, hn::LoadU(hn::RebindToSigned<Tag>(), &groups[at])),
                   exp_minus(hn::Mul(load(heights, at), splat(1 / ion.temperature))));
  };
  const Floats lower = population(lines.lower_group, lines.lower_height);
  const Floats upper = population(lines.upper_group, lines.upper_height);
  const Floats least = hn::Mul(upper, hn::Mul(load(lines.photon_energy, at), splat(1 / ion.hottest)));
  const Floats excess = hn::Max(hn::Sub(lower, upper), least);
  const Floats depth_per_excess = hn::Mul(load(lines.strength, at), splat(ion.column));
  return {lower, upper, excess, depth_per_excess, escape_probability(hn::Mul(depth_per_excess, excess))};
}

HWY_INLINE void find_bins(const double* log_wavelengths, std::size_t count, const WavelengthBins& bins,
                          std::int32_t* found) {
  const double blue = bins.ln_first - bins.step / 2;
  const double per_step = 1 / bins.step;
  const auto last = static_cast<std::int32_t>(bins.count - 1);
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    found[i] = std::min(static_cast<std::int32_t>((log_wavelengths[i] - blue) * per_step), last);
  }
}

HWY_FLATTEN void bin_sums_kernel(const LineTable& lines, LineRange range, const Excitation& ion,
                                 const WavelengthBins& bins, BinSums* sums) {
  const Tag tag;
  Batch depth;
  Batch absorptance;
  Batch emission;
  std::array<std::int32_t, batch_size> bin;
  for (std::size_t first = range.first; first < range.end; first += batch_size) {
    const std::size_t count = std::min(batch_size, range.end - first);
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
      const SobolevLines line = evaluate(lines, first + i, ion);
      const Floats escaping = hn::Mul(line.depth_per_excess, line.escape);
      hn::StoreU(hn::Mul(line.depth_per_excess, line.excess), tag, &depth[i]);
      hn::StoreU(hn::Mul(escaping, line.excess), tag, &absorptance[i]);
      hn::StoreU(hn::Mul(escaping, line.upper), tag, &emission[i]);
    }
    find_bins(&lines.log_wavelength[first], count, bins, bin.data());
    for (std::size_t i = 0; i < count; ++i) {
      BinSums& sum = sums[bin[i]];
      sum.depth += depth[i];
      sum.absorptance += absorptance[i];
      sum.emission += emission[i];
    }
  }
}

HWY_INLINE void find_incident(const LineTable& lines, std::size_t first, std::size_t count, const IncidentLight& light,
                              Batch& incident) {
  if (light.bins.count > 0) {
    std::array<std::int32_t, batch_size> bin;
    find_bins(&lines.log_wavelength[first], count, light.bins, bin.data());
    for (std::size_t i = 0; i < count; ++i) {
      incident[i] = light.in_bins[bin[i]];
    }
    return;
  }
  for (std::size_t i = 0; i < count; i += hn::Lanes(Tag())) {
    const Floats x = hn::Mul(load(lines.photon_energy, first + i), splat(1 / light.temperature));
    const Floats planck = hn::Div(exp_minus(x), hn::Mul(x, escape_probability(x)));
    hn::StoreU(hn::Mul(planck, splat(light.dilution)), Tag(), &incident[i]);
  }
}

HWY_FLATTEN void pair_flows_kernel(const LineTable& lines, LineRange range, const Excitation& ion,
                                   const IncidentLight& light, PairFlow* flows) {
  // g_u A = 8π strength/λ³, and Ω = (8π/√3) gf (Ry/hν) times a Gaunt factor (van Regemorter 1962, ApJ 136, 906).
  constexpr double kelvin = cgs::second_radiation_constant;
  constexpr auto decay_constant = static_cast<float>(8 * pi / (kelvin * kelvin * kelvin));
  constexpr double gaunt_factor = 0.2;
  constexpr double rydberg = 109737.3;
  constexpr auto omega_per_strength =
      static_cast<float>(8 * pi * std::numbers::inv_sqrt3 * gaunt_factor * rydberg / sobolev_constant);
  const Tag tag;
  Batch incident{};
  Batch up;
  Batch down;
  Batch down_by_collisions;
  for (std::size_t first = range.first; first < range.end; first += batch_size) {
    const std::size_t count = std::min(batch_size, range.end - first);
    find_incident(lines, first, count, light, incident);
    for (std::size_t i = 0; i < count; i += hn::Lanes(tag)) {
      const SobolevLines line = evaluate(lines, first + i, ion);
      const Floats strength = load(lines.strength, first + i);
      const Floats photon = load(lines.photon_energy, first + i);
      const Floats cube = hn::Mul(hn::Mul(photon, photon), hn::Mul(photon, splat(decay_constant)));
      const Floats decay = hn::Mul(hn::Mul(strength, cube), line.escape);
      const Floats induced = hn::Mul(decay, hn::LoadU(tag, &incident[i]));
      const Floats collisions =
          hn::Mul(load(lines.colliding_strength, first + i), splat(omega_per_strength * ion.collision_rate));
      const Floats boltzmann = exp_minus(hn::Mul(photon, splat(1 / ion.temperature)));
      // This is x_u, but for an inverted line, whose net absorption must be what the solver took from the light.
      const Floats stimulated = hn::Max(hn::Sub(line.lower, line.excess), hn::Zero(tag));
      const Floats absorbing = hn::Add(stimulated, line.excess);
      hn::StoreU(hn::MulAdd(induced, absorbing, hn::Mul(hn::Mul(collisions, boltzmann), line.lower)), tag, &up[i]);
      hn::StoreU(hn::MulAdd(induced, stimulated, hn::Mul(hn::Add(decay, collisions), line.upper)), tag, &down[i]);
      hn::StoreU(hn::Mul(collisions, line.upper), tag, &down_by_collisions[i]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      PairFlow& flow = flows[lines.pair[first + i]];
      flow.up += up[i];
      flow.down += down[i];
      flow.down_by_collisions += down_by_collisions[i];
    }
  }
}

}  // namespace affray::nlte::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::nlte {

HWY_EXPORT(bin_sums_kernel);
HWY_EXPORT(pair_flows_kernel);

void LineTable::pad() {
  const std::size_t size = log_wavelength.size() + HWY_NAMESPACE::widest_vector;
  for (std::vector<float>* values : {&strength, &colliding_strength, &photon_energy, &lower_height, &upper_height}) {
    values->resize(size, 1);
  }
  lower_group.resize(size);
  upper_group.resize(size);
}

void add_bin_sums(const LineTable& lines, LineRange range, const Excitation& ion, const WavelengthBins& bins,
                  BinSums* sums) {
  if (range.first < range.end) {
    HWY_DYNAMIC_DISPATCH(bin_sums_kernel)(lines, range, ion, bins, sums);
  }
}

void add_pair_flows(const LineTable& lines, LineRange range, const Excitation& ion, const IncidentLight& light,
                    PairFlow* flows) {
  if (range.first < range.end) {
    HWY_DYNAMIC_DISPATCH(pair_flows_kernel)(lines, range, ion, light, flows);
  }
}

}  // namespace affray::nlte
#endif

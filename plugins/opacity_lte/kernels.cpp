#include "kernels.hpp"

#include <numbers>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernels.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::lte::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::CappedTag<float, widest_vector>;
using Floats = hn::Vec<Tag>;

/// The exponent bias of a float.
constexpr float bias = 127;

/// sum + 2^(biased − bias), to 1e-4. A term too small for a float is exactly zero.
HWY_INLINE Floats add_exp2(Floats sum, Floats biased) {
  const Tag tag;
  const Floats exponent = hn::Max(biased, hn::Zero(tag));
  // Adding 2²³ rounds to a whole number and leaves it in the lowest bits, from where it is shifted to the exponent.
  const Floats rounder = hn::Set(tag, 0x1p23F);
  const Floats rounded = hn::Add(exponent, rounder);
  const Floats power = hn::BitCast(tag, hn::ShiftLeft<23>(hn::BitCast(hn::RebindToUnsigned<Tag>(), rounded)));
  const Floats rest = hn::Sub(exponent, hn::Sub(rounded, rounder));
  // Of all cubics that are 1 at 0, this has the least largest relative error against 2^x from −½ to ½: 1.01e-4.
  Floats series = hn::MulAdd(rest, hn::Set(tag, 0.055009F), hn::Set(tag, 0.242211F));
  series = hn::MulAdd(rest, series, hn::Set(tag, 0.693283F));
  return hn::MulAdd(power, hn::MulAdd(rest, series, hn::Set(tag, 1.0F)), sum);
}

/// 1 − exp(−x)
HWY_INLINE Floats stimulated_emission_factor(Floats x) {
  const Tag tag;
  const Floats one = hn::Set(tag, 1.0F);
  const Floats biased = hn::NegMulAdd(x, hn::Set(tag, std::numbers::log2e_v<float>), hn::Set(tag, bias));
  const Floats direct = hn::Neg(add_exp2(hn::Neg(one), biased));
  Floats series = hn::NegMulAdd(x, hn::Set(tag, 1.0F / 24), hn::Set(tag, 1.0F / 6));
  series = hn::NegMulAdd(x, hn::NegMulAdd(x, series, hn::Set(tag, 0.5F)), one);
  return hn::IfThenElse(hn::Lt(x, hn::Set(tag, 0.3F)), hn::Mul(x, series), direct);
}

HWY_INLINE Floats flushed(Floats extinction) {
  return hn::IfThenElseZero(hn::Gt(extinction, hn::Set(Tag(), least_extinction)), extinction);
}

void sum_transitions_kernel(std::span<const BoltzmannTerm> transitions, std::span<const float> inverse_temperatures,
                            std::span<float> out) {
  const Tag tag;
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(tag)) {
    const Floats inverse_temperature = hn::LoadU(tag, &inverse_temperatures[i]);
    Floats sum = hn::Zero(tag);
    for (const BoltzmannTerm& transition : transitions) {
      sum = add_exp2(sum, hn::NegMulAdd(hn::Set(tag, transition.excitation), inverse_temperature,
                                        hn::Set(tag, transition.log2_strength + bias)));
    }
    hn::StoreU(flushed(sum), tag, &out[i]);
  }
}

void log2_of_mixture_kernel(std::span<const float> first, float first_weight, std::span<const float> second,
                            float second_weight, std::span<float> out) {
  const Tag tag;
  const Floats least = hn::Set(tag, least_extinction);
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(tag)) {
    const Floats sum = hn::MulAdd(hn::LoadU(tag, &first[i]), hn::Set(tag, first_weight),
                                  hn::Mul(hn::LoadU(tag, &second[i]), hn::Set(tag, second_weight)));
    const Floats logarithm = hn::Log2(tag, hn::Max(sum, least));
    hn::StoreU(hn::IfThenElse(hn::Gt(sum, least), logarithm, hn::Set(tag, log2_of_nothing)), tag, &out[i]);
  }
}

void sum_ions_kernel(const NodeState& node, const Strip* rows, const std::int32_t* row_offsets, Strip& out) {
  const Tag tag;
  const Floats above_share = hn::Set(tag, node.grid_point.fraction);
  const Floats below_share = hn::Set(tag, 1 - node.grid_point.fraction);
  Strip sums{};
  for (std::size_t i = 0; i < node.ion_count; ++i) {
    const Strip* below = rows + (row_offsets[node.ions[i]] + node.grid_point.index);
    const Floats density = hn::Set(tag, node.log2_densities[i] + bias);
#pragma GCC unroll 4
    for (std::size_t bin = 0; bin < strip_width; bin += hn::Lanes(tag)) {
      const Floats biased = hn::MulAdd(hn::Load(tag, &below[1].bins[bin]), above_share,
                                       hn::MulAdd(hn::Load(tag, &below[0].bins[bin]), below_share, density));
      hn::Store(add_exp2(hn::Load(tag, &sums.bins[bin]), biased), tag, &sums.bins[bin]);
    }
  }
  out = sums;
}

void finish_strip_kernel(const NodeState& node, const StripShapes& shapes, Strip& absorption, Strip& scattering) {
  const Tag tag;
  for (std::size_t bin = 0; bin < strip_width; bin += hn::Lanes(tag)) {
    const auto load = [&](const Strip& strip) HWY_ATTR { return hn::Load(tag, &strip.bins[bin]); };
    const Floats net =
        stimulated_emission_factor(hn::Mul(load(shapes.photon_temperature), hn::Set(tag, node.inverse_temperature)));
    Floats absorbed = hn::MulAdd(load(shapes.wavelength_cubed), hn::Set(tag, node.free_free), load(absorption));
    absorbed = hn::MulAdd(load(shapes.hydride), hn::Set(tag, node.hydride), absorbed);
    hn::Store(flushed(hn::Mul(absorbed, net)), tag, &absorption.bins[bin]);
    hn::Store(flushed(hn::MulAdd(load(scattering), net, hn::Set(tag, node.thomson))), tag, &scattering.bins[bin]);
  }
}

}  // namespace affray::lte::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::lte {

HWY_EXPORT(sum_transitions_kernel);
HWY_EXPORT(log2_of_mixture_kernel);
HWY_EXPORT(sum_ions_kernel);
HWY_EXPORT(finish_strip_kernel);

void sum_transitions(std::span<const BoltzmannTerm> transitions, std::span<const float> inverse_temperatures,
                     std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(sum_transitions_kernel)(transitions, inverse_temperatures, out);
}

void log2_of_mixture(std::span<const float> first, float first_weight, std::span<const float> second,
                     float second_weight, std::span<float> out) {
  HWY_DYNAMIC_DISPATCH(log2_of_mixture_kernel)(first, first_weight, second, second_weight, out);
}

void sum_ions(const NodeState& node, const Strip* rows, const std::int32_t* row_offsets, Strip& out) {
  HWY_DYNAMIC_DISPATCH(sum_ions_kernel)(node, rows, row_offsets, out);
}

void finish_strip(const NodeState& node, const StripShapes& shapes, Strip& absorption, Strip& scattering) {
  HWY_DYNAMIC_DISPATCH(finish_strip_kernel)(node, shapes, absorption, scattering);
}

}  // namespace affray::lte
#endif

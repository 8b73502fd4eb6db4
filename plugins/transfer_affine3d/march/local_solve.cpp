#include "march/local_solve.hpp"

#include "common/parallel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "march/local_solve.cpp"
#include <hwy/foreach_target.h>

#include "common/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// Averages the arrivals so that J = S + escaping × (arriving − S), and turns depths into covers.
void average_arrivals(const Layout& layout, PhotonLattice& lattice, const BinFields& bin, int plane, float* arriving,
                      float* escaping) {
  constexpr float opaque_depth = 40;
  const V one = splat(1);
  const V tiny = splat(1e-30F);
  const float x = layout.coordinate(0, static_cast<float>(plane));
  for (const Row& row : layout.gas_rows[plane]) {
    const float y = layout.coordinate(1, static_cast<float>(row.j));
    for (int k = row.first; k < row.first + row.length; k += lanes) {
      const std::ptrdiff_t at = layout.index(plane, row.j, k);
      V thin = splat(0);
      V opaque = splat(0);
      for (Arrivals& sums : lattice.arrivals()) {
        thin += load(&sums.thin[at]);
        opaque += load(&sums.opaque[at]);
        store(splat(0), &sums.thin[at]);
        store(splat(0), &sums.opaque[at]);
      }
      const V z = hn::MulAdd(hn::Iota(floats, k), splat(layout.cell[2]), splat(layout.origin[2]));
      const V inverse_gamma = hn::Sqrt(hn::ZeroIfNegative(hn::NegMulAdd(z, z, splat(1 - x * x - y * y))));
      const V full_depth = load(bin.depth_then_cover + at) * inverse_gamma;
      const V depth = hn::Min(full_depth, splat(opaque_depth));
      const V q = polynomial(depth, growth);
      const V mean_transmission = q / hn::MulAdd(depth, q, one) * (depth + tiny) / (full_depth + tiny);
      // The mean transmission goes as (path factor)^0 in a thin bin and ^−1 in an opaque one; this is its slope.
      const V thinness = one / q;
      const V thin_norm = load(&lattice.normalisation().thin[at]);
      const V norm = hn::MulAdd(thinness, thin_norm, (one - thinness) * load(&lattice.normalisation().opaque[at]));
      store(hn::MulAdd(thinness, thin, (one - thinness) * opaque) / norm, arriving + at);
      store(hn::Min(mean_transmission * norm / thin_norm, one), escaping + at);
      store(depth * q / hn::MulAdd(depth, q, one), bin.depth_then_cover + at);
    }
  }
}

/// Interpolating to the photons and back blurs the light at every scattering, like extra diffusion. An equal, opposite
/// flux between neighbours cancels that to fourth order and conserves photons. B is sharpened for its one blur.
void solve_nodes(const Layout& layout, const BinFields& bin, const std::array<float, 3>& blur, int plane,
                 const float* arriving, const float* escaping) {
  const V one = splat(1);
  const V tiny = splat(1e-36F);
  for (const Row& row : layout.gas_rows[plane]) {
    const std::ptrdiff_t first = layout.index(plane, row.j, row.first);
    for (std::ptrdiff_t at = first; at < first + row.length; at += lanes) {
      const V cover = load(bin.depth_then_cover + at);
      const V blurred = load(arriving + at);
      const V thermal = load(bin.thermal + at);
      V excess = splat(0);
      V thermal_excess = splat(0);
      for (std::size_t axis = 0; axis < 3; ++axis) {
        for (const std::ptrdiff_t next : {at - layout.stride[axis], at + layout.stride[axis]}) {
          const V next_cover = load(bin.depth_then_cover + next);
          const V face = (next_cover + next_cover) * reciprocal(cover + next_cover + splat(1e-30F));
          // The limit keeps the light positive in steep gradients. It is the same from both sides of a face.
          const V other = load(arriving + next);
          const V steepest = hn::Min(other, blurred) * splat(2);
          const V rise = hn::Min(hn::Max(other - blurred, hn::Neg(steepest)), steepest);
          excess = hn::MulAdd(face * splat(blur[axis]), rise, excess);
          thermal_excess = hn::MulAdd(face, load(bin.thermal + next) - thermal, thermal_excess);
        }
      }
      const V incident = hn::ZeroIfNegative(blurred - excess);
      const V limit = thermal * splat(0.15F);
      const V emitted = thermal - hn::Min(hn::Max(thermal_excess * splat(1.0F / 12), hn::Neg(limit)), limit);

      const V epsilon = load(bin.epsilon_then_glow + at);
      const V escape = load(escaping + at);
      const V scattered = (one - epsilon) * escape;
      const V source = hn::MulAdd(epsilon, emitted, scattered * incident) / (epsilon + scattered + tiny);
      store(cover * source, bin.epsilon_then_glow + at);
      if (bin.mean_intensity != nullptr) {
        // The sharpening of B is undone, so that J − B is the gas's true gain of light.
        store(hn::ZeroIfNegative(hn::MulAdd(escape, incident - source, source) + (thermal - emitted)),
              bin.mean_intensity + at);
      }
    }
  }
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(average_arrivals);
HWY_EXPORT(solve_nodes);

void LocalSolve::operator()(PhotonLattice& lattice, const BinFields& bin) {
  parallel_for(layout_.extent[0], [&](std::size_t plane, std::size_t /*thread*/) {
    HWY_DYNAMIC_DISPATCH(average_arrivals)
    (layout_, lattice, bin, static_cast<int>(plane), arriving_.data(), escaping_.data());
  });
  const std::array<float, 3> blur = lattice.blur();
  parallel_for(layout_.extent[0], [&](std::size_t plane, std::size_t /*thread*/) {
    HWY_DYNAMIC_DISPATCH(solve_nodes)(layout_, bin, blur, static_cast<int>(plane), arriving_.data(), escaping_.data());
  });
}

}  // namespace affray::affine
#endif

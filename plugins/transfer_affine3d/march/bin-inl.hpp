// One bin at a node.
#if defined(AFFRAY_BIN_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef AFFRAY_BIN_INL
#undef AFFRAY_BIN_INL
#else
#define AFFRAY_BIN_INL
#endif

#include "march/rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

/// A uniform bin of depth τ.
struct Bin {
  explicit HWY_INLINE Bin(V depth) {
    constexpr float black = 40;
    const V one = splat(1);
    const V limited = hn::Min(depth, splat(black));
    const V q = polynomial(limited, growth);
    transmission = reciprocal(hn::MulAdd(limited, q, one));
    absorptance = limited * q * transmission;
    const V per_depth = reciprocal(hn::Max(depth, splat(1e-3F)));
    // Below this the series is the more accurate.
    const auto thin = depth < splat(0.1F);
    constexpr std::array<float, 3> series = {0.5F, -1.0F / 6, 1.0F / 24};
    second_escape = hn::IfThenElse(thin, polynomial(limited, series), (one - absorptance * per_depth) * per_depth);
    retention = second_escape * depth;
    escape = hn::IfThenElse(thin, one - retention, absorptance * per_depth);
  }

  V transmission;   ///< e^−τ
  V absorptance;    ///< 1 − e^−τ
  V escape;         ///< φ = (1 − e^−τ)/τ
  V retention;      ///< 1 − φ
  V second_escape;  ///< (1 − φ)/τ
};

/// The gas's proper time over the model's time.
HWY_INLINE V inverse_gamma(const Layout& layout, const Position& node) {
  return layout.evolves ? splat(1) : hn::Sqrt(hn::ZeroIfNegative(splat(1) - node.squared()));
}

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif

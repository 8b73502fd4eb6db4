#include "common/vector_width.hpp"

#include <cmath>

#include "common/arrays.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "common/vector_width.cpp"
#include <hwy/foreach_target.h>

#include "common/vector_math-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace affray::affine::HWY_NAMESPACE {

std::size_t vector_lanes() { return lanes; }

}  // namespace affray::affine::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::affine {

HWY_EXPORT(vector_lanes);

std::size_t vector_lanes() { return HWY_DYNAMIC_DISPATCH(vector_lanes)(); }

double narrow_vector_slowdown() {
  return std::pow(static_cast<double>(widest_vector) / static_cast<double>(vector_lanes()), 0.7);
}

}  // namespace affray::affine
#endif

// What the vector kernels of a line forest share.
#pragma once

#include <array>
#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <vector>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

namespace affray::cmf1d {

/// The floats of the widest vector.
inline constexpr std::size_t lane_count = 16;
/// Below this optical depth a vector of floats takes its attenuation from a series.
inline constexpr float thin_depth = 1;

struct alignas(64) Lanes : std::array<float, lane_count> {};
using AlignedFloats = std::vector<float, boost::alignment::aligned_allocator<float, alignof(Lanes)>>;

/// While it lives, this thread treats subnormal numbers as zero. Wien tails are full of them, and they are slow.
class WithoutSubnormals {
 public:
#if defined(__SSE__)
  WithoutSubnormals() : saved_(_mm_getcsr()) { _mm_setcsr(saved_ | 0x8040U); }
  ~WithoutSubnormals() { _mm_setcsr(saved_); }
  WithoutSubnormals(const WithoutSubnormals&) = delete;
  WithoutSubnormals& operator=(const WithoutSubnormals&) = delete;

 private:
  unsigned saved_;
#endif
};

}  // namespace affray::cmf1d

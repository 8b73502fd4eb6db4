// The march in opaque gas, against exact answers.
#include "laboratory.hpp"
#include "problems.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

using Matter = Laboratory::Matter;

/// How fast a ripple of J fades in gas that only scatters, for each bin. Black gas imprints it before bin 0.
double fading_rate(double cell_depth, const Vec3& wave_vector, int from_bin, int to_bin) {
  Laboratory box({36, 36, 36}, 1, [&](const Vec3& at, int bin) {
    return bin < 0 ? Matter{100, 0, 2 + std::cos(dot(wave_vector, at))} : Matter{0, cell_depth, 0};
  });
  box.march({from_bin, to_bin});
  const auto amplitude = [&](int bin) {
    double sum = 0;
    for (std::size_t node = 0; node < box.gas().grid.size(); ++node) {
      const Vec3 at = box.position(node);
      sum += norm(at) < 5 ? (box.mean_intensity(node, bin) - 2) * std::cos(dot(wave_vector, at)) : 0;
    }
    return sum;
  };
  return std::log(amplitude(from_bin) / amplitude(to_bin)) / (to_bin - from_bin);
}

/// The part of a cell that lies within a radius.
double part_within(double radius, const Vec3& at) { return std::clamp(radius - norm(at) + 0.5, 0.0, 1.0); }

}  // namespace

// Interpolating to the photons and back would add (kτ)²/12 to the rate, and a step's own depth (τ/2)coth(τ/2) − 1.
BOOST_AUTO_TEST_CASE(a_ripple_fades_by_diffusion_at_any_depth_of_cell) {
  const double wavenumber = 2 * pi / 16;
  for (const auto& [depth, from_bin, to_bin] : {std::tuple{1.0, 6, 14}, {10.0, 4, 36}, {1000.0, 4, 68}}) {
    for (const Vec3& direction : {Vec3{0, 0, 1}, unit_vector(1.0, 0.7)}) {
      // The slowest mode of the transfer equation. It tends to k²/3χ.
      const double exact = depth - wavenumber / std::tan(wavenumber / depth);
      BOOST_TEST_INFO_SCOPE("cell depth " << depth);
      BOOST_TEST(fading_rate(depth, wavenumber * direction, from_bin, to_bin) == exact, tolerance(0.045));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_heated_ball_has_the_central_intensity_of_diffusion) {
  constexpr double radius = 12;
  constexpr double epsilon = 1e-7;
  constexpr double hopf_constant = 0.7104;
  // The surface of opaque gas is placed only to half a cell.
  for (const auto& [depth_of_cell, allowed] : {std::pair{1.0, 0.03}, {5.0, 0.1}}) {
    const double cell_depth = depth_of_cell;
    Laboratory ball({27, 27, 27}, 1, [&](const Vec3& at, int /*bin*/) {
      const double depth = cell_depth * part_within(radius, at);
      return Matter{epsilon * depth, depth, 1 / epsilon};
    });
    // Seven times as long as the light takes to diffuse out.
    const auto bins = static_cast<int>(7 * 3 * cell_depth * radius * radius / (pi * pi));
    ball.march({bins});
    const double surface = cell_depth * radius + hopf_constant;
    BOOST_TEST_INFO_SCOPE("cell depth " << cell_depth);
    BOOST_TEST(ball.mean_intensity(ball.gas().grid.node(13, 13, 13), bins) == surface * surface / 2,
               tolerance(allowed));
  }
}

BOOST_AUTO_TEST_CASE(a_scattering_slab_obeys_the_hopf_law) {
  constexpr double cell_depth = 0.2;
  constexpr int bins = 700;
  Laboratory slab({13, 13, 32}, 16, [](const Vec3& at, int /*bin*/) {
    return at.z < -13 ? Matter{10, 0, 1} : Matter{0, cell_depth, 0};
  });
  slab.march({bins});
  const auto at_depth = [&](double depth) {
    return slab.mean_intensity(slab.gas().grid.node(6, 6, 31 - static_cast<std::size_t>(depth / cell_depth)), bins);
  };
  const double slope = (at_depth(3.5) - at_depth(2.5)) / (1 + 0.7102 - 0.7092);
  // Hopf's function q. The outermost node also gathers photons from beyond the surface.
  for (const auto& [depth, q] : {std::pair{0.1, 0.6279}, {0.3, 0.6633}, {0.5, 0.6803}, {1.5, 0.7051}, {2.5, 0.7092}}) {
    BOOST_TEST_INFO_SCOPE("depth " << depth);
    BOOST_TEST(at_depth(depth) / slope == depth + q, tolerance(depth < cell_depth ? 0.06 : 0.007));
  }
}

#include <numeric>

#include "medium/bolometric.hpp"
#include "support/envelope.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

const std::vector<Overrides> solvers{
    {"solver.points=40"},
    {"solver={plugin: transfer_affine3d, method: march}", "geometry.cells=16"},
    {"solver={plugin: transfer_affine3d}", "geometry={plugin: geometry_spherical, points: [25, 5, 5]}"}};

std::span<const double> image(const Run& run, std::size_t observer, std::size_t band) {
  const std::size_t pixels = run.request.image_pixels * run.request.image_pixels;
  return std::span(run.solution.images).subspan((observer * run.request.image_bands.size() + band) * pixels, pixels);
}

/// The centre of an image's light, in the model's coordinates and in units of its radius.
Vec3 centroid(const Run& run, std::size_t observer, const Vec3& right, const Vec3& up) {
  const std::size_t side = run.request.image_pixels;
  const std::vector<double> offsets = Axis::centred(-1, 1, side).nodes;
  const std::span<const double> light = image(run, observer, 0);
  Vec3 sum;
  for (std::size_t pixel = 0; pixel < light.size(); ++pixel) {
    sum = sum + light[pixel] * (offsets[pixel % side] * right + offsets[pixel / side] * up);
  }
  return (1 / std::accumulate(light.begin(), light.end(), 0.0)) * sum;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(images)

BOOST_AUTO_TEST_CASE(an_image_adds_up_to_the_luminosity_of_its_band) {
  for (Overrides overrides : solvers) {
    overrides.insert(overrides.end(), {"probes=null", "wavelengths={min: 4000 A, max: 6250 A, count: 21}",
                                       "images={bands: [{min: 5000 A, max: 6250 A}, {min: 4000 A, max: 5000 A}]}"});
    const Run run = run_text(envelope, overrides);
    const double pixel_area = std::pow(2e15 / 64, 2);
    for (const std::size_t band : {0, 1}) {
      const std::size_t first = band == 0 ? 10 : 0;
      const double expected = integrate_spectrum(std::span(run.request.wavelengths).subspan(first, 11),
                                                 std::span(run.solution.luminosity).subspan(21 + first, 11));
      const std::span<const double> light = image(run, 1, band);
      BOOST_TEST_INFO(overrides.front());
      BOOST_TEST(4 * pi * pixel_area * std::accumulate(light.begin(), light.end(), 0.0) == expected, tolerance(0.015));
    }
  }
}

BOOST_AUTO_TEST_CASE(a_pixel_holds_the_intensity_of_its_straight_ray) {
  const StraightRays exact{0.1};
  for (Overrides overrides : solvers) {
    overrides.insert(overrides.end(), {"probes=null", "opacity.0.epsilon=1",
                                       "source={plugin: source_thermal, temperature: grey, t_eff: 8000 K}",
                                       "wavelengths={min: 9000 A, max: 9100 A, count: 2}",
                                       "images={bands: [{min: 9000 A, max: 9100 A}], pixels: 9}"});
    const Run run = run_text(envelope, overrides);
    for (const int column : {4, 5, 7}) {
      const double impact = (column - 4) / 4.5;
      const double expected = exact.occupation(impact, std::sqrt(1 - impact * impact), 9050e-8) *
                              intensity_per_occupation(9050e-8) * 100e-8;
      BOOST_TEST_INFO(overrides.front());
      BOOST_TEST(image(run, 0, 0)[4 * 9 + column] == expected, tolerance(0.02));
    }
    BOOST_TEST(image(run, 0, 0)[0] == 0);
  }
}

BOOST_AUTO_TEST_CASE(a_hot_clump_appears_where_it_is) {
  const std::string lopsided = R"(
model: {plugin: model_toy_ia, clump_mass: 0.2 Msun, clump_velocity: [8000 km/s, 5000 km/s, -3000 km/s]}
geometry: {plugin: geometry_cartesian, cells: 16}
opacity: [{plugin: opacity_grey, kappa: 1e-5 cm2/g, epsilon: 1}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 9000 A, max: 9500 A, count: 2}
observers: [{theta: 90 deg}, {theta: 90 deg, phi: 90 deg}, {theta: 0 deg}]
images: {bands: [{min: 9000 A, max: 9500 A}], pixels: 32}
)";
  for (const std::string method : {"march", "splitting"}) {
    const Run run = run_text(lopsided, {"solver.method=" + method});
    // The gas is transparent, so an image's centre is that of the emission.
    Vec3 expected;
    double total = 0;
    for (std::size_t node = 0; node < run.gas.grid.size(); ++node) {
      const double light =
          run.gas.volume[node] * run.gas.density[node] * planck_occupation(9250e-8, run.gas.temperature[node]);
      expected = expected + light * run.gas.grid.position(node);
      total += light;
    }
    expected = (1 / (total * run.gas.model.gas_radius)) * expected;
    const auto misses = [&](const Vec3& seen, const Vec3& projected) {
      return norm(seen - projected) / norm(expected);
    };
    BOOST_TEST(misses(centroid(run, 0, {0, 1, 0}, {0, 0, 1}), {0, expected.y, expected.z}) < 0.1);
    BOOST_TEST(misses(centroid(run, 1, {-1, 0, 0}, {0, 0, 1}), {expected.x, 0, expected.z}) < 0.1);
    BOOST_TEST(misses(centroid(run, 2, {0, 1, 0}, {-1, 0, 0}), {expected.x, expected.y, 0}) < 0.1);
  }
}

BOOST_AUTO_TEST_CASE(impossible_images_are_refused) {
  const std::string good = "images={bands: [{min: 4000 A, max: 5000 A}]}";
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {"images={pixels: 8}"}), "images", "list of bands");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {good, "images.bands.0.min=1000 A"}), "images.bands.0", "2000 to 16000");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {good, "images.bands.0.min=6000 A"}), "images.bands.0.max", "longer");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {good, "images.pixel=8"}), "images.pixel", "'pixels'");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {good, "observers=[]"}), "images", "no observer");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {good, "images.pixels=4096", "observers.sphere=100000"}), "images", "memory");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

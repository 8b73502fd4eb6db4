// What must not change the 3D solver's answers, and how fast they converge.
#include <omp.h>

#include "problems.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

const std::vector<Overrides> every_way = {
    {"solver.method=march"},
    {"solver.method=splitting"},
    {"geometry={plugin: geometry_spherical, points: [9, 5, 9], spacing: linear}", cloud_line}};

void check_same(const Solution& solution, const Solution& expected, double allowed) {
  BOOST_TEST(largest_difference(solution.luminosity, expected.luminosity) <= allowed);
  BOOST_TEST(largest_difference(solution.mean_luminosity, expected.mean_luminosity) <= allowed);
  BOOST_TEST(largest_difference(solution.mean_intensity, expected.mean_intensity) <= allowed);
}

Vec3 rotated(const Vec3& point, double angle) {
  const Vec3 axis = unit_vector(0.9, 2.2);
  return std::cos(angle) * point + std::sin(angle) * cross(axis, point) +
         (1 - std::cos(angle)) * dot(axis, point) * axis;
}

}  // namespace

BOOST_AUTO_TEST_CASE(rotating_a_model_rotates_its_spectra) {
  const auto solve = [](double angle, const std::string& way) {
    const Cloud cloud(
        20, 0.1, [&](const Vec3& at) { return lopsided_depth(rotated(at, -angle)); },
        [&](const Vec3& at) { return lopsided_temperature(rotated(at, -angle)); });
    Prepared problem(cloud.manifest(), {way});
    Request request = problem.request();
    for (std::vector<Vec3>* points : {&request.observers, &request.probes}) {
      std::ranges::transform(*points, points->begin(), [&](const Vec3& point) { return rotated(point, angle); });
    }
    return problem.solver().solve(problem.medium(), request);
  };
  for (const char* way : {"solver.method=march", "solver.method=splitting",
                          "geometry={plugin: geometry_spherical, points: [15, 11, 21], spacing: linear}"}) {
    BOOST_TEST_INFO_SCOPE(way);
    const Solution upright = solve(0, way);
    BOOST_TEST(upright.luminosity.front() > 1.2 * upright.luminosity[upright.luminosity.size() / 2]);
    check_same(solve(1.9, way), upright, 0.005);
  }
}

BOOST_AUTO_TEST_CASE(threads_and_instruction_sets_agree) {
  const Cloud cloud(8, 0.1, lopsided_depth, lopsided_temperature);
  for (const Overrides& way : every_way) {
    BOOST_TEST_INFO_SCOPE(way.front());
    const Overrides small = way + Overrides{"solver.directions=12", "wavelengths={min: 5800 A, max: 6100 A, count: 3}"};
    omp_set_num_threads(1);
    const Solution expected = cloud.run(small).solution;
    omp_set_num_threads(3);
    check_same(cloud.run(small).solution, expected, 1e-5);
    check_same(cloud.run(small + Overrides{"solver.instructions=avx2"}).solution, expected, 1e-5);
    check_same(cloud.run(small + Overrides{"solver.instructions=scalar"}).solution, expected, 1e-5);
  }
}

BOOST_AUTO_TEST_CASE(results_do_not_depend_on_the_requested_range) {
  const Cloud cloud(10, 0.1, lopsided_depth, lopsided_temperature);
  for (const Overrides& way : every_way) {
    BOOST_TEST_INFO_SCOPE(way.front());
    const Run whole = cloud.run(way + Overrides{"wavelengths={min: 1500 A, max: 24000 A, count: 81}"});
    const Run coarse = cloud.run(way + Overrides{"wavelengths={min: 3000 A, max: 12000 A, count: 3}"});
    const Run cut = cloud.run(way + Overrides{"wavelengths={min: 6000 A, max: 6001 A, count: 2}"});
    for (const auto& [part, index, index_in_whole] :
         {std::tuple{&coarse, 0, 20}, {&coarse, 1, 40}, {&coarse, 2, 60}, {&cut, 0, 40}}) {
      BOOST_TEST(part->luminosity(0, index) == whole.luminosity(0, index_in_whole), tolerance(2e-4));
      BOOST_TEST(part->mean_intensity(0, index) == whole.mean_intensity(0, index_in_whole), tolerance(2e-4));
    }
  }
}

BOOST_AUTO_TEST_CASE(spherical_grids_are_of_second_order_in_space) {
  const double order = order_of_convergence(
      on_shells(9, "linear") + Overrides{"opacity.0.exponent=7", "opacity.0.epsilon=0.05", "solver.tolerance=1e-5",
                                         "wavelengths={min: 5000 A, max: 5100 A, count: 2}"},
      {"geometry.points=[9, 1, 1]", "geometry.points=[17, 1, 1]", "geometry.points=[33, 1, 1]"});
  BOOST_TEST(order > 1.8);
}

BOOST_AUTO_TEST_CASE(cartesian_grids_are_of_second_order_in_space) {
  for (const Overrides& way : {Overrides{"solver.method=march"}, {"solver.method=splitting", "opacity.0.epsilon=1"}}) {
    std::vector<std::vector<double>> results;
    for (const std::size_t cells : {8, 16, 32}) {
      const Run run =
          Cloud(cells, 0.1, lopsided_depth, lopsided_temperature)
              .run(way + Overrides{"solver.directions=12", "wavelengths={min: 5000 A, max: 5100 A, count: 2}"});
      results.push_back({run.luminosity(0, 0), run.luminosity(1, 0), run.mean_intensity(0, 0)});
    }
    BOOST_TEST_INFO(way.front());
    BOOST_TEST(order_of_convergence(results) > 1.8);
  }
}

BOOST_AUTO_TEST_CASE(the_exact_shift_is_of_second_order_in_wavelength_and_upwind_of_first) {
  const auto order = [](const std::string& scheme, int widest_step) {
    std::vector<std::string> steps;
    for (const int parts : {1, 2, 4}) {
      steps.push_back("solver.wavelength_step=" + std::to_string(widest_step / parts) + " km/s");
    }
    return order_of_convergence(
        on_shells(9, "linear") +
            Overrides{"solver.wavelength_scheme=" + scheme, "wavelengths={min: 4600 A, max: 5300 A, count: 9}",
                      "probes=null", "opacity=[{plugin: opacity_grey, tau_max: 0.1}]",
                      "opacity.1={plugin: atom_twolevel, wavelength: 5000 A, doppler_width: 6000 km/s, strength: 50}",
                      "source.temperature=5000 K"},
        steps);
  };
  BOOST_TEST(order("exact", 4000) > 1.8);
  BOOST_TEST(order("upwind", 600) == 1.0, tolerance(0.1));
}

BOOST_AUTO_TEST_CASE(the_march_is_of_second_order_in_wavelength) {
  const Cloud cloud(
      16, 0.1, [](const Vec3& at) { return 5 * lopsided_depth(at); }, lopsided_temperature);
  std::vector<std::vector<double>> spectra;
  for (const std::string step : {"1600", "800", "400"}) {
    spectra.push_back(
        cloud
            .run({"solver.method=march", "opacity.0.epsilon=0.01", "solver.wavelength_step=" + step + " km/s",
                  "wavelengths={min: 5000 A, max: 5100 A, count: 2}"})
            .solution.mean_luminosity);
  }
  BOOST_TEST(order_of_convergence(spectra) > 1.8);
}

// The 3D solver against reference tables, exact laws and the 1D solver.
#include "problems.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

void check_reference(const std::string& name, const Overrides& overrides, double allowed) {
  const Run run = run_reference(name, overrides);
  BOOST_TEST_INFO_SCOPE(name);
  BOOST_TEST(run.solution.converged);
  BOOST_TEST(table_error(run, name) < allowed);
}

void check_against_1d(const Overrides& problem, const Overrides& grid, double allowed) {
  const Solution exact = run_text(envelope, problem).solution;
  const Solution solution = run_text(envelope, problem + grid).solution;
  BOOST_TEST_INFO_SCOPE(problem.front() << " on " << grid.back());
  BOOST_TEST(solution.converged);
  BOOST_TEST(largest_difference(solution.luminosity, exact.luminosity, 0.05) < allowed);
  BOOST_TEST(largest_difference(solution.mean_intensity, exact.mean_intensity, 0.05) < allowed);
}

const Overrides few_angles = {"geometry.points=[65, 3, 5]"};
const Overrides thin_static_shell = Overrides{"model.r_inner=0.99e15 cm", "model.v_outer=0 km/s"};

}  // namespace

BOOST_AUTO_TEST_CASE(the_papers_formal_solution_holds_at_four_speeds) {
  for (const char* name : {"lte-0.03", "lte-0.33", "lte-0.67", "lte-0.87"}) {
    check_reference(name, few_angles, 0.0065);
  }
}

BOOST_AUTO_TEST_CASE(the_papers_lines_match) {
  check_reference("line-1", few_angles, 0.005);
  check_reference("line-0.1", few_angles, 0.008);
}

BOOST_AUTO_TEST_CASE(the_papers_scattering_continua_match) {
  check_reference("scatter-slow", few_angles, 0.01);
  check_reference("scatter-fast", few_angles, 0.003);
}

BOOST_AUTO_TEST_CASE(a_p_cygni_profile_matches) { check_reference("p-cygni", {"geometry.points=[65, 1, 1]"}, 0.002); }

BOOST_AUTO_TEST_CASE(lopsided_ejecta_match) { check_reference("lopsided", {}, 0.017); }

BOOST_AUTO_TEST_CASE(a_core_in_cubic_cells_matches_sedona) {
  check_reference("bulb", {"geometry.cells=36", "observers={sphere: 6}"}, 0.01);
}

BOOST_AUTO_TEST_CASE(a_line_forest_converges_to_the_1d_solver) {
  // With these bins the finer grid's sight lines see each by itself, so only its cells differ from the 1D solver's.
  const std::string supernova = R"(
model: {plugin: model_toy_ia}
geometry: {plugin: geometry_cartesian, cells: 32}
opacity: [{plugin: opacity_lte, resolution: 400 km/s}]
source: {plugin: source_thermal, temperature: model}
solver: {plugin: transfer_affine3d}
wavelengths: {min: 5900 A, max: 6400 A, count: 20}
observers: {sphere: 1}
)";
  const Solution exact = run_text(supernova, {"solver.plugin=transfer_cmf1d"}).solution;
  const auto error = [&](const std::string& cells) {
    return largest_difference(run_text(supernova, {"geometry.cells=" + cells}).solution.luminosity, exact.luminosity);
  };
  const double fine = error("40");
  BOOST_TEST(fine < 0.045);
  BOOST_TEST(fine < error("20") / 3);
}

BOOST_AUTO_TEST_CASE(a_continuum_obeys_the_root_epsilon_law) {
  for (const std::string epsilon : {"1e-1", "1e-2", "1e-4", "1e-6"}) {
    const Run run = run_text(
        envelope, on_shells(65) + thin_static_shell +
                      Overrides{"opacity.0.tau_min=1e-4", "opacity.0.tau_max=1e4", "opacity.0.epsilon=" + epsilon,
                                "wavelengths={min: 5000 A, max: 5100 A, count: 2}"});
    const double share = std::stod(epsilon);
    const double source = share + (1 - share) * run.mean_intensity(0, 0) / planck(run.request.wavelengths[0], 1e4);
    BOOST_TEST(run.solution.converged);
    BOOST_TEST(source == std::sqrt(share), tolerance(0.012));
  }
}

BOOST_AUTO_TEST_CASE(a_line_obeys_the_root_epsilon_law) {
  for (const int digits : {1, 2, 4, 6}) {
    // The line's depth runs from 0.01 to a hundred thermalisation lengths.
    const auto power = [](int exponent) { return "1e" + std::to_string(exponent); };
    const std::string line =
        "wavelength: 5000 A, doppler_width: 60 km/s, strength: " + power(5 + digits) + ", epsilon: " + power(-digits);
    const Run run =
        run_text(envelope, on_shells(65) + thin_static_shell +
                               Overrides{with_lines("tau_max: 1e-3, tau_min: " + power(-7 - digits), {line}),
                                         "wavelengths={min: 4994.5 A, max: 5005.5 A, count: 56}"});
    const double share = std::pow(10, -digits);
    BOOST_TEST(run.solution.converged);
    BOOST_TEST(share + (1 - share) * mean_over_profile(run, 0, 60 * cgs::kilometre) == std::sqrt(share),
               tolerance(0.008));
  }
}

BOOST_AUTO_TEST_CASE(it_matches_straight_rays_at_rest_and_at_095_c) {
  for (const std::string speed : {"0", "0.95"}) {
    const Run run =
        run_text(envelope, on_shells(49, "linear") +
                               Overrides{"model.v_outer=" + speed + " c", "opacity.0.epsilon=1",
                                         "source={plugin: source_thermal, temperature: grey, t_eff: 8000 K}",
                                         "probes=[[1, 0, 0], [0, 0.97, 0], [0, 0, 0.6]]"});
    BOOST_TEST_INFO_SCOPE(speed << " c");
    BOOST_TEST(StraightRays{std::stod(speed)}.largest_error(run) < 0.001);
  }
}

BOOST_AUTO_TEST_CASE(scattering_matches_the_1d_solver_from_rest_to_095_c) {
  for (const std::string speed : {"0", "0.95"}) {
    check_against_1d({"model.v_outer=" + speed + " c", "opacity.0.epsilon=0.05",
                      "solver={plugin: transfer_cmf1d, wavelength_step: 4000 km/s}"},
                     on_shells(33, "linear") + Overrides{"solver.wavelength_step=auto"}, 0.0025);
  }
}

BOOST_AUTO_TEST_CASE(cubic_cells_match_the_1d_solver_from_rest_to_095_c) {
  const Overrides problem = {"opacity.0.epsilon=0.05", "probes=[[0.5, 0.3, 0.4]]",
                             "wavelengths={min: 3000 A, max: 9000 A, count: 4}"};
  check_against_1d(Overrides{"model.v_outer=0 c"} + problem, on_cubes(28, "auto"), 0.011);
  check_against_1d(Overrides{"model.v_outer=0.5 c"} + problem, on_cubes(28, "march"), 0.007);
  check_against_1d(Overrides{"model.v_outer=0.95 c"} + problem + Overrides{"opacity.0.epsilon=1"}, on_cubes(28, "auto"),
                   0.02);
}

BOOST_AUTO_TEST_CASE(overlapping_and_separate_lines_match_the_1d_solver) {
  check_against_1d({with_lines("tau_max: 1, exponent: 3",
                               {"wavelength: 5000 A, doppler_width: 2000 km/s, strength: 50, epsilon: 0",
                                "wavelength: 5040 A, doppler_width: 1500 km/s, strength: 20, epsilon: 0.1",
                                "wavelength: 5700 A, doppler_width: 1500 km/s, strength: 30, epsilon: 0.01"}),
                    around_line},
                   on_shells(41, "linear"), 0.01);
}

BOOST_AUTO_TEST_CASE(a_lopsided_cloud_is_the_same_by_either_method_and_on_either_geometry) {
  const Cloud cloud(20, 0.1, lopsided_depth, lopsided_temperature);
  const Solution marched = cloud.run({"solver.method=march"}).solution;
  for (const char* other :
       {"solver.method=splitting", "geometry={plugin: geometry_spherical, points: [21, 11, 21], spacing: linear}"}) {
    const Solution solution = cloud.run({other}).solution;
    BOOST_TEST_INFO_SCOPE(other);
    BOOST_TEST(largest_difference(solution.luminosity, marched.luminosity) < 0.005);
    BOOST_TEST(largest_difference(solution.mean_intensity, marched.mean_intensity) < 0.011);
  }
}

BOOST_AUTO_TEST_CASE(scattering_conserves_photons) {
  // A tiny core takes back none of its light. Cubic cells need a large one, and the 1D solver says what that takes.
  const Overrides whole_spectrum = {"probes=null", "model.v_outer=0.3 c",
                                    "wavelengths={min: 500 A, max: 30 um, count: 60}"};
  const auto photons = [&](const Overrides& overrides) {
    const Run run = run_text(envelope, whole_spectrum + overrides);
    return photon_rate(run.request.wavelengths, run.solution.mean_luminosity);
  };
  BOOST_TEST(photons(on_cubes(20, "march")) == photons({}), tolerance(0.003));
  BOOST_TEST(photons(on_shells(49, "log_r") + Overrides{"model.r_inner=1e12 cm"}) == photons_from_core(1e12),
             tolerance(0.002));
}

BOOST_AUTO_TEST_CASE(light_stays_positive_and_finite_across_jumps_and_voids) {
  // Walls 1e10 times as opaque as the gas between them, with empty cells and a threefold jump in temperature.
  const auto walls = [](const Vec3& at) {
    const int pattern =
        static_cast<int>(std::floor(5 * at.x) + 2 * std::floor(3 * at.y) + 3 * std::floor(4 * at.z) + 60) % 5;
    return norm(at) > 1 || pattern < 2 ? 0 : (pattern == 2 ? 1e8 : 1e-2);
  };
  const Cloud cloud(12, 0.1, walls, [](const Vec3& at) { return at.x > 0 ? 15000 : 5000; });
  for (const Overrides& way : {Overrides{"solver.method=march", "solver.wavelength_step=1000 km/s"},
                               {"solver.method=splitting"},
                               {cloud_line},
                               {"geometry={plugin: geometry_spherical, points: [13, 7, 13], spacing: linear}"}}) {
    const Run run = cloud.run(way + Overrides{"probes=[[0, 0, 0], [0.5, 0.1, 0.2], [-0.4, 0.3, 0.6], [0.9, 0.9, 0]]"});
    BOOST_TEST_INFO_SCOPE(way.front());
    BOOST_TEST(run.solution.converged);
    for (std::size_t i = 0; i < run.request.wavelengths.size(); ++i) {
      // No gas looks hotter than the hottest approaching at the highest speed, or larger than the cells reach.
      const double hottest = planck(run.request.wavelengths[i], 15000 * std::exp(std::atanh(0.1)));
      constexpr double reach = 1.15 * Cloud::half_side;
      for (std::size_t probe = 0; probe < run.request.probes.size(); ++probe) {
        BOOST_TEST(run.mean_intensity(probe, i) > 0);
        BOOST_TEST(run.mean_intensity(probe, i) < hottest);
      }
      BOOST_TEST(run.luminosity(0, i) > 0);
      BOOST_TEST(run.luminosity(0, i) < 4 * pi * pi * reach * reach * hottest);
    }
  }
}

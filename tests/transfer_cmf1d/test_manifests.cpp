// Whole problems from manifests: reference tables, exact laws and convergence.
#include <boost/test/unit_test.hpp>

#include "support/envelope.hpp"

using namespace affray;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

const std::string in_1d = "solver.plugin=transfer_cmf1d";

}  // namespace

BOOST_AUTO_TEST_CASE(reference_cases_agree_to_a_thousandth) {
  for (const char* name : {"lte-0.03", "lte-0.33", "lte-0.67", "lte-0.87", "line-1", "line-0.1", "scatter-slow",
                           "scatter-fast", "p-cygni", "bulb"}) {
    BOOST_TEST_CONTEXT(name) {
      const Run run = run_reference(name, {in_1d});
      BOOST_TEST(run.solution.converged);
      BOOST_TEST(run.gas.grid.size() <= 257);
      BOOST_TEST(table_error(run, name) < 0.001);
    }
  }
}

BOOST_AUTO_TEST_CASE(toy06_resembles_supernu, *needs_data()) {
  Prepared problem(reference_manifest("toy06-given"), {in_1d});
  const Run run = problem.run();
  const SpectrumScore score = score_spectrum(run, data_path("standart/toy06_20d/spectrum_supernu.txt"));
  BOOST_TEST(score.shape_distance < 0.065);
  BOOST_TEST(std::abs(score.luminosity_ratio - 1) < 0.11);

  // A pass for radiative equilibrium takes its spectrum from the march itself.
  const std::vector<double>& wavelengths = run.request.wavelengths;
  const Solution pass = problem.solver().solve(problem.medium(), {.wavelengths = wavelengths, .radiation_field = true});
  BOOST_TEST(photon_rate(wavelengths, pass.mean_luminosity) == photon_rate(wavelengths, run.solution.mean_luminosity),
             tolerance(2e-4));
}

BOOST_AUTO_TEST_CASE(a_continuum_obeys_the_root_epsilon_law) {
  for (const std::string epsilon : {"1e-1", "1e-2", "1e-4", "1e-6"}) {
    const Run run =
        run_text(envelope, {"model.r_inner=0.99e15 cm", "model.v_outer=0 km/s", "opacity.0.tau_max=1e5",
                            "opacity.0.epsilon=" + epsilon, "wavelengths={min: 5000 A, max: 5100 A, count: 4}"});
    const double share = std::stod(epsilon);
    const double source = share + (1 - share) * run.mean_intensity(0, 3) / planck(run.request.wavelengths[3], 1e4);
    BOOST_TEST(source == std::sqrt(share), tolerance(0.001));
  }
}

BOOST_AUTO_TEST_CASE(a_line_obeys_the_root_epsilon_law) {
  for (const std::string epsilon : {"1e-1", "1e-2", "1e-4", "1e-6"}) {
    const Run run = run_text(
        envelope, {"model.r_inner=0.99e15 cm", "model.v_outer=0 km/s", "solver.points=40",
                   with_lines("tau_max: 1e-3",
                              {"wavelength: 5000 A, doppler_width: 60 km/s, strength: 1e12, epsilon: " + epsilon}),
                   "wavelengths={min: 4994.5 A, max: 5005.5 A, count: 56}"});
    const double share = std::stod(epsilon);
    BOOST_TEST(run.solution.converged);
    BOOST_TEST(share + (1 - share) * mean_over_profile(run, 0, 60 * cgs::kilometre) == std::sqrt(share),
               tolerance(0.0015));
  }
}

BOOST_AUTO_TEST_CASE(it_matches_straight_rays_at_rest_and_at_095_c) {
  for (const std::string speed : {"0", "0.95"}) {
    const Run run = run_text(envelope, {"model.v_outer=" + speed + " c", "opacity.0.epsilon=1",
                                        "source={plugin: source_thermal, temperature: grey, t_eff: 8000 K}",
                                        "probes=[[1, 0, 0], [0, 0.97, 0], [0, 0, 0.6]]"});
    BOOST_TEST(StraightRays{std::stod(speed)}.largest_error(run) < 0.001);
  }
}

BOOST_AUTO_TEST_CASE(scattering_conserves_photons) {
  // So small a core takes back next to nothing of what it emits.
  const double emitted = photons_from_core(1e11);
  const std::string lines =
      with_lines("tau_max: 3", {"wavelength: 5000 A, doppler_width: 3000 km/s, strength: 100, epsilon: 0",
                                "wavelength: 5050 A, doppler_width: 2000 km/s, strength: 30, epsilon: 0"});
  for (const Overrides& flow :
       {Overrides{"model.v_outer=0 c"}, {"model.v_outer=0.3 c", lines}, {"model.v_outer=0.95 c"}}) {
    Overrides overrides{"model.r_inner=1e11 cm", "probes=null", "solver.points=100", "solver.wavelength_step=3000 km/s",
                        "wavelengths={min: 150 A, max: 100 um, count: 200}"};
    overrides.insert(overrides.end(), flow.begin(), flow.end());
    const Run run = run_text(envelope, overrides);
    BOOST_TEST_INFO(flow.front());
    BOOST_TEST(photon_rate(run.request.wavelengths, run.solution.mean_luminosity) == emitted, tolerance(0.001));
  }
}

BOOST_AUTO_TEST_CASE(it_is_of_second_order_in_space) {
  const double order = order_of_convergence({"model.v_outer=0 c", "opacity.0.exponent=3", "opacity.0.epsilon=0.05"},
                                            {"solver={plugin: transfer_cmf1d, points: 34, directions: 200}",
                                             "solver={plugin: transfer_cmf1d, points: 66, directions: 400}",
                                             "solver={plugin: transfer_cmf1d, points: 130, directions: 800}"});
  BOOST_TEST(order > 1.8);
}

BOOST_AUTO_TEST_CASE(it_is_of_second_order_in_wavelength) {
  const double order = order_of_convergence(
      {"opacity.0.tau_max=30", "solver.points=30"},
      {"solver.wavelength_step=8000 km/s", "solver.wavelength_step=4000 km/s", "solver.wavelength_step=2000 km/s"});
  BOOST_TEST(order > 1.8);
}

BOOST_AUTO_TEST_CASE(results_do_not_depend_on_the_requested_range) {
  const Run whole = run_text(envelope, {p_cygni_line, "solver.points=40", around_line});
  // The second range lies wholly to the red of the line, in the light that it scatters there.
  for (const auto& [range, first] : {std::pair{"wavelengths={min: 4000 A, max: 5000 A, count: 2}", 0},
                                     {"wavelengths={min: 5590.1699437495 A, max: 6250 A, count: 2}", 24}}) {
    const Run part = run_text(envelope, {p_cygni_line, "solver.points=40", range});
    BOOST_TEST(part.luminosity(0, 0) == whole.luminosity(0, first), tolerance(1e-6));
    BOOST_TEST(part.mean_intensity(0, 1) == whole.mean_intensity(0, first == 0 ? 16 : 32), tolerance(1e-6));
  }
}

BOOST_AUTO_TEST_CASE(two_halves_of_a_line_act_as_the_whole) {
  const std::string half = "wavelength: 5000 A, doppler_width: 500 km/s, strength: 150, epsilon: 0";
  const Run whole = run_text(envelope, {p_cygni_line, "solver.points=60", around_line});
  const Run halves =
      run_text(envelope, {with_lines("tau_max: 1, exponent: 5", {half, half}), "solver.points=60", around_line});
  BOOST_TEST(largest_difference(halves.solution.mean_luminosity, whole.solution.mean_luminosity) < 0.002);
}

BOOST_AUTO_TEST_CASE(distant_lines_act_as_each_does_alone) {
  const std::string blue = "wavelength: 3000 A, doppler_width: 500 km/s, strength: 300, epsilon: 0.1";
  const std::string red = "wavelength: 7000 A, doppler_width: 900 km/s, strength: 100, epsilon: 0";
  const auto light = [](const std::vector<std::string>& lines, const std::string& range) {
    return run_text(envelope, {with_lines("tau_max: 1, exponent: 5", lines), "solver.points=60", "probes=null", range})
        .solution.mean_luminosity;
  };
  for (const auto& [line, range] : {std::pair{blue, "wavelengths={min: 2700 A, max: 3400 A, count: 12}"},
                                    {red, "wavelengths={min: 6300 A, max: 7900 A, count: 12}"}}) {
    const std::vector<double> alone = light({line}, range);
    BOOST_TEST(largest_difference(light({red, blue}, range), alone) < 0.002);
    BOOST_TEST(largest_difference(light({}, range), alone) > 0.1);
  }
}

BOOST_AUTO_TEST_CASE(the_error_estimate_is_honest) {
  const auto solve = [](const std::string& limit) {
    return run_text(envelope, {p_cygni_line, "opacity.1.strength=1e5", "solver.points=40", around_line, limit})
        .solution;
  };
  const Solution exact = solve("solver.tolerance=1e-9");
  const Solution rough = solve("solver.tolerance=1e-2");
  BOOST_TEST(exact.converged);
  BOOST_TEST(exact.error_history.size() <= 25);
  BOOST_TEST(largest_difference(rough.mean_intensity, exact.mean_intensity) < rough.error_history.back());
  const Solution stopped = solve("solver.max_iterations=2");
  BOOST_TEST(!stopped.converged);
  BOOST_TEST(stopped.error_history.size() == 2);
}

BOOST_AUTO_TEST_CASE(a_lopsided_model_is_refused_unless_averaged) {
  AFFRAY_CHECK_REFUSED(Prepared(reference_manifest("lopsided"), {in_1d}), "not spherical", "average: true");
  const Run run = run_reference("lopsided", {in_1d, "solver.average=true", "solver.points=40"});
  BOOST_TEST(run.gas.grid.size() == 40);
  BOOST_TEST(run.luminosity(0, 5) > 0);
  BOOST_TEST(run.luminosity(0, 5) == run.luminosity(1, 5));
}

BOOST_AUTO_TEST_CASE(a_probe_faster_than_light_is_refused) {
  AFFRAY_CHECK_REFUSED(Prepared(envelope, {"probes=[[11, 0, 0]]"}), "probes");
}

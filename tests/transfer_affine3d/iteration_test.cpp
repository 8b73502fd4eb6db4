// Operator splitting: its approximate operator, its convergence and its keys.
#include <numeric>

#include "problems.hpp"
#include "splitting/discretisation.hpp"
#include "splitting/lambda_operator.hpp"
#include "splitting/spectral_gas.hpp"

using namespace affray;
using namespace affray::affine;
using namespace affray::test;

namespace {

/// Compares Λ* with formal solutions in which one node alone emits the line, for each of that node's neighbours.
/// The differences are relative to the node's response to itself.
std::array<double, neighbourhood> response_errors(Prepared& problem, const std::array<std::size_t, 3>& emitter) {
  Medium& medium = problem.medium();
  const Grid& grid = medium.gas().grid;
  const RedistributedLine& line = medium.lines().front();
  const WavelengthBins bins{std::log(line.wavelength) - 16 * line.width, line.width / 2, 64};
  const Discretisation rules(medium, bins.step, {}, {});
  const SpectralGas spectral(medium, bins, rules.scattering.unit, {&line});
  const BinnedLine& binned = spectral.lines.front();
  const Table extinction = spectral.extinction(binned.span);
  LambdaOperator lambda(medium, rules.rays(medium.gas()), rules.wavelengths, Ranks::alone());
  const Table responses =
      lambda.neighbour_response(extinction, binned.strength, binned.emitting, binned.receiving, false);

  const std::size_t source = grid.node(emitter[0], emitter[1], emitter[2]);
  Table emissivity(grid.size(), binned.span.count);
  std::ranges::transform(binned.emitting, emissivity[source],
                         [&](float share) { return share * binned.strength[source][0]; });
  Table excess = emissivity;
  lambda.apply(extinction, emissivity, {}, excess);
  std::array<double, neighbourhood> errors{};
  for (std::size_t slot = 0; slot < neighbourhood; ++slot) {
    // The emitter lies in this slot of the receiver's neighbourhood.
    const std::size_t receiver =
        grid.node(emitter[0] + 1 - slot / 9, emitter[1] + 1 - slot / 3 % 3, emitter[2] + 1 - slot % 3);
    const double formal = std::inner_product(binned.receiving.begin(), binned.receiving.end(), excess[receiver], 0.0);
    errors[slot] = std::abs((responses[receiver][slot] - formal) / responses[source][own_slot]);
  }
  return errors;
}

const Overrides weakly_absorbing_line = {"geometry.points=[65, 3, 5]", "opacity.1.epsilon=1e-4",
                                         "opacity.1.strength=1e6",     "solver.tolerance=1e-4",
                                         "probes=[[1, 0, 0]]",         "observers={sphere: 1}"};
const Overrides weakly_absorbing_continuum = {"geometry.points=[65, 3, 5]", "opacity.0.epsilon=1e-4",
                                              "solver.tolerance=1e-4",
                                              "wavelengths={min: 5000 A, max: 5100 A, count: 2}", "probes=[[1, 0, 0]]"};

}  // namespace

BOOST_AUTO_TEST_CASE(lambda_star_is_the_response_to_a_unit_source) {
  // At this speed the factors f and f⁻², which the paper omits, are far from one.
  const Cloud cloud(10, 0.4, lopsided_depth, lopsided_temperature);
  const std::string broad_line = "opacity.1.doppler_width=15000 km/s";
  Prepared cubes(cloud.manifest(), {cloud_line, broad_line});
  BOOST_TEST(std::ranges::max(response_errors(cubes, {6, 4, 5})) < 1e-4);
  BOOST_TEST(std::ranges::max(response_errors(cubes, {2, 3, 7})) < 1e-4);
  Prepared shells(cloud.manifest(), {cloud_line, broad_line,
                                     "geometry={plugin: geometry_spherical, points: [11, 9, 17], spacing: linear}"});
  const auto errors = response_errors(shells, {5, 4, 3});
  for (std::size_t slot = 0; slot < neighbourhood; ++slot) {
    // On a spherical grid the node's own shell and column also stand in for the nodes beyond its neighbours.
    const bool stands_in = slot / 9 == 1 || slot % 9 == 4;
    BOOST_TEST(errors[slot] < (stands_in ? 0.08 : 1e-5));
  }
}

BOOST_AUTO_TEST_CASE(the_nonlocal_operator_converges_within_40_iterations) {
  for (const auto& [name, overrides] :
       {std::pair{"line-0.1", weakly_absorbing_line}, {"scatter-slow", weakly_absorbing_continuum}}) {
    const Solution solution = run_reference(name, overrides).solution;
    BOOST_TEST_INFO_SCOPE(name);
    BOOST_TEST(solution.converged);
    BOOST_TEST(solution.error_history.size() <= 40);
  }
}

BOOST_AUTO_TEST_CASE(every_operator_reaches_the_same_answer_and_knows_its_error) {
  const Overrides problem = on_shells(17) + Overrides{"opacity.0.tau_min=0.01",
                                                      "opacity.0.tau_max=10",
                                                      "opacity.0.epsilon=0.01",
                                                      "model.v_outer=0.01 c",
                                                      "wavelengths={min: 5000 A, max: 5100 A, count: 2}",
                                                      "solver.max_iterations=500"};
  const Solution exact = run_text(envelope, problem + Overrides{"solver.tolerance=1e-6"}).solution;
  std::vector<std::size_t> iterations;
  for (const Overrides& keys : {Overrides{"solver.splitting_solver=jacobi"},
                                {"solver.acceleration=none"},
                                {"solver.acceleration=none", "solver.operator=diagonal"},
                                {"solver.acceleration=none", "solver.operator=none"}}) {
    const Solution solution = run_text(envelope, problem + keys + Overrides{"solver.tolerance=1e-2"}).solution;
    BOOST_TEST_INFO_SCOPE(keys.back());
    BOOST_TEST(solution.converged);
    // The estimate is of a mean over the gas, and the surface errs a little more.
    BOOST_TEST(largest_difference(solution.luminosity, exact.luminosity) < 1.5 * solution.error_history.back());
    iterations.push_back(solution.error_history.size());
  }
  BOOST_TEST(iterations[1] < iterations[2]);
  BOOST_TEST(iterations[2] < iterations[3]);
}

BOOST_AUTO_TEST_CASE(a_stalled_iteration_is_not_taken_for_a_converged_one) {
  // Plain Λ iteration soon changes very little here, while it is still far from the answer.
  const Solution solution =
      run_reference("scatter-slow",
                    weakly_absorbing_continuum + Overrides{"geometry.points=[17, 3, 5]", "solver.operator=none",
                                                           "solver.acceleration=none", "solver.tolerance=1e-2",
                                                           "solver.max_iterations=60"})
          .solution;
  BOOST_TEST(!solution.converged);
  BOOST_TEST(solution.error_history.size() == 60);
}

BOOST_AUTO_TEST_CASE(keys_that_cannot_apply_are_refused) {
  const Overrides march = on_cubes(8, "march");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, march + Overrides{"solver.operator=diagonal"}), "solver.operator",
                       "contradicts");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, march + Overrides{p_cygni_line}), "solver.method", "redistribution");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, march + Overrides{"model.v_outer=0 c"}), "solver.method", "must move");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, march + Overrides{"solver.directions=7"}), "solver.directions", "even");
  AFFRAY_CHECK_REFUSED(Prepared(envelope, march + Overrides{"probes=[[11, 0, 0]]"}), "probes");
}

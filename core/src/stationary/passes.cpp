#include "stationary/passes.hpp"

#include "affray/polarisation.hpp"
#include "plugin/value_checks.hpp"

namespace affray {
namespace {

Extended<PolarisingSolver> polarising_solver(const Setup& setup) { return {setup.manifest().solver, setup.solver()}; }

Solution solve_polarised(const Setup& setup, Medium& medium, Request request) {
  const Extended<PolarisingSolver> solver = polarising_solver(setup);
  Solution solution = solver.call(&PolarisingSolver::solve_polarised, medium, request);
  request.observers.resize(stokes_rows * request.observers.size());
  require_valid(solution, request, solver.plugin());
  return solution;
}

}  // namespace

Light light_of(const Setup& setup) { return setup.manifest().polarisation ? Light::polarised : Light::unpolarised; }

Cost cost_of_passes(const Setup& setup, const Request& request, std::size_t count, Light light) {
  Cost cost = light == Light::polarised
                  ? polarising_solver(setup).call(&PolarisingSolver::estimate_polarised, setup.medium(), request)
                  : setup.solver().estimate(setup.medium(), request);
  cost.core_seconds *= static_cast<double>(count);
  return cost;
}

Cost cost_per_rank(const Setup& setup, const Cost& alone) {
  if (setup.ranks().count() == 1) {
    return alone;
  }
  Request shared = setup.request();
  shared.ranks = &setup.ranks();
  const Cost whole = cost_of_passes(setup, setup.request());
  const Cost part = cost_of_passes(setup, shared);
  return {alone.bytes * (part.bytes + 1) / (whole.bytes + 1),
          alone.core_seconds * (part.core_seconds + 1e-9) / (whole.core_seconds + 1e-9), alone.saved_bytes};
}

Solution solve_pass(const Setup& setup, Medium& medium, Request request, Checkpoints& checkpoints, Light light) {
  request.ranks = &setup.ranks();
  // A source function that cannot save its sums allows no checkpoint within its passes.
  if (!request.radiation_field || !setup.source().needs_radiation() || setup.source().save()) {
    request.checkpoints = &checkpoints;
  }
  return light == Light::polarised ? solve_polarised(setup, medium, std::move(request))
                                   : setup.solver().solve(medium, request);
}

}  // namespace affray

#include "stationary/shares_stage.hpp"

#include "stage/journal.hpp"
#include "stationary/light_shares.hpp"
#include "stationary/passes.hpp"

namespace affray {

Estimate SharesStage::estimate() {
  const std::size_t passes = LightShares(choice_, setup_.opacities()).passes(setup_.medium());
  return {cost_per_rank(setup_, cost_of_passes(setup_, LightShares::request_for(choice_, setup_.request()), passes))};
}

void SharesStage::run(Journal& journal, Outcome& outcome) {
  std::size_t passes = 0;
  const auto solve = [&](Medium& medium, const Request& request) {
    Solution solution;
    journal.once(
        std::to_string(passes++), [&] { solution = solve_pass(setup_, medium, request, journal); }, solution);
    return solution;
  };
  const Request& request = setup_.request();
  const std::size_t wavelengths = request.wavelengths.size();
  LightShares shares(choice_, setup_.opacities());
  for (LightShare& share : shares.find(setup_.medium(), setup_.depth(), request, solve)) {
    outcome.result.add("shares/mean/" + share.name, "", std::move(share.of_mean), {wavelengths});
    if (!share.absorbed.empty()) {
      outcome.result.add("shares/absorbed/" + share.name, "", std::move(share.absorbed), {wavelengths});
    }
    if (!share.of_observers.empty()) {
      outcome.result.add("shares/observers/" + share.name, "", std::move(share.of_observers),
                         {request.observers.size(), wavelengths});
    }
  }
}

}  // namespace affray

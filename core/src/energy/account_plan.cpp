#include "energy/account_plan.hpp"

#include <algorithm>

#include "affray/error.hpp"
#include "energy/energy_account.hpp"
#include "medium/bolometric.hpp"

namespace affray {
namespace {

bool adds_little(const Cost& with, const Cost& without) {
  constexpr double share = 0.2;
  constexpr Cost unnoticed{.bytes = 60e6, .core_seconds = 2};
  return with.bytes - without.bytes <= std::max(share * without.bytes, unnoticed.bytes) &&
         with.core_seconds - without.core_seconds <= std::max(share * without.core_seconds, unnoticed.core_seconds);
}

/// Whether the range holds about nine tenths of the light.
bool holds_most_light(const std::vector<double>& wavelengths, const Band& emitting) {
  return wavelengths.front() < 2.2 * emitting.min && wavelengths.back() > emitting.max / 3;
}

}  // namespace

AccountPlan plan_account(AccountChoice choice, const Medium& medium, const Request& request,
                         const std::function<Cost(const Request&)>& cost_of) {
  const Gas& gas = medium.gas();
  const std::vector<double> everywhere = BolometricGrid().wavelengths(medium);
  if (choice == AccountChoice::always) {
    return {everywhere, false, cost_of(EnergyAccount::request_for(request, gas, everywhere))};
  }
  const Cost plain = cost_of(request);
  const auto priced = [&](const std::vector<double>& wavelengths, bool own_pass) -> AccountPlan {
    try {
      const Cost cost = cost_of(EnergyAccount::request_for(own_pass ? Request{} : request, gas, wavelengths));
      return {wavelengths, own_pass,
              own_pass
                  ? Cost{std::max(cost.bytes, plain.bytes), cost.core_seconds + plain.core_seconds, plain.saved_bytes}
                  : cost};
    } catch (const InputError&) {
      return {.cost = {HUGE_VAL, HUGE_VAL}};  // the solver refuses what the user did not ask for
    }
  };
  if (choice == AccountChoice::automatic && !holds_most_light(request.wavelengths, emitting_band(gas, medium.core()))) {
    if (AccountPlan plan = priced(everywhere, true); adds_little(plan.cost, plain)) {
      return plan;
    }
  }
  if (choice == AccountChoice::automatic && request.wavelengths.size() > 1) {
    if (AccountPlan plan = priced(resolving(request.wavelengths, medium), false); adds_little(plan.cost, plain)) {
      return plan;
    }
  }
  return {.cost = plain};
}

}  // namespace affray

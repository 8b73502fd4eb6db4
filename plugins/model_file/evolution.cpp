#include "evolution.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

#include "affray/decay.hpp"

namespace affray::model_file {
namespace {

/// The mass fraction by which the rounding in a file may make a decay product negative.
constexpr double rounding = 1e-4;

void run_chain(CellModel& model, const DecayChain& chain, double elapsed, const Place& place) {
  if (model.fraction_of(chain.parent) == nullptr && model.fraction_of(chain.daughter) == nullptr) {
    return;
  }
  for (const Species& member : {chain.parent, chain.daughter, chain.product}) {
    if (model.fraction_of(member) == nullptr) {
      model.composition.push_back({member, std::vector<float>(model.density.size())});
    }
  }
  std::vector<float>& parents = *model.fraction_of(chain.parent);
  std::vector<float>& daughters = *model.fraction_of(chain.daughter);
  std::vector<float>& products = *model.fraction_of(chain.product);
  const DecayChain::Shares shares = chain.after(elapsed);
  for (std::size_t cell = 0; cell < parents.size(); ++cell) {
    const double active = static_cast<double>(parents[cell]) + daughters[cell];
    if (model.density[cell] == 0 || active == 0) {
      continue;
    }
    const double parent = parents[cell] * shares.parent_left;
    const double daughter = parents[cell] * shares.parent_as_daughter + daughters[cell] * shares.daughter_left;
    const double product = products[cell] + (active - parent - daughter);
    if (!(daughter > -rounding && product > -rounding)) {
      throw InputError(place,
                       fmt::format("lies {:.4g} d before the time of the file's composition, and the decay of {} "
                                   "cannot be undone so far: cell {} holds too little {}; choose a later epoch",
                                   -elapsed / cgs::day, species_name(chain.parent), cell + 1,
                                   species_name(daughter > -rounding ? chain.product : chain.daughter)));
    }
    parents[cell] = static_cast<float>(parent);
    daughters[cell] = static_cast<float>(std::max(daughter, 0.0));
    products[cell] = static_cast<float>(std::max(product, 0.0));
  }
}

}  // namespace

void expand_to(CellModel& model, double epoch) {
  const double shrinkage = model.time / epoch;
  for (double& density : model.density) {
    density *= shrinkage * shrinkage * shrinkage;
  }
  for (double& temperature : model.temperature) {
    temperature *= model.states_time ? shrinkage : 1;
  }
  model.time = epoch;
}

void decay(CellModel& model, double elapsed, const Place& place) {
  if (elapsed == 0) {
    return;
  }
  for (const DecayChain& chain : decay_chains) {
    run_chain(model, chain, elapsed, place);
  }
  std::erase_if(model.composition, [](const SpeciesColumn& column) { return std::ranges::max(column.fraction) == 0; });
  std::ranges::sort(model.composition, {}, [](const SpeciesColumn& column) {
    return std::tuple(column.species.atomic_number, column.species.mass_number);
  });
}

}  // namespace affray::model_file

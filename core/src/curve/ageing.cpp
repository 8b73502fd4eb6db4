#include "curve/ageing.hpp"

#include <algorithm>
#include <cmath>

#include "affray/decay.hpp"
#include "grid/parallel_for.hpp"
#include "stage/datasets.hpp"

namespace affray {
namespace {

std::size_t column_of(const std::vector<Species>& species, const Species& wanted) {
  return static_cast<std::size_t>(std::ranges::find(species, wanted) - species.begin());
}

/// The mass fractions of a decay chain.
struct Members {
  double parent;
  double daughter;
  double product;

  double total() const { return parent + daughter + product; }
};

Members decayed(const DecayChain& chain, const Members& before, double elapsed) {
  const DecayChain::Shares shares = chain.after(elapsed);
  const double parent = before.parent * shares.parent_left;
  const double daughter = before.parent * shares.parent_as_daughter + before.daughter * shares.daughter_left;
  return {parent, daughter, std::max(before.total() - parent - daughter, 0.0)};
}

/// At the explosion. Run backwards, the decay would blow up a file's rounding, so no member may exceed the chain's
/// mass.
Members original(const DecayChain& chain, const Members& now, double age) {
  const DecayChain::Shares shares = chain.after(age);
  const double parent = now.parent > 0 ? std::min(now.parent / shares.parent_left, now.total()) : 0;
  const double spare = now.daughter - parent * shares.parent_as_daughter;
  // Of a daughter that is long gone nothing can be told.
  const bool is_known = spare > 0 && shares.daughter_left > 1e-3;
  const double daughter = is_known ? std::min(spare / shares.daughter_left, now.total() - parent) : 0;
  return {parent, daughter, now.total() - parent - daughter};
}

void decay(const std::vector<Species>& species, double from, double to, float* fractions) {
  for (const DecayChain& chain : decay_chains) {
    if (column_of(species, chain.daughter) == species.size()) {
      continue;
    }
    float& parent = fractions[column_of(species, chain.parent)];
    float& daughter = fractions[column_of(species, chain.daughter)];
    float& product = fractions[column_of(species, chain.product)];
    const Members given{parent, daughter, product};
    const Members now =
        to >= from ? decayed(chain, given, to - from) : decayed(chain, original(chain, given, from), to);
    parent = static_cast<float>(now.parent);
    daughter = static_cast<float>(now.daughter);
    product = static_cast<float>(now.product);
  }
}

ModelInfo expanded(ModelInfo model, double time) {
  const double growth = time / model.time;
  model.time = time;
  model.outer_radius *= growth;
  model.gas_radius *= growth;
  model.radial_edges = scaled(model.radial_edges, growth);
  model.nickel56_mass.reset();
  return model;
}

Grid expanded(Grid grid, double growth) {
  for (std::size_t axis = 0; axis < (grid.coordinates == Coordinates::cartesian ? 3U : 1U); ++axis) {
    grid.axes[axis].nodes = scaled(grid.axes[axis].nodes, growth);
    grid.axes[axis].edges = scaled(grid.axes[axis].edges, growth);
  }
  return grid;
}

}  // namespace

Ageing::Ageing(const Gas& mapped) : mapped_(mapped), model_(mapped.model), lorentz_(mapped.grid.size(), 1) {
  const auto lacks = [this](const Species& member) {
    return column_of(model_.species, member) == model_.species.size();
  };
  for (const DecayChain& chain : decay_chains) {
    if (!lacks(chain.parent) || !lacks(chain.daughter)) {
      std::ranges::copy_if(std::array{chain.parent, chain.daughter, chain.product}, std::back_inserter(model_.species),
                           lacks);
    }
  }
  for (std::size_t node = 0; node < lorentz_.size(); ++node) {
    // A node may lie beyond the gas of its cell.
    const double beta = std::min(norm(mapped.grid.position(node)), mapped.model.gas_radius) * mapped.beta_per_radius();
    lorentz_[node] = mapped.filling[node] > 0 ? 1 / std::sqrt(1 - beta * beta) : 1;
  }
}

std::vector<double> Ageing::proper_volumes(const Gas& gas) const {
  std::vector<double> volumes(lorentz_.size());
  std::ranges::transform(gas.volume, lorentz_, volumes.begin(),
                         [](double volume, double gamma) { return volume * std::pow(gamma, 4); });
  return volumes;
}

Gas Ageing::aged(double time, bool is_proper) const {
  const double growth = time / mapped_.model.time;
  const std::size_t nodes = lorentz_.size();
  const std::size_t given = mapped_.model.species.size();
  Gas gas{expanded(model_, time),
          expanded(mapped_.grid, growth),
          scaled(mapped_.volume, std::pow(growth, 3)),
          mapped_.filling,
          mapped_.density,
          mapped_.temperature,
          std::vector<float>(nodes * model_.species.size())};
  for_chunks(nodes, [&](std::size_t first, std::size_t end) {
    for (std::size_t node = first; node < end; ++node) {
      const double gamma = lorentz_[node];
      const double own_growth = is_proper ? gamma * growth : growth;
      gas.density[node] /= std::pow(own_growth, 3);
      gas.temperature[node] /= own_growth;
      float* const fractions = gas.mass_fraction.data() + node * model_.species.size();
      std::copy_n(mapped_.mass_fraction.data() + node * given, given, fractions);
      decay(model_.species, mapped_.model.time / gamma, is_proper ? time : time / gamma, fractions);
    }
  });
  return gas;
}

}  // namespace affray

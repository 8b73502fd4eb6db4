#include "edit/abundance_change.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

namespace affray {
namespace {

/// Of a mass fraction in a float, with a margin.
constexpr double fraction_rounding = 2e-6;

}  // namespace

double AbundanceChange::Target::amount(std::span<const double> all) const {
  return std::accumulate(parts.begin(), parts.end(), 0.0,
                         [&](double sum, std::size_t part) { return sum + all[part]; });
}

void AbundanceChange::Target::scale(std::span<double> all, double factor) const {
  for (const std::size_t part : parts) {
    all[part] *= factor;
  }
}

void AbundanceChange::Target::resize(std::span<double> all, double wanted) const {
  if (const double present = amount(all); present > 0) {
    scale(all, wanted / present);
  } else if (fresh) {
    for (std::size_t member = 0; member < parts.size(); ++member) {
      all[parts[member]] = wanted * (*fresh)[member];
    }
  } else {
    all[parts.front()] = wanted;
  }
}

void AbundanceChange::Target::set(std::span<double> all, double wanted) const {
  if (fresh) {
    // The progeny that is there may have decayed for less long.
    scale(all, 0);
  }
  resize(all, wanted);
}

AbundanceChange::AbundanceChange(const Edit& edit, const ModelInfo& model)
    : place_(edit.place), sets_(edit.action == Edit::Action::set), species_(model.species) {
  for (const NamedSpecies& name : edit.named) {
    if (sets_) {
      bring_in(name.species);
    }
  }
  if (edit.balance) {
    bring_in(edit.balance->species);
  }
  const auto part_of = [this](const Species& species) {
    const auto found = std::ranges::find(species_, species);
    return found == species_.end() ? empty_part() : static_cast<std::size_t>(found - species_.begin());
  };
  for (const DecayChain& chain : decay_chains) {
    chains_.push_back({Progeny(chain, std::isfinite(model.time) ? model.time : 0),
                       {part_of(chain.parent), part_of(chain.daughter), part_of(chain.product)}});
  }
  others_.parts.resize(empty_part());
  std::iota(others_.parts.begin(), others_.parts.end(), 0);
  for (const NamedSpecies& name : edit.named) {
    for (const std::size_t part : targets_.emplace_back(target_of(name)).parts) {
      std::erase(others_.parts, part);
    }
  }
  if (edit.balance) {
    balance_ = target_of(*edit.balance);
  }
}

void AbundanceChange::bring_in(const Species& name) {
  const auto add = [this](const Species& species) {
    if (std::ranges::find(species_, species) == species_.end()) {
      species_.push_back(species);
    }
  };
  if (const auto* chain = std::ranges::find(decay_chains, name, &DecayChain::parent); chain != decay_chains.end()) {
    std::ranges::for_each(std::array{chain->parent, chain->daughter, chain->product}, add);
  } else if (std::ranges::none_of(species_, [&](const Species& species) { return stands_for(name, species); })) {
    add(name);
  }
}

AbundanceChange::Target AbundanceChange::target_of(const NamedSpecies& name) const {
  Target target{name};
  const std::size_t chain = std::ranges::find(decay_chains, name.species, &DecayChain::parent) - decay_chains.begin();
  if (chain == decay_chains.size()) {
    for (std::size_t s = 0; s < species_.size(); ++s) {
      if (stands_for(name.species, species_[s])) {
        target.parts.push_back(s);
      }
    }
  } else if (chains_[chain].members[0] != empty_part() || chains_[chain].members[1] != empty_part()) {
    target.parts = {progeny_part(chain, 0), progeny_part(chain, 1), progeny_part(chain, 2)};
    target.fresh = chains_[chain].progeny.of_unit_mass();
  }
  if (target.parts.empty()) {
    std::string listed;
    for (const Species& species : species_) {
      listed += fmt::format(" {}", species_name(species));
    }
    throw InputError(name.place,
                     fmt::format("the model has no {} to scale, though 'set' can add it; its species are:{:.300}",
                                 species_name(name.species), listed.empty() ? " none" : listed));
  }
  return target;
}

void AbundanceChange::apply(std::span<float> fractions, double speed, std::vector<double>& parts) const {
  parts.assign(empty_part() + 1, 0);
  std::ranges::copy(fractions, parts.begin());
  for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
    const auto& [progeny, members] = chains_[chain];
    const ChainFractions own = progeny.within({parts[members[0]], parts[members[1]], parts[members[2]]});
    for (std::size_t member = 0; member < members.size(); ++member) {
      parts[members[member]] -= own[member];
      parts[progeny_part(chain, member)] = own[member];
    }
  }
  change(parts, speed);
  for (std::size_t chain = 0; chain < chains_.size(); ++chain) {
    for (std::size_t member = 0; member < 3; ++member) {
      parts[chains_[chain].members[member]] += parts[progeny_part(chain, member)];
    }
  }
  std::copy_n(parts.begin(), fractions.size(), fractions.begin());
}

void AbundanceChange::change(std::span<double> parts, double speed) const {
  double before = 0;
  double after = 0;
  for (const Target& target : targets_) {
    before += target.amount(parts);
    sets_ ? target.set(parts, target.name.value) : target.scale(parts, target.name.value);
    after += target.amount(parts);
  }
  if (after > std::max(before, 1.0) + fraction_rounding) {
    refuse(speed,
           fmt::format("the mass fraction of what is scaled would be {:.4g}, which is above one; choose a smaller "
                       "factor, or a range with v_min and v_max",
                       after));
  }
  if (balance_) {
    const double left = balance_->amount(parts) + before - after;
    if (left < -fraction_rounding) {
      refuse(speed,
             fmt::format("the balance would have to give a mass fraction of {:.4g}, but there is only {:.4g} of {}",
                         after - before, balance_->amount(parts), species_name(balance_->name.species)));
    }
    balance_->resize(parts, std::max(left, 0.0));
    return;
  }
  const double others = others_.amount(parts);
  // Fractions that are set to a sum of one leave no room, even where the model's own exceed it.
  const double room = sets_ && after > 1 - fraction_rounding ? 0 : std::max(others + before - after, 0.0);
  if (others > fraction_rounding) {
    others_.scale(parts, room / others);
  } else if (room > 1e-3) {
    refuse(speed, fmt::format("the gas holds nothing else to fill the mass fraction of {:.4g} that is freed; name a "
                              "species for that, as in 'balance: Si', or a range with v_min and v_max",
                              room));
  }
}

void AbundanceChange::refuse(double speed, const std::string& cause) const {
  throw InputError(place_, fmt::format("at {:.6g} km/s, {}", speed / cgs::kilometre, cause));
}

}  // namespace affray

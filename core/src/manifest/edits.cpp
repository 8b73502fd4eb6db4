#include "manifest/edits.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/decay.hpp"
#include "log/wording.hpp"

namespace affray {
namespace {

/// In the order of Edit::Action.
std::vector<std::string> action_keys() {
  return {"scale_velocity", "scale_mass", "scale_density", "set", "scale", "mix"};
}

double read_edit_number(YamlNode& node, const Parameter& parameter, SectionReader& reader) {
  return std::get<double>(reader.read_value(node, parameter));
}

NamedSpecies read_species(const std::string& name, const Place& place, const std::vector<NamedSpecies>& earlier) {
  const std::optional<Species> species = parse_species(name);
  if (!species) {
    throw InputError(place, fmt::format("'{:.80}' is no element or isotope; write them as in Si, Ni56 or Ni58", name));
  }
  for (const DecayChain& chain : decay_chains) {
    if (*species == chain.daughter) {
      throw InputError(place, fmt::format("{} comes from the decay of {}, and follows it; name that instead",
                                          species_name(chain.daughter), species_name(chain.parent)));
    }
  }
  for (const NamedSpecies& other : earlier) {
    if (stands_for(*species, other.species) || stands_for(other.species, *species)) {
      throw InputError(place, fmt::format("this edit already names {}, which overlaps {}; an element includes its "
                                          "stable isotopes",
                                          species_name(other.species), species_name(*species)));
    }
  }
  return {*species, place};
}

std::vector<NamedSpecies> read_abundances(YamlNode& section, bool are_fractions, SectionReader& reader) {
  if (section.kind != YamlNode::Kind::map || section.children.empty()) {
    throw InputError(section.place, fmt::format("expected species with {}, such as {{Si: 0.5}}, but found {}",
                                                are_fractions ? "mass fractions" : "factors", section.describe()));
  }
  const Parameter range = Parameter::number("", Dimension::none, "").at_least(0).at_most(are_fractions ? 1 : 1e30);
  std::vector<NamedSpecies> named;
  double sum = 0;
  for (YamlNode& entry : section.children) {
    named.push_back(read_species(entry.name, entry.place, named));
    sum += named.back().value = read_edit_number(entry, range, reader);
  }
  if (are_fractions && sum > 1 + 1e-6) {
    throw InputError(section.place, fmt::format("these mass fractions sum to {:.7g}, which is above one", sum));
  }
  return named;
}

YamlNode& choose_action(YamlNode& item, Edit& edit) {
  const std::vector<std::string> actions = action_keys();
  std::vector<std::string> keys = actions;
  keys.insert(keys.end(), {"v_min", "v_max", "balance"});
  item.expect_keys(keys);
  YamlNode* chosen = nullptr;
  for (std::size_t action = 0; action < actions.size(); ++action) {
    if (YamlNode* node = item.find(actions[action])) {
      if (chosen != nullptr) {
        throw InputError(node->place, fmt::format("an edit does one thing, and this one has '{}' too; make them two "
                                                  "items of the list, in the order that you want",
                                                  chosen->name));
      }
      chosen = node;
      edit.action = static_cast<Edit::Action>(action);
      edit.place = node->place;
    }
  }
  if (chosen == nullptr) {
    throw InputError(item.place, "this edit does nothing; give one of " + enumerate(actions));
  }
  return *chosen;
}

void read_velocity_range(YamlNode& item, SectionReader& reader, Edit& edit) {
  const auto read = [&](const char* key) -> std::optional<double> {
    YamlNode* node = item.find(key);
    if (node == nullptr) {
      return std::nullopt;
    }
    if (edit.action == Edit::Action::scale_velocity) {
      throw InputError(node->place, "scale_velocity acts on the whole model, or the flow would not be homologous");
    }
    if (edit.action == Edit::Action::scale_mass) {
      throw InputError(node->place, "scale_mass acts on the whole model; for a range, use scale_density");
    }
    return read_edit_number(*node, Parameter::number(key, Dimension::velocity, "").at_least(0), reader);
  };
  edit.v_min = read("v_min");
  edit.v_max = read("v_max");
  if (edit.v_max && *edit.v_max <= edit.v_min.value_or(0)) {
    throw InputError(item.find("v_max")->place, fmt::format("the range is empty, since this is not above {:.9g} km/s",
                                                            edit.v_min.value_or(0) / cgs::kilometre));
  }
}

Edit read_edit(YamlNode& item, SectionReader& reader) {
  Edit edit;
  YamlNode& action = choose_action(item, edit);
  Parameter range = Parameter::number(action.name, Dimension::none, "");
  if (edit.action == Edit::Action::set || edit.action == Edit::Action::scale) {
    edit.named = read_abundances(action, edit.action == Edit::Action::set, reader);
  } else if (edit.action == Edit::Action::mix) {
    edit.value = read_edit_number(action, range.at_least(0).at_most(1), reader);
  } else {
    const double most = edit.action == Edit::Action::scale_velocity ? 1e3 : 1e30;
    edit.value = read_edit_number(action, range.at_least(1 / most).at_most(most), reader);
  }
  if (YamlNode* balance = item.find("balance")) {
    if (edit.named.empty()) {
      throw InputError(balance->place, "this goes with 'set' or 'scale' alone");
    }
    edit.balance = read_species(std::get<std::string>(reader.read_value(*balance, Parameter::text("balance", ""))),
                                balance->place, edit.named);
  }
  read_velocity_range(item, reader, edit);
  return edit;
}

}  // namespace

bool stands_for(const Species& name, const Species& species) {
  const auto decays = [&](const DecayChain& chain) { return species == chain.parent || species == chain.daughter; };
  return name == species || (name == Species{species.atomic_number, 0} && std::ranges::none_of(decay_chains, decays));
}

std::vector<Edit> read_edits(YamlNode& section, SectionReader& reader) {
  // Each edit wraps the model before it, and is integrated through all of them.
  constexpr std::size_t most_edits = 200;
  if (section.kind != YamlNode::Kind::list || section.children.size() > most_edits) {
    throw InputError(section.place,
                     fmt::format("expected a list of at most {} edits, such as [{{scale_velocity: 0.9}}], but found {}",
                                 most_edits, section.describe()));
  }
  std::vector<Edit> edits;
  edits.reserve(section.children.size());
  for (YamlNode& item : section.children) {
    edits.push_back(read_edit(item, reader));
  }
  return edits;
}

}  // namespace affray

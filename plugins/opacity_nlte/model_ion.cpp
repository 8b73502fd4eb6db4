#include "model_ion.hpp"

#include <algorithm>
#include <array>
#include <functional>
#include <numbers>

#include "continuum.hpp"
#include "level_graph.hpp"

namespace affray::nlte {
namespace {

constexpr double kelvin_per_wavenumber = cgs::second_radiation_constant;
constexpr std::size_t first_tier_size = 128;
constexpr std::size_t tier_growth = 3;
constexpr double ranking_temperature = 12000;

double strength_of(const lte::Line& line) {
  return sobolev_constant * std::exp(std::numbers::ln10 * line.log_gf) * line.wavelength;
}

/// The energy whose Boltzmann factor says how much a line matters. In the far ultraviolet it is not the lower level
/// but the light that is scarce.
double limiting_energy(const lte::Line& line) {
  constexpr double far_ultraviolet = 60000;
  return std::max<double>(line.lower_energy, upper_energy(line) - far_ultraviolet);
}

/// Adds a line to a few levels whose Boltzmann sum bounds the lines' strengths.
void add_to_bound(std::vector<lte::Level>& bound, const lte::Line& line, double strength) {
  constexpr double spacing = 3000;
  const auto step = static_cast<std::size_t>(std::min(limiting_energy(line) / spacing, 300.0));
  bound.resize(std::max(bound.size(), step + 1));
  bound[step] = {static_cast<double>(step) * spacing, bound[step].weight + strength};
}

}  // namespace

ModelIon::ModelIon(lte::Ion ion, const Design& design, const TabulatedIon& tabulated)
    : group_width_(kelvin_per_wavenumber * design.group_width),
      has_continuum_(design.tooth_spacing && !ion.lines.empty()) {
  if (has_continuum_) {
    std::erase_if(ion.levels, [&](const lte::Level& level) { return level.energy >= ion.ionisation_energy; });
    std::erase_if(ion.lines, [&](const lte::Line& line) { return upper_energy(line) >= ion.ionisation_energy; });
  }
  if (ion.lines.empty()) {
    has_continuum_ = false;
    return;
  }
  const LevelGraph graph(ion, design.one_electron);
  const std::vector<std::int32_t> group_of = form_groups(graph, design.group_width);
  if (has_continuum_) {
    groups_.push_back({kelvin_per_wavenumber * ion.ionisation_energy, 0, 1});
    sums_.add_set({});
  }
  const GroupFinder find = [&](double energy) -> std::optional<std::int32_t> {
    if (std::isinf(energy)) {
      return has_continuum_ ? std::optional(static_cast<std::int32_t>(groups_.size() - 1)) : std::nullopt;
    }
    // In 1/cm. A table may give a term where the list has its levels.
    constexpr double same_term = 300;
    const std::int32_t level = graph.nearest(energy);
    return std::abs(graph.levels[level].energy - energy) < same_term ? std::optional(group_of[level]) : std::nullopt;
  };
  form_tiers(ion, graph, group_of);
  if (has_continuum_) {
    add_continuum_tier(ion.ionisation_energy, design, tabulated, graph, group_of);
  }
  adopt_collisions(tabulated, find);
  lines_.pad();
}

void ModelIon::add_line(std::int32_t pair, double lower_energy, double wavenumber, double strength) {
  const Pair groups = pairs_[pair];
  lines_.log_wavelength.push_back(-std::log(wavenumber));
  lines_.strength.push_back(static_cast<float>(strength));
  lines_.photon_energy.push_back(static_cast<float>(kelvin_per_wavenumber * wavenumber));
  lines_.lower_height.push_back(kelvin_per_wavenumber * lower_energy - groups_[groups.lower].energy);
  lines_.upper_height.push_back(kelvin_per_wavenumber * (lower_energy + wavenumber) - groups_[groups.upper].energy);
  lines_.lower_group.push_back(groups.lower);
  lines_.upper_group.push_back(groups.upper);
  lines_.pair.push_back(pair);
}

void ModelIon::add_continuum_tier(double limit, const Design& design, const TabulatedIon& tabulated,
                                  const LevelGraph& graph, std::span<const std::int32_t> group_of) {
  constexpr double same_level = 50;
  const auto continuum = static_cast<std::int32_t>(groups_.size() - 1);
  const auto first_pair = static_cast<std::int32_t>(pairs_.size());
  for (std::int32_t group = 0; group < continuum; ++group) {
    pairs_.push_back({group, continuum});
  }
  // Each level has a comb of its own, since recombination falls steeply within a group of high shells.
  std::vector<std::pair<Tooth, std::size_t>> teeth;
  for (std::size_t index = 0; index < graph.levels.size(); ++index) {
    const LevelGraph::Vertex& level = graph.levels[index];
    std::vector<TabulatedIon::CrossSection> own;
    std::ranges::copy_if(tabulated.cross_sections, std::back_inserter(own),
                         [&](const auto& each) { return std::abs(each.energy - level.energy) < same_level; });
    for (const Tooth tooth :
         comb_of(limit - level.energy, level.weight, design.charge, own, design.tooth_spacing.value_or(0))) {
      teeth.emplace_back(tooth, index);
    }
  }
  std::erase_if(teeth, [](const auto& each) { return each.first.strength == 0; });
  std::ranges::stable_sort(teeth, std::greater(), [](const auto& each) { return each.first.wavenumber; });
  for (const auto& [tooth, index] : teeth) {
    add_line(first_pair + group_of[index], graph.levels[index].energy, tooth.wavenumber, tooth.strength);
  }
  tiers_.push_back({{tiers_.back().lines.end, lines_.pair.size()}, pairs_.size()});
  sums_.add_set({});
}

void ModelIon::adopt_collisions(const TabulatedIon& tabulated, const GroupFinder& find) {
  std::vector<bool> is_tabulated(groups_.size() * groups_.size());
  for (const TabulatedIon::Collision& collision : tabulated.collisions) {
    const auto lower = find(collision.lower);
    const auto upper = find(collision.upper);
    if (lower && upper && lower != upper) {
      const double energy = std::isinf(collision.upper) ? 0 : kelvin_per_wavenumber * collision.upper;
      collisions_.push_back(
          {{*lower, *upper}, std::max({energy, groups_[*lower].energy, groups_[*upper].energy}), collision.strengths});
      is_tabulated[*lower * groups_.size() + *upper] = is_tabulated[*upper * groups_.size() + *lower] = true;
    }
  }
  collision_temperatures_ = tabulated.temperatures;
  lines_.colliding_strength = lines_.strength;
  for (std::size_t line = 0; line < lines_.pair.size(); ++line) {
    if (is_tabulated[lines_.lower_group[line] * groups_.size() + lines_.upper_group[line]]) {
      lines_.colliding_strength[line] = 0;
    }
  }
}

std::vector<std::int32_t> ModelIon::form_groups(const LevelGraph& graph, double width) {
  std::vector<std::int32_t> group_of;
  std::vector<std::vector<lte::Level>> members;
  std::vector<double> floors;
  std::array<std::int32_t, 2> highest{-1, -1};  // of each parity
  for (const LevelGraph::Vertex& level : graph.levels) {
    const bool is_odd =
        level.parity == LevelGraph::Parity::unknown ? highest[1] > highest[0] : level.parity == LevelGraph::Parity::odd;
    std::int32_t& group = highest[is_odd ? 1 : 0];
    if (group < 0 || level.energy > floors[group] + width) {
      group = static_cast<std::int32_t>(groups_.size());
      groups_.push_back({kelvin_per_wavenumber * level.energy});
      floors.push_back(level.energy);
      members.emplace_back();
    }
    groups_[group].weight += level.weight;
    groups_[group].unlisted_levels += level.weight > 0 ? 0 : 1;
    members[group].push_back({level.energy - floors[group], level.weight});
    group_of.push_back(group);
  }
  for (std::vector<lte::Level>& levels : members) {
    sums_.add_set(std::move(levels));
  }
  return group_of;
}

void ModelIon::form_tiers(const lte::Ion& ion, const LevelGraph& graph, std::span<const std::int32_t> group_of) {
  std::vector<std::pair<double, std::size_t>> ranked;
  for (std::size_t i = 0; i < ion.lines.size(); ++i) {
    const lte::Line& line = ion.lines[i];
    const double exponent = kelvin_per_wavenumber * limiting_energy(line) / ranking_temperature;
    ranked.emplace_back(exponent - std::numbers::ln10 * line.log_gf - std::log(line.wavelength), i);
  }
  std::vector<std::int32_t> pair_of(groups_.size() * groups_.size(), -1);
  std::vector<std::vector<lte::Level>> bounds;
  for (std::size_t first = 0, size = first_tier_size; first < ranked.size(); first += size, size *= tier_growth) {
    const std::span tier = std::span(ranked).subspan(first, std::min(size, ranked.size() - first));
    std::nth_element(tier.data(), tier.data() + tier.size() - 1, ranked.data() + ranked.size());
    for (auto& [key, index] : tier) {
      key = ion.lines[index].wavelength;
    }
    std::ranges::sort(tier);
    bounds.emplace_back();
    for (const auto& [wavelength, index] : tier) {
      const lte::Line& line = ion.lines[index];
      const Pair groups{group_of[graph.lines[index].lower], group_of[graph.lines[index].upper]};
      std::int32_t& pair = pair_of[groups.lower * groups_.size() + groups.upper];
      if (pair < 0) {
        pair = static_cast<std::int32_t>(pairs_.size());
        pairs_.push_back(groups);
      }
      const double strength = strength_of(line);
      add_line(pair, line.lower_energy, 1 / wavelength, strength);
      for (std::vector<lte::Level>& bound : bounds) {
        add_to_bound(bound, line, strength);
      }
    }
    tiers_.push_back({{first, first + tier.size()}, pairs_.size()});
  }
  for (std::vector<lte::Level>& bound : bounds) {
    sums_.add_set(std::move(bound));
  }
}

LineRange ModelIon::between(std::size_t tier, double blue, double red) const {
  const double* const all = lines_.log_wavelength.data();
  const LineRange whole = tiers_[tier].lines;
  const double* const first = std::lower_bound(all + whole.first, all + whole.end, blue);
  const double* const end = std::lower_bound(first, all + whole.end, red);
  return {static_cast<std::size_t>(first - all), static_cast<std::size_t>(end - all)};
}

std::vector<double> ModelIon::partition_functions(double temperature) const {
  const lte::GridPoint point = lte::locate_temperature(temperature);
  std::vector<double> sums(groups_.size());
  for (std::size_t group = 0; group < sums.size(); ++group) {
    sums[group] = std::exp(sums_.log_sum(group, point));
  }
  return sums;
}

std::size_t ModelIon::tiers_needed(double column, double temperature, double neglected_depth) const {
  const lte::GridPoint point = lte::locate_temperature(temperature);
  std::size_t tiers = 0;
  while (tiers < tiers_.size() && column * std::exp(sums_.log_sum(groups_.size() + tiers, point)) > neglected_depth) {
    ++tiers;
  }
  return tiers;
}

}  // namespace affray::nlte

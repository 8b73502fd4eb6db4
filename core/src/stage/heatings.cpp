#include "stage/heatings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "affray/log.hpp"
#include "plugin/checked.hpp"

namespace affray {
namespace {

std::vector<PluginChoice> default_heatings(const Extended<HeatedSource>& source, const Place& place) {
  YamlNode list = parse_yaml_value(source.call(&HeatedSource::default_heating), place);
  if (list.kind != YamlNode::Kind::list) {
    throw PluginError(source.plugin(),
                      fmt::format("returned {} as its default heating, which must be a YAML list", list.describe()));
  }
  SectionReader reader(std::filesystem::current_path());
  return read_plugin_list(list, Heating::kind, reader);
}

void log_term(const std::string& name, double deposited, std::optional<double> released) {
  if (released.value_or(0) > 0) {
    log_info(fmt::format("{} releases {:.4g} erg/s, and the gas takes up {:.1f}% of it", name, *released,
                         100 * deposited / *released));
  } else if (deposited > 0) {
    log_info(fmt::format("{} deposits {:.4g} erg/s", name, deposited));
  }
}

}  // namespace

Heatings::Heatings(const Manifest& manifest, const SourceFunction& source, const ModelInfo& model)
    : source_(manifest.source, source), are_listed_(manifest.lists_heating), choices_(manifest.heatings) {
  if (source_ && !are_listed_) {
    choices_ = default_heatings(source_, manifest.source.settings.place());
  }
  for (const PluginChoice& choice : choices_) {
    terms_.push_back(create_checked_heating(choice));
    terms_.back()->attach(model);
  }
}

Deposition Heatings::deposit(const Gas& gas) const {
  Deposition sum{std::vector<double>(gas.grid.size()), are_listed_};
  for (const auto& term : terms_) {
    term->add(gas, sum.power);
  }
  return sum;
}

void Heatings::heat_source(const Gas& gas) const {
  if (!source_) {
    return;
  }
  Deposition sum{std::vector<double>(gas.grid.size()), are_listed_};
  for (std::size_t i = 0; i < terms_.size(); ++i) {
    const double before = total_power(gas, sum.power);
    terms_[i]->add(gas, sum.power);
    log_term(choices_[i].name(), total_power(gas, sum.power) - before, terms_[i]->released_power(gas));
  }
  source_.call(&HeatedSource::heat, sum);
}

double total_power(const Gas& gas, std::span<const double> power) {
  return std::inner_product(power.begin(), power.end(), gas.volume.begin(), 0.0);
}

}  // namespace affray

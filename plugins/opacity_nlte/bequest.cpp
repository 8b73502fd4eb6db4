#include "bequest.hpp"

#include <algorithm>
#include <cmath>

namespace affray::nlte {

Bequest::Bequest(const Gas& gas, const Zones& zones, std::span<const ModelIon> models, std::vector<ZoneState> states)
    : group_counts_(models.size()), states_(std::move(states)) {
  std::ranges::transform(models, group_counts_.begin(), [](const ModelIon& ion) { return ion.groups().size(); });
  if (is_radial(gas.grid)) {
    heights_ = zones.means(gas.grid.axes[0].nodes);
    for (double& height : heights_) {
      height = (height - gas.model.core_radius) / (gas.model.gas_radius - gas.model.core_radius);
    }
  }
  for (ZoneState& zone : states_) {
    std::ranges::for_each(zone.ions, [](IonState& ion) { ion.flows = {}; });
  }
}

bool Bequest::hand_to(const Bequest& heir, std::span<ZoneState> states) const {
  if (heir.group_counts_ != group_counts_ || heir.heights_.empty() != heights_.empty() ||
      (heights_.empty() && states.size() != states_.size())) {
    return false;
  }
  for (std::size_t zone = 0; zone < states.size(); ++zone) {
    const auto distance = [&](double height) { return std::abs(height - heir.heights_[zone]); };
    const ZoneState& nearest =
        states_[heights_.empty() ? zone : std::ranges::min_element(heights_, {}, distance) - heights_.begin()];
    states[zone].radiation_temperature = nearest.radiation_temperature;
    states[zone].dilution = nearest.dilution;
    states[zone].ions = nearest.ions;
  }
  return true;
}

}  // namespace affray::nlte

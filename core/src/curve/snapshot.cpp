#include "curve/snapshot.hpp"

#include <algorithm>

#include "affray/evolution.hpp"
#include "affray/toolkit/line_profile.hpp"
#include "log/console.hpp"

namespace affray {

void Snapshot::become(const Manifest& manifest, Gas gas) {
  gas_ = std::move(gas);
  const auto ages = [](const PluginChoice& choice) { return choice.plugin->extension(AgeingOpacity::id) != nullptr; };
  if (!opacities_) {
    // The run's first opacities have said all that there is to say.
    const LogAside aside;
    opacities_.emplace(manifest, gas_.model);
  } else {
    for (std::size_t i = 0; i < manifest.opacities.size(); ++i) {
      if (!ages(manifest.opacities[i])) {
        const LogAside aside;
        opacities_->renew(i, manifest, gas_.model);
      }
    }
  }
  sum_ = OpacitySum(opacities_->terms());
}

double Snapshot::resolution() const {
  constexpr double narrowest_for_lines = 300 * cgs::kilometre / cgs::speed_of_light;
  double finest = sum_.resolution();
  for (const RedistributedLine& line : sum_.lines()) {
    finest = std::min(finest, std::max(line.width, narrowest_for_lines));
  }
  return finest;
}

void Snapshot::tabulate(const WavelengthBins& bins) {
  if (bins != sum_.bins()) {
    sum_.tabulate(bins);
  }
}

void Snapshot::opacity(NodeRange nodes, const OpacityBlock& out) const {
  sum_.opacity(nodes, out);
  for (const RedistributedLine& line : sum_.lines()) {
    toolkit::add_as_plain_line(line, nodes, sum_.bins(), out);
  }
}

}  // namespace affray

#include "curve/snapshot.hpp"

#include <algorithm>
#include <cmath>

#include "affray/evolution.hpp"
#include "log/console.hpp"

namespace affray {

void Snapshot::become(const Manifest& manifest, Gas gas) {
  gas_ = std::move(gas);
  bins_ = {};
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
  terms_ = opacities_->terms();
}

void Snapshot::prepare() {
  bins_ = {};
  lines_.clear();
  for (Opacity* term : terms_) {
    term->prepare(gas_);
  }
  for (const Opacity* term : terms_) {
    std::ranges::move(term->lines(gas_, [this](double wavelength) { return continuum(wavelength); }),
                      std::back_inserter(lines_));
  }
}

double Snapshot::resolution() const {
  constexpr double narrowest_for_lines = 300 * cgs::kilometre / cgs::speed_of_light;
  double finest = HUGE_VAL;
  for (const Opacity* term : terms_) {
    finest = std::min(finest, term->resolution());
  }
  for (const RedistributedLine& line : lines_) {
    finest = std::min(finest, std::max(line.width, narrowest_for_lines));
  }
  return finest;
}

std::vector<float> Snapshot::continuum(double wavelength) {
  bins_ = {};
  std::vector<float> extinction(gas_.grid.size());
  for (Opacity* term : terms_) {
    term->add_continuum(gas_, wavelength, extinction);
  }
  return extinction;
}

void Snapshot::tabulate(const WavelengthBins& bins) {
  if (bins != bins_) {
    for (Opacity* term : terms_) {
      term->tabulate(bins);
    }
    bins_ = bins;
  }
}

void Snapshot::opacity(NodeRange nodes, const OpacityBlock& out) const {
  std::ranges::fill(out.absorption, 0.0F);
  std::ranges::fill(out.scattering, 0.0F);
  for (const Opacity* term : terms_) {
    term->add(gas_, nodes, bins_, out);
  }
  for (const RedistributedLine& line : lines_) {
    add_line(line, nodes, out);
  }
}

void Snapshot::add_line(const RedistributedLine& line, NodeRange nodes, const OpacityBlock& out) const {
  const double centre = bins_.locate(line.wavelength);
  const double width = line.width / bins_.step;
  const auto bin_at = [&](double place) {
    return static_cast<std::size_t>(std::clamp(std::round(place), 0.0, static_cast<double>(bins_.count)));
  };
  for (std::size_t bin = bin_at(centre - 6 * width); bin < bin_at(centre + 6 * width + 1); ++bin) {
    const double offset = static_cast<double>(bin) - centre;
    const double mean_profile = width * (std::erf((offset + 0.5) / width) - std::erf((offset - 0.5) / width)) / 2;
    for (std::size_t node = 0; node < nodes.count; ++node) {
      const double extinction = line.extinction[nodes.first + node] * mean_profile;
      out.absorption[node * bins_.count + bin] += static_cast<float>(line.epsilon * extinction);
      out.scattering[node * bins_.count + bin] += static_cast<float>((1 - line.epsilon) * extinction);
    }
  }
}

}  // namespace affray

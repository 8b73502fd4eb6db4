#include "curve/step_medium.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "plugin/value_checks.hpp"

namespace affray {

void StepMedium::move_to(Gas gas, Past past) {
  has_past_ = past == Past::kept;
  if (has_past_) {
    std::swap(now_, before_);
  }
  now_->become(manifest_, std::move(gas));
}

void StepMedium::prepare(const TimeStep& step) {
  sizes_ = step.sizes;
  now_->prepare();
  blaming(source_, [&] { history_.prepare(gas(), step, [this](double wavelength) { return continuum(wavelength); }); });
}

std::vector<float> StepMedium::continuum(double wavelength) {
  lag_.clear();
  return now_->continuum(wavelength);
}

void StepMedium::tabulate(const WavelengthBins& bins) {
  now_->tabulate(bins);
  if (has_past_) {
    before_->tabulate(bins);
  }
  thinning_.resize(bins.count);
  lag_.resize(bins.count);
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    const double lag = sizes_.lag_at(bins.slice(bin, 0).ln_first);
    thinning_[bin] = static_cast<float>(std::exp(-2 * lag));
    lag_[bin] = static_cast<float>(2 * lag / sizes_.step());
  }
}

void StepMedium::opacity(NodeRange nodes, const OpacityBlock& out) const {
  const std::size_t size = nodes.count * lag_.size();
  if (lag_.empty() || nodes.first + nodes.count > gas().grid.size() ||
      std::min(out.absorption.size(), out.scattering.size()) < size) {
    throw std::logic_error("the Medium has no bins tabulated, or was given nodes beyond the grid or too little room");
  }
  const OpacityBlock block{out.absorption.first(size), out.scattering.first(size)};
  now_->opacity(nodes, block);
  thread_local std::vector<float> past;
  past.resize(2 * size);
  if (has_past_) {
    before_->opacity(nodes, {std::span(past).first(size), std::span(past).last(size)});
  }
  follow_trend(block.absorption, has_past_ ? past.data() : nullptr);
  follow_trend(block.scattering, has_past_ ? past.data() + size : nullptr);
}

void StepMedium::electron_scattering(NodeRange nodes, std::span<float> out) const {
  now_->electron_scattering(nodes, out);
  std::vector<float> past(nodes.count * lag_.size());
  if (has_past_) {
    before_->electron_scattering(nodes, past);
  }
  follow_trend(out.first(past.size()), has_past_ ? past.data() : nullptr);
}

// The change is taken relative to the mean of the two values, which keeps the result positive.
void StepMedium::follow_trend(std::span<float> now, const float* before) const {
  const auto expansion = static_cast<float>(before != nullptr ? std::exp(-3 * sizes_.step()) : 1);
  const std::size_t bins = lag_.size();
  for (std::size_t first = 0; first < now.size(); first += bins) {
    float* const present = &now[first];
    const float* const past = before != nullptr ? before + first : present;
#pragma omp simd
    for (std::size_t bin = 0; bin < bins; ++bin) {
      const float expanded = expansion * past[bin];
      const float trend = (present[bin] - expanded) / (present[bin] + expanded + 1e-37F);
      present[bin] *= thinning_[bin] * (1 + lag_[bin] * trend);
    }
  }
}

void StepMedium::thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  out = out.first(nodes.count * bins.count);
  blaming(source_, [&] { history_.emit(gas(), nodes, bins, out); });
  require_physical(out, source_, "a source function");
}

void StepMedium::deliver_net(const RadiationBlock& block, std::span<const float> net) {
  blaming(source_, [&] { history_.absorb(gas(), block, net); });
}

void StepMedium::collect_behind(ExtensionId wanted, std::vector<void*>& found) const {
  if (wanted == PolarisingMedium::id) {
    found.push_back(static_cast<PolarisingMedium*>(const_cast<StepMedium*>(this)));
  }
  for (const Opacity* term : now_->opacities()) {
    collect_from(*term, wanted, found);
  }
}

}  // namespace affray

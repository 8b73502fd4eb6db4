#include "medium/summed_medium.hpp"

#include <algorithm>
#include <stdexcept>

#include "affray/heat_balance.hpp"
#include "plugin/extensions.hpp"

namespace affray {
namespace {

/// Passes go on until both have settled, or one has run out of passes.
Revision together(const Revision& one, const Revision& other) {
  const auto gave_up = [](const Revision& revision) { return revision.settled && !revision.converged; };
  const bool failed = gave_up(one) || gave_up(other);
  return {.settled = failed || (one.settled && other.settled),
          .converged = !failed,
          .error = std::max(one.error, other.error),
          .accurate = one.accurate || other.accurate};
}

BalancingOpacity* balancing_opacity(const OpacitySum& sum) {
  return sum.terms().size() == 1 ? find_extension<BalancingOpacity>(*sum.terms().front()) : nullptr;
}

}  // namespace

SummedMedium::SummedMedium(Gas gas, InnerBoundary core, std::vector<Opacity*> opacities, SourceFunction& source,
                           const DepthScale& depth)
    : NetMedium(gas.grid.size()),
      gas_(std::move(gas)),
      core_(core),
      opacities_(std::move(opacities)),
      source_(source),
      net_source_(find_extension<NetAbsorptionSource>(source)),
      responsive_(opacities_.terms().size() == 1 ? find_extension<ResponsiveOpacity>(*opacities_.terms().front())
                                                 : nullptr) {
  if (auto* supply = find_extension<HeatSupply>(source_);
      supply != nullptr && balancing_opacity(opacities_) != nullptr) {
    supply->leave_balance_to_opacity();
  }
  source_.start(gas_, depth, core_);
  if (responsive_ != nullptr) {
    responsive_->start(gas_, core_);
  }
  opacities_.prepare(gas_);
  prepare_source();
}

std::size_t SummedMedium::expected_passes() const {
  return std::max({source_.needs_radiation() ? source_.expected_passes() : 0,
                   responsive_ != nullptr ? responsive_->expected_passes() : 0, std::size_t{1}});
}

SummedMedium::Revised SummedMedium::revise(double luminosity) {
  const std::vector<double> before = gas_.temperature;
  const InnerBoundary core_before = core_;
  Revision revision = source_.needs_radiation() ? source_.revise(gas_, core_, luminosity) : Revision{};
  if (auto* opacity = balancing_opacity(opacities_)) {
    if (const auto* supply = find_extension<HeatSupply>(source_)) {
      opacity->heat(supply->supply());
    }
  }
  if (responsive_ != nullptr) {
    revision = together(revision, responsive_->revise(gas_, core_, {before, core_before.temperature}));
  }
  const bool gas_changed = responsive_ != nullptr || gas_.temperature != before;
  if (gas_changed) {
    opacities_.prepare(gas_);
  }
  if (gas_changed || !revision.settled) {
    prepare_source();
  }
  return {revision, gas_changed || core_.temperature != core_before.temperature || core_.type != core_before.type};
}

void SummedMedium::restore(std::vector<double> temperatures, double core_temperature) {
  gas_.temperature = std::move(temperatures);
  core_.temperature = core_temperature;
  opacities_.prepare(gas_);
  prepare_source();
}

void SummedMedium::prepare_source() {
  source_.prepare(gas_, [this](double wavelength) { return opacities_.continuum(wavelength); });
}

void SummedMedium::thermal_source(NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  check_block(nodes, bins, out.size());
  if (responsive_ != nullptr) {
    responsive_->emit(gas_, nodes, bins, out.first(nodes.count * bins.count));
  } else {
    source_.emit(gas_, nodes, bins, out.first(nodes.count * bins.count));
  }
}

void SummedMedium::deliver_net(const RadiationBlock& block, std::span<const float> net) {
  check_block(block.nodes, block.bins, std::min({block.mean_intensity.size(), block.absorption.size(), net.size()}));
  if (responsive_ != nullptr) {
    responsive_->absorb(gas_, block, net);
  }
  if (net_source_ != nullptr) {
    net_source_->absorb_net(gas_, block, net);
  } else if (responsive_ == nullptr || source_.needs_radiation()) {
    source_.absorb(gas_, ThinnedBlock(*this, block, net).block());
  }
}

void SummedMedium::collect_behind(ExtensionId wanted, std::vector<void*>& found) const {
  if (wanted == PolarisingMedium::id) {
    found.push_back(static_cast<PolarisingMedium*>(const_cast<SummedMedium*>(this)));
  }
  for (const Opacity* term : opacities_.terms()) {
    collect_from(*term, wanted, found);
  }
  collect_from(source_, wanted, found);
}

void SummedMedium::check_block(NodeRange nodes, const WavelengthBins& bins, std::size_t room) const {
  if (nodes.first + nodes.count > gas_.grid.size() || room < nodes.count * bins.count) {
    throw std::logic_error("the Medium was given nodes beyond the grid, or a buffer too small for them");
  }
}

}  // namespace affray

#include "medium/summed_medium.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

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

}  // namespace

SummedMedium::SummedMedium(Gas gas, InnerBoundary core, std::vector<Opacity*> opacities, SourceFunction& source,
                           const DepthScale& depth)
    : NetMedium(gas.grid.size()),
      gas_(std::move(gas)),
      core_(core),
      opacities_(std::move(opacities)),
      source_(source),
      net_source_(find_extension<NetAbsorptionSource>(source)),
      responsive_(opacities_.size() == 1 ? find_extension<ResponsiveOpacity>(*opacities_.front()) : nullptr) {
  source_.start(gas_, depth, core_);
  if (responsive_ != nullptr) {
    responsive_->start(gas_, core_);
  }
  prepare_opacities();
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
  if (responsive_ != nullptr) {
    revision = together(revision, responsive_->revise(gas_, core_, {before, core_before.temperature}));
  }
  const bool gas_changed = responsive_ != nullptr || gas_.temperature != before;
  if (gas_changed) {
    prepare_opacities();
  }
  if (gas_changed || !revision.settled) {
    prepare_source();
  }
  return {revision, gas_changed || core_.temperature != core_before.temperature || core_.type != core_before.type};
}

void SummedMedium::restore(std::vector<double> temperatures, double core_temperature) {
  gas_.temperature = std::move(temperatures);
  core_.temperature = core_temperature;
  prepare_opacities();
  prepare_source();
}

void SummedMedium::prepare_source() {
  source_.prepare(gas_, [this](double wavelength) { return sum_continua(wavelength); });
}

void SummedMedium::prepare_opacities() {
  bins_ = {};
  lines_.clear();
  for (Opacity* term : opacities_) {
    term->prepare(gas_);
  }
  for (const Opacity* term : opacities_) {
    auto found = term->lines(gas_, [this](double wavelength) { return sum_continua(wavelength); });
    std::ranges::move(found, std::back_inserter(lines_));
  }
}

double SummedMedium::resolution() const {
  double finest = std::numeric_limits<double>::infinity();
  for (const Opacity* term : opacities_) {
    finest = std::min(finest, term->resolution());
  }
  return finest;
}

std::vector<float> SummedMedium::continuum(double wavelength) { return sum_continua(wavelength); }

std::vector<float> SummedMedium::sum_continua(double wavelength) {
  bins_ = {};
  std::vector<float> extinction(gas_.grid.size());
  for (Opacity* term : opacities_) {
    term->add_continuum(gas_, wavelength, extinction);
  }
  return extinction;
}

void SummedMedium::tabulate(const WavelengthBins& bins) {
  for (Opacity* term : opacities_) {
    term->tabulate(bins);
  }
  bins_ = bins;
}

void SummedMedium::opacity(NodeRange nodes, const OpacityBlock& out) const {
  if (bins_.count == 0) {
    throw std::logic_error("Medium::opacity() was called with no bins tabulated");
  }
  check_block(nodes, bins_, std::min(out.absorption.size(), out.scattering.size()));
  const std::size_t size = nodes.count * bins_.count;
  const OpacityBlock block{out.absorption.first(size), out.scattering.first(size)};
  std::ranges::fill(block.absorption, 0.0F);
  std::ranges::fill(block.scattering, 0.0F);
  for (const Opacity* term : opacities_) {
    term->add(gas_, nodes, bins_, block);
  }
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
  for (const Opacity* term : opacities_) {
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

#include "energy/radiation_tally.hpp"

#include <algorithm>
#include <boost/serialization/binary_object.hpp>
#include <cmath>

#include "affray/archive.hpp"

namespace affray {
namespace {

/// What each bin's occupation number counts for: `energy` is in units of `unit`, and `photons` of `unit` × `bluest`.
struct BinWeights {
  double bluest;
  double unit;
  std::vector<double> in_band;
  std::vector<float> energy;
  std::vector<float> photons;

  BinWeights(const WavelengthBins& bins, const Band& band)
      : bluest(bins.centre(0)),
        unit(bins.step * bluest * intensity_per_occupation(bluest)),
        in_band(bins.count),
        energy(bins.count),
        photons(bins.count) {
    const double first = bins.locate(band.min);
    const double last = bins.locate(band.max);
    const double redshift = std::exp(-bins.step);
    double frequency = 1;
    for (std::size_t bin = 0; bin < bins.count; ++bin, frequency *= redshift) {
      const auto at = static_cast<double>(bin);
      in_band[bin] = std::max(0.0, std::min(at + 0.5, last) - std::max(at - 0.5, first));
      photons[bin] = static_cast<float>(in_band[bin] * frequency * frequency * frequency);
      energy[bin] = static_cast<float>(photons[bin] * frequency);
    }
  }
};

double weighted_sum(const std::vector<float>& weights, const float* values, float scale) {
  float sum = 0;
#pragma omp simd reduction(+ : sum)
  for (std::size_t bin = 0; bin < weights.size(); ++bin) {
    sum += weights[bin] * (scale * values[bin]);
  }
  return sum;
}

/// Adds the block's share of λJ_λ at one wavelength, which lies between two bins.
void sample(const RadiationBlock& block, double wavelength, double NodeRadiation::*sum,
            std::vector<NodeRadiation>& nodes) {
  const double at = block.bins.locate(wavelength);
  for (const double bin : {std::floor(at), std::floor(at) + 1}) {
    if (bin >= 0 && bin < static_cast<double>(block.bins.count)) {
      const auto column = static_cast<std::size_t>(bin);
      const double centre = block.bins.centre(column);
      const double weight = (1 - std::abs(at - bin)) * centre * intensity_per_occupation(centre);
      for (std::size_t i = 0; i < block.nodes.count; ++i) {
        nodes[block.nodes.first + i].*sum += weight * block.mean_intensity[i * block.bins.count + column];
      }
    }
  }
}

}  // namespace

RadiationTally::RadiationTally(Medium& medium, Band band, bool pass_on)
    : MediumView(medium), band_(band), pass_on_(pass_on), nodes_(medium.gas().grid.size()) {}

void RadiationTally::deliver_net(const RadiationBlock& block, std::span<const float> net) {
  if (pass_on_) {
    MediumView::deliver_net(block, net);
  }
  const std::size_t count = block.bins.count;
  if (count == 0 || block.bins.locate(band_.max) < -1 || block.bins.locate(band_.min) > static_cast<double>(count)) {
    return;
  }
  const BinWeights weights(block.bins, band_);
  sample(block, band_.min, &NodeRadiation::blue_end, nodes_);
  sample(block, band_.max, &NodeRadiation::red_end, nodes_);
  add_lines(block, weights.in_band);

  // Optical depths fit a float better than extinctions do.
  const auto length = static_cast<float>(gas().model.gas_radius);
  for (std::size_t i = 0; i < block.nodes.count; ++i) {
    const std::size_t node = block.nodes.first + i;
    NodeRadiation& sums = nodes_[node];
    sums.intensity += weights.unit * weighted_sum(weights.energy, &block.mean_intensity[i * count], 1);
    if (gas().filling[node] > 0) {
      const float* const absorbed = &net[i * count];
      sums.emission -= weights.unit / length * weighted_sum(weights.energy, absorbed, length);
      sums.photon_emission -= weights.unit * weights.bluest / length * weighted_sum(weights.photons, absorbed, length);
    }
  }
}

std::string RadiationTally::save() const {
  return pack(boost::serialization::make_binary_object(nodes_.data(), sizeof(NodeRadiation) * nodes_.size()),
              missed_a_line());
}

void RadiationTally::restore(std::string state) {
  bool missed = false;
  unpack(std::move(state),
         boost::serialization::make_binary_object(nodes_.data(), sizeof(NodeRadiation) * nodes_.size()), missed);
  missed_a_line_ = missed;
}

void RadiationTally::add_lines(const RadiationBlock& block, std::span<const double> in_band) {
  constexpr double widths_reached = 6;
  for (const RedistributedLine& line : lines()) {
    const double centre = block.bins.locate(line.wavelength);
    const double width = line.width / block.bins.step;
    const double first = std::max(0.0, std::ceil(centre - widths_reached * width - 1));
    const double end = std::min(static_cast<double>(block.bins.count), centre + widths_reached * width + 1);
    if (line.epsilon == 0 || first >= end) {
      continue;
    }
    if (width < 1) {
      missed_a_line_ = true;
      continue;
    }
    std::vector<float> thermal(block.nodes.count);
    thermal_source(block.nodes, {std::log(line.wavelength), block.bins.step, 1}, thermal);
    for (auto bin = static_cast<std::size_t>(first); static_cast<double>(bin) < end; ++bin) {
      const double x = (static_cast<double>(bin) - centre) / width;
      const double weight =
          in_band[bin] * line.epsilon * std::exp(-x * x) / std::sqrt(pi) * block.bins.step * line.wavelength;
      const double per_occupation = intensity_per_occupation(block.bins.centre(bin));
      for (std::size_t i = 0; i < block.nodes.count; ++i) {
        const std::size_t node = block.nodes.first + i;
        const double net = weight * line.extinction[node] *
                           (thermal[i] * intensity_per_occupation(line.wavelength) -
                            block.mean_intensity[i * block.bins.count + bin] * per_occupation);
        nodes_[node].emission += net;
        nodes_[node].photon_emission += net * line.wavelength;
      }
    }
  }
}

}  // namespace affray

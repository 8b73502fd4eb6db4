#include "splitting/scattering_problem.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "splitting/interpolation_bias.hpp"

namespace affray::affine {
namespace {

/// Errors in the faint ends of a node's spectrum are judged against this share of its peak,
constexpr float faint_bins = 0.01F;
/// and errors in dark nodes against this share of a typical node.
constexpr float faint_nodes = 1e-3F;
/// A cell thinner than this counts for less, since its source function hardly reaches any result.
constexpr float telling_depth = 0.1F;

/// The rays cannot sample the outermost bins from both sides, so these follow their neighbour instead of an equation.
constexpr std::size_t edge_bins = 2;

/// At least the bins from `first` up to `end`, within `total`.
BinSpan span_between(std::size_t first, std::size_t end, std::size_t total) {
  const std::size_t count = whole_vectors(end - first);
  return {std::min(first, total - count), count};
}

/// Weights for one block of unknowns, [node][bin]. `energy` turns a bin's occupation number into λJ_λ.
void weigh_block(const Gas& gas, const std::vector<float>& depths, const std::vector<float>& energy, float* sizes) {
  const std::size_t nodes = gas.grid.size();
  const std::size_t width = energy.size();
  std::vector<float> peaks(nodes);
  std::vector<double> importance(nodes);
  double total_importance = 1e-30;
  double log_peaks = 0;
  for (std::size_t node = 0; node < nodes; ++node) {
    for (std::size_t m = 0; m < width; ++m) {
      peaks[node] = std::max(peaks[node], sizes[node * width + m] * energy[m]);
    }
    importance[node] =
        gas.filling[node] * gas.volume[node] / gas.grid.volume(node) * depths[node] / (depths[node] + telling_depth);
    total_importance += importance[node];
    log_peaks += importance[node] * std::log(peaks[node] + 1e-30);
  }
  const auto darkest = static_cast<float>(faint_nodes * std::exp(log_peaks / total_importance));
  parallel_pieces(nodes, 256, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t node = first; node < first + count; ++node) {
      const auto weight =
          static_cast<float>(std::sqrt(importance[node] / total_importance / static_cast<double>(width)));
      const float floor = std::max(faint_bins * peaks[node], darkest);
      for (std::size_t m = 0; m < width; ++m) {
        sizes[node * width + m] = weight * energy[m] / std::max(sizes[node * width + m] * energy[m], floor);
      }
    }
  });
}

}  // namespace

ScatteringProblem::ScatteringProblem(const Gas& gas, const SpectralGas& spectral)
    : gas_(gas), spectral_(spectral), nodes_(gas.grid.size()) {
  const std::size_t total = spectral.bins.count;
  std::size_t first = spectral.continuum_scatters() ? 0 : total;
  std::size_t end = spectral.continuum_scatters() ? total : 0;
  for (const BinnedLine& line : spectral.lines) {
    if (line.epsilon < 1) {
      first = std::min(first, line.span.first);
      end = std::max(end, line.span.first + line.span.count);
    }
  }
  if (first < end) {
    // Light that reaches a line has redshifted by at most this much on its way.
    const auto upstream_bins = static_cast<std::size_t>(2 * largest_shift(gas) / spectral.bins.step) + 2;
    scattering_bins_ = span_between(first, end, total);
    lit_bins_ = span_between(first - std::min(first, upstream_bins), end, total);
  }
}

FloatArray ScatteringProblem::first_guess() const {
  FloatArray guess(size());
  const double thickness = (gas_.model.gas_radius - gas_.model.core_radius) / spectral_.unit;
  const std::size_t width = spectral_.bins.count;
  parallel_pieces(nodes_, 256, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t node = first; node < first + count; ++node) {
      const auto thermalised = [&](std::size_t bin, double line_absorption) {
        const double absorption = spectral_.absorption[node][bin] + line_absorption;
        const double scattering = spectral_.continuum_scatters() ? spectral_.scattering[node][bin] : 0;
        const double depth = std::sqrt(absorption * (absorption + scattering)) * thickness;
        return static_cast<float>(std::min(depth, 1.0));
      };
      for (std::size_t bin = 0; spectral_.continuum_scatters() && bin < width; ++bin) {
        guess[node * width + bin] = thermalised(bin, 0) * spectral_.thermal[node][bin];
      }
      for (std::size_t index = 0; index < spectral_.lines.size(); ++index) {
        const BinnedLine& line = spectral_.lines[index];
        guess[line_start(index) + node] =
            thermalised(line.span.first, line.epsilon * line.strength[node][0]) * line.thermal[node];
      }
    }
  });
  return guess;
}

double ScatteringProblem::line_source(const FloatArray& unknowns, Sources sources, std::size_t line,
                                      std::size_t node) const {
  const BinnedLine& binned = spectral_.lines[line];
  return (sources == Sources::included ? binned.epsilon * binned.thermal[node] : 0) +
         (1 - binned.epsilon) * unknowns[line_start(line) + node];
}

void ScatteringProblem::emissivity(const FloatArray& unknowns, Sources sources, BinSpan span, Table& out) const {
  const float thermal_factor = sources == Sources::included ? 1 : 0;
  parallel_pieces(nodes_, 256, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t node = first; node < first + count; ++node) {
      float* const row = out[node];
      const std::size_t start = node * spectral_.bins.count + span.first;
      for (std::size_t m = 0; m < span.count; ++m) {
        row[m] = thermal_factor * spectral_.absorption.values()[start + m] * spectral_.thermal.values()[start + m];
      }
      for (std::size_t m = 0; spectral_.continuum_scatters() && m < span.count; ++m) {
        row[m] += spectral_.scattering.values()[start + m] * unknowns[start + m];
      }
      for (std::size_t index = 0; index < spectral_.lines.size(); ++index) {
        const BinnedLine& line = spectral_.lines[index];
        const auto emitted = static_cast<float>(line.strength[node][0] * line_source(unknowns, sources, index, node));
        const std::size_t end = std::min(line.span.first + line.span.count, span.first + span.count);
        for (std::size_t m = std::max(line.span.first, span.first); m < end; ++m) {
          row[m - span.first] += emitted * line.emitting[m - line.span.first];
        }
      }
    }
  });
}

// S − level, summed term by term in double precision, since with little absorption S and J share most of their digits.
double ScatteringProblem::source_above(const FloatArray& unknowns, Sources sources, std::size_t node, std::size_t bin,
                                       double level) const {
  const double thermal = sources == Sources::included ? spectral_.thermal[node][bin] : 0;
  double extinction = spectral_.absorption[node][bin];
  double surplus = extinction * (thermal - level);
  if (spectral_.continuum_scatters()) {
    extinction += spectral_.scattering[node][bin];
    surplus += spectral_.scattering[node][bin] * (unknowns[node * spectral_.bins.count + bin] - level);
  }
  for (std::size_t index = 0; index < spectral_.lines.size(); ++index) {
    const BinnedLine& line = spectral_.lines[index];
    const std::size_t m = bin - line.span.first;
    if (bin >= line.span.first && m < line.span.count) {
      const double strength = line.strength[node][0];
      extinction += strength * line.absorbing[m];
      surplus +=
          strength * (line.emitting[m] * line_source(unknowns, sources, index, node) - line.absorbing[m] * level);
    }
  }
  return extinction > 0 ? surplus / extinction : -level;
}

void ScatteringProblem::local_terms(const FloatArray& unknowns, Sources sources, std::size_t node,
                                    FloatArray& out) const {
  for (std::size_t bin = 0; spectral_.continuum_scatters() && bin < spectral_.bins.count; ++bin) {
    const std::size_t at = node * spectral_.bins.count + bin;
    out[at] = static_cast<float>(source_above(unknowns, sources, node, bin, unknowns[at]));
  }
  for (std::size_t index = 0; index < spectral_.lines.size(); ++index) {
    const BinnedLine& line = spectral_.lines[index];
    const double mean = unknowns[line_start(index) + node];
    double sum = 0;
    for (std::size_t m = 0; line.epsilon < 1 && m < line.span.count; ++m) {
      if (line.absorbing[m] > 0) {
        const double level = mean * line.emitting[m] / line.absorbing[m];
        sum += line.receiving[m] * source_above(unknowns, sources, node, line.span.first + m, level);
      }
    }
    out[line_start(index) + node] = static_cast<float>(sum);
  }
}

// The rays take the redshift of trapped light as a centred difference, which is blind to a sawtooth in wavelength and
// leaves the bluest bin free. A sixth difference makes it the upwind one of fifth order, and what enters at the blue
// end is B, less the share that expansion takes before the gas can replace it.
void ScatteringProblem::stabilise_redshift(const FloatArray& unknowns, Sources sources, std::size_t node,
                                           FloatArray& out) const {
  const std::size_t width = spectral_.bins.count;
  const float* const mean = &unknowns[node * width];
  const float* const extinction = extinction_[node];
  const float clearest = *std::min_element(extinction, extinction + width);
  const float rate = trapped_redshift(gas_, spectral_, node, clearest) * clearest;
  const float absorption = spectral_.absorption[node][edge_bins];
  const float replaced = absorption / (absorption + rate * static_cast<float>(spectral_.bins.step) + 1e-30F);
  const float entering = sources == Sources::included ? replaced * spectral_.thermal[node][edge_bins] : 0;
  out[node * width + edge_bins] += rate * (entering - mean[edge_bins]) / (extinction[edge_bins] + 1e-15F);
  std::array<float, 4> third_differences{};
  for (std::size_t m = 0; m < width; ++m) {
    auto& [oldest, older, old, newest] = third_differences;
    third_differences = {older, old, newest,
                         m + 3 < width ? mean[m + 3] - mean[m] - 3 * (mean[m + 2] - mean[m + 1]) : 0};
    out[node * width + m] += rate / 60 * (newest - oldest - 3 * (old - older)) / (extinction[m] + 1e-15F);
  }
}

void ScatteringProblem::add_transport(std::size_t node, bool active, FloatArray& out) const {
  const float* const excess = excess_[node];
  for (std::size_t bin = 0; spectral_.continuum_scatters() && bin < spectral_.bins.count; ++bin) {
    float& residual = out[node * spectral_.bins.count + bin];
    residual = active && bin >= edge_bins && bin + edge_bins < spectral_.bins.count ? residual + excess[bin] : 0;
  }
  for (std::size_t index = 0; index < spectral_.lines.size(); ++index) {
    const BinnedLine& line = spectral_.lines[index];
    float& residual = out[line_start(index) + node];
    residual = active && line.epsilon < 1 ? std::inner_product(line.receiving.begin(), line.receiving.end(),
                                                               excess + (line.span.first - swept_.first), residual)
                                          : 0;
  }
}

void ScatteringProblem::residual(LambdaOperator& lambda, const FloatArray& unknowns, Sources sources, FloatArray& out) {
  const BinSpan span = sources == Sources::included ? lit_bins_ : scattering_bins_;
  if (span.first != swept_.first || span.count != swept_.count) {
    swept_ = span;
    extinction_ = spectral_.extinction(span);
    emissivity_ = Table(nodes_, span.count);
    excess_ = Table(nodes_, span.count);
  }
  emissivity(unknowns, sources, span, emissivity_);
  lambda.apply(extinction_, emissivity_,
               {sources == Sources::included ? &spectral_.core : nullptr, spectral_.bins.count, span.first}, excess_);
  // (J − S) + (S − unknown). The first is a mean around the node, so the second must be one too.
  out.assign(size(), 0);
  const auto for_each_node = [&](const auto& body) {
    parallel_pieces(nodes_, 256, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
      for (std::size_t node = first; node < first + count; ++node) {
        body(node, gas_.filling[node] > 0 && lambda.reaches(node));
      }
    });
  };
  for_each_node([&](std::size_t node, bool active) {
    if (active) {
      local_terms(unknowns, sources, node, out);
    }
  });
  if (spectral_.continuum_scatters()) {
    blur(gas_.grid, extinction_, out.data(), emissivity_);
  }
  Table scratch(nodes_, 1);
  for (std::size_t line = 0; line < spectral_.lines.size(); ++line) {
    blur(gas_.grid, spectral_.lines[line].strength, &out[line_start(line)], scratch);
  }
  for_each_node([&](std::size_t node, bool active) {
    if (active && spectral_.continuum_scatters() && gas_.beta_per_radius() > 0) {
      stabilise_redshift(unknowns, sources, node, out);
    }
    add_transport(node, active, out);
  });
}

void ScatteringProblem::extend_to_edges(FloatArray& change) const {
  const std::size_t width = spectral_.bins.count;
  for (std::size_t node = 0; spectral_.continuum_scatters() && node < nodes_; ++node) {
    const float* const thermal = spectral_.thermal[node];
    const auto follow = [&](std::size_t edge, std::size_t inner) {
      const float ratio = thermal[inner] > 0 ? std::min(thermal[edge] / thermal[inner], 3.0F) : 1;
      change[node * width + edge] = ratio * change[node * width + inner];
    };
    for (std::size_t bin = 0; bin < edge_bins; ++bin) {
      follow(bin, edge_bins);
      follow(width - 1 - bin, width - 1 - edge_bins);
    }
  }
}

std::vector<float> ScatteringProblem::cell_depths(const Table& opacity) const {
  const Grid& grid = gas_.grid;
  std::vector<float> depths(nodes_);
  for (std::size_t node = 0; node < nodes_; ++node) {
    const std::size_t layer = node / (grid.axes[1].size() * grid.axes[2].size());
    const auto thickness =
        static_cast<float>((grid.axes[0].edges[layer + 1] - grid.axes[0].edges[layer]) / spectral_.unit);
    depths[node] = thickness * *std::max_element(opacity[node], opacity[node] + opacity.width());
  }
  return depths;
}

void ScatteringProblem::error_weights(FloatArray& sizes) const {
  if (spectral_.continuum_scatters()) {
    std::vector<float> energy(spectral_.bins.count);
    for (std::size_t bin = 0; bin < energy.size(); ++bin) {
      energy[bin] = static_cast<float>(std::exp(-4 * spectral_.bins.step * static_cast<double>(bin)));
    }
    weigh_block(gas_, cell_depths(spectral_.scattering), energy, sizes.data());
  }
  for (std::size_t line = 0; line < spectral_.lines.size(); ++line) {
    weigh_block(gas_, cell_depths(spectral_.lines[line].strength), {1.0F}, &sizes[line_start(line)]);
  }
}

}  // namespace affray::affine

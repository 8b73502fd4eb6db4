#include "step_gas.hpp"

#include <algorithm>

#include "affray/net_absorption.hpp"
#include "affray/toolkit/parallel.hpp"

namespace affray::cmf1d {
namespace {

constexpr std::size_t nodes_at_once = 4;

/// Diagonals of a step whose bins follow one another.
struct Stretch {
  std::size_t first;
  std::size_t end;
  WavelengthBins bins;
};

std::vector<Stretch> stretches_of(const TimeStep& step) {
  std::vector<Stretch> stretches;
  for (std::size_t i = 0; i < step.diagonals.size(); ++i) {
    if (i > 0 && step.diagonals[i] == step.diagonals[i - 1] + 1) {
      ++stretches.back().end;
      stretches.back().bins.count += step.sizes.bins_per_step;
    } else {
      stretches.push_back({i, i + 1, step.bins_of(step.diagonals[i])});
    }
  }
  return stretches;
}

/// cτΔ, in cm.
float bin_length(const Medium& medium, const TimeStep& step) {
  return static_cast<float>(step.sizes.bin_width / medium.gas().beta_per_radius());
}

/// Calls body(table, node, bin, lane, index) for each index of a block that is laid out as the Medium's are.
template <class Tables, class Body>
void for_each_bin(Tables& tables, std::size_t lanes, const Stretch& stretch, NodeRange nodes, const Body& body) {
  std::size_t index = 0;
  for (std::size_t node = nodes.first; node < nodes.first + nodes.count; ++node) {
    for (std::size_t diagonal = stretch.first; diagonal < stretch.end; ++diagonal) {
      auto& table = tables[diagonal / lanes];
      const std::size_t lane = diagonal % lanes;
      for (std::size_t bin = 0; bin < table.bins(); ++bin) {
        body(table, node, bin, lane, index++);
      }
    }
  }
}

}  // namespace

void StepGas::read(Medium& medium, const TimeStep& step) {
  const std::size_t count = medium.gas().grid.size();
  const std::size_t bundles = (step.diagonals.size() + lanes_ - 1) / lanes_;
  while (tables_.size() < bundles) {
    tables_.emplace_back(count, step.sizes.bins_per_step, lanes_);
  }
  const float length = bin_length(medium, step);
  for (const Stretch& stretch : stretches_of(step)) {
    medium.tabulate(stretch.bins);
    toolkit::parallel_ranges(count, nodes_at_once, [&](std::size_t first, std::size_t end) {
      const NodeRange nodes{first, end - first};
      std::vector<float> absorption(nodes.count * stretch.bins.count);
      std::vector<float> scattering(absorption.size());
      std::vector<float> thermal(absorption.size());
      medium.opacity(nodes, {absorption, scattering});
      medium.thermal_source(nodes, stretch.bins, thermal);
      for_each_bin(tables_, lanes_, stretch, nodes,
                   [&](BinTable& table, std::size_t node, std::size_t bin, std::size_t lane, std::size_t index) {
                     table.at(node, bin, BinTable::absorption)[lane] = absorption[index] * length;
                     table.at(node, bin, BinTable::scattering)[lane] = scattering[index] * length;
                     table.at(node, bin, BinTable::thermal)[lane] = thermal[index];
                   });
    });
  }
}

void StepGas::deliver(Medium& medium, const TimeStep& step, std::span<const double> sampled_shares) const {
  const float per_length = 1 / bin_length(medium, step);
  for (const Stretch& stretch : stretches_of(step)) {
    toolkit::parallel_ranges(sampled_shares.size(), nodes_at_once, [&](std::size_t first, std::size_t end) {
      const NodeRange nodes{first, end - first};
      std::vector<float> absorption(nodes.count * stretch.bins.count);
      std::vector<float> mean(absorption.size());
      std::vector<float> net(absorption.size());
      for_each_bin(tables_, lanes_, stretch, nodes,
                   [&](const BinTable& table, std::size_t node, std::size_t bin, std::size_t lane, std::size_t index) {
                     const float excess = table.at(node, bin, BinTable::excess)[lane];
                     absorption[index] = table.at(node, bin, BinTable::absorption)[lane] * per_length;
                     mean[index] = std::max(table.at(node, bin, BinTable::thermal)[lane] + excess, 0.0F);
                     net[index] = absorption[index] * excess;
                   });
      deliver_with_net(medium, {nodes, stretch.bins, mean, absorption, sampled_shares.subspan(first, nodes.count)},
                       net);
    });
  }
}

}  // namespace affray::cmf1d

#include "stationary/lines_stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/log.hpp"
#include "stage/datasets.hpp"
#include "stationary/visible_nodes.hpp"

namespace affray {
namespace {

/// So narrow that few lines of one ion share a bin.
constexpr double line_bin_width = 10 * cgs::kilometre / cgs::speed_of_light;

struct FoundLine {
  Emitter* ion = nullptr;
  WavelengthBins bin{};
  double cover = 0;
};

std::vector<std::unique_ptr<Emitter>> ions_of(const Setup& setup) {
  std::vector<std::unique_ptr<Emitter>> ions;
  for (const Opacity* opacity : setup.opacities()) {
    std::ranges::move(opacity->emitters(Breakdown::ions), std::back_inserter(ions));
  }
  std::erase_if(ions, [](const auto& emitter) { return emitter->name() == "continuum"; });
  return ions;
}

/// The path along which the flow shifts light through a bin.
double line_bin_length(const Gas& gas, std::size_t node) {
  const double beta = std::min(norm(gas.grid.position(node)), gas.model.gas_radius) * gas.beta_per_radius();
  return line_bin_width * std::sqrt(1 - beta * beta) / gas.beta_per_radius();
}

/// For each bin, the mean of 1 − e^−τ over these nodes.
std::vector<double> covers_of(Emitter& ion, const WavelengthBins& bins, const Gas& gas,
                              std::span<const std::pair<std::size_t, double>> nodes) {
  std::vector<double> covers(bins.count);
  std::vector<float> absorption(bins.count);
  double whole = 0;
  ion.tabulate(bins);
  for (const auto& [node, weight] : nodes) {
    std::ranges::fill(absorption, 0.0F);
    ion.add({node, 1}, absorption);
    const double length = line_bin_length(gas, node);
    for (std::size_t bin = 0; bin < bins.count; ++bin) {
      covers[bin] -= absorption[bin] > 0 ? weight * std::expm1(-length * absorption[bin]) : 0;
    }
    whole += weight;
  }
  return scaled(std::move(covers), whole > 0 ? 1 / whole : 0);
}

std::vector<FoundLine> strongest_of(std::span<const std::unique_ptr<Emitter>> ions, const LineChoice& choice,
                                    const Setup& setup) {
  constexpr std::size_t block = 256;
  const double span = std::log(choice.range.max / choice.range.min);
  const WavelengthBins all{std::log(choice.range.min), line_bin_width,
                           static_cast<std::size_t>(span / line_bin_width) + 1};
  const auto nodes = visible_nodes(setup.gas(), setup.depth());
  std::vector<FoundLine> found;
  for (std::size_t first = 0; first < all.count; first += block) {
    const WavelengthBins bins = all.slice(first, std::min(block, all.count - first));
    for (const std::unique_ptr<Emitter>& ion : ions) {
      const std::vector<double> covers = covers_of(*ion, bins, setup.gas(), nodes);
      for (std::size_t bin = 0; bin < bins.count; ++bin) {
        if (covers[bin] > 0) {
          found.push_back({ion.get(), bins.slice(bin, 1), covers[bin]});
        }
      }
    }
    std::ranges::stable_sort(found, std::greater(), &FoundLine::cover);
    found.resize(std::min(found.size(), choice.count));
  }
  return found;
}

std::vector<double> depths_of(const FoundLine& line, const Gas& gas) {
  std::vector<float> absorption(gas.grid.size());
  line.ion->tabulate(line.bin);
  line.ion->add({0, absorption.size()}, absorption);
  std::vector<double> depths(absorption.size());
  for (std::size_t node = 0; node < depths.size(); ++node) {
    depths[node] = absorption[node] * line_bin_length(gas, node);
  }
  return depths;
}

}  // namespace

Estimate LinesStage::estimate() {
  if (std::isinf(setup_.gas().model.time)) {
    throw InputError(choice_.place, "a static model's lines have no Sobolev depths");
  }
  if (ions_of(setup_).empty()) {
    throw InputError(choice_.place, "none of the opacities tells its ions apart; opacity_lte and opacity_nlte do");
  }
  return {};
}

void LinesStage::run(Journal& /*journal*/, Outcome& outcome) {
  const std::vector<std::unique_ptr<Emitter>> ions = ions_of(setup_);
  std::vector<std::string> names;
  for (const FoundLine& line : strongest_of(ions, choice_, setup_)) {
    const std::string name = fmt::format("{} {:.5g}", line.ion->name(), line.bin.centre(0) / cgs::angstrom);
    // Two opacities may hold the same line, and two bins may round alike.
    if (std::ranges::count(names, name) > 0) {
      continue;
    }
    names.push_back(name);
    std::vector<double> depths = depths_of(line, setup_.gas());
    log_info(fmt::format("{} A covers {:.3g}% of the visible gas; its depth reaches {:.3g}", name, 100 * line.cover,
                         std::ranges::max(depths)));
    outcome.result.add("strongest_lines/depth/" + name, "", std::move(depths), {setup_.gas().grid.size()});
    add_scalars(outcome.result, "strongest_lines/cover/", {{name, "", line.cover}});
  }
  if (names.empty()) {
    log_warning("no ion of this gas has a line in the range of strongest_lines");
  }
}

}  // namespace affray

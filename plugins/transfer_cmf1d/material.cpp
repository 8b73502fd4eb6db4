#include "material.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>

#include "affray/toolkit/parallel.hpp"

namespace affray::cmf1d {

double Line::mean_profile(double from, double to) const {
  const double a = (from - centre) / width;
  const double b = (to - centre) / width;
  const double middle = (a + b) / 2;
  const double half = std::abs(b - a) / 2;
  if (half < 0.02) {
    return std::exp(-middle * middle) * std::numbers::inv_sqrtpi * (1 + (2 * middle * middle - 1) * half * half / 3);
  }
  return (std::erfc(std::abs(middle) - half) - std::erfc(std::abs(middle) + half)) / (4 * half);
}

Material::Material(Medium& medium, const Shells& shells, const WavelengthGrid& grid)
    : shells_(shells),
      cell_nodes_(medium.gas().grid.axes[0].nodes),
      grid_(grid),

      absorption_(grid.size(), shells_.count()),
      scattering_(grid.size(), shells_.count()),
      thermal_(grid.size(), shells_.count()),
      least_extinction_(shells_.count(), HUGE_VALF) {
  constexpr std::size_t longest_tabulation = 8192;
  for (const Range& run : grid.even_runs(longest_tabulation)) {
    read_run(medium, run);
  }
  for (std::size_t step = 0; step < grid.size(); ++step) {
    for (std::size_t k = 0; k < shells_.count(); ++k) {
      least_extinction_[k] = std::min(least_extinction_[k], absorption_[step][k] + scattering_[step][k]);
    }
    core_.push_back(core_light(medium.core(), step));
    scatters_ = scatters_ || std::ranges::max(scattering_[step]) > 0;
  }
  for (const RedistributedLine& line : medium.lines()) {
    add_line(medium, line);
  }
  std::ranges::stable_sort(lines_, {}, [](const Line& line) { return line.steps.first; });
}

void Material::read_run(Medium& medium, Range run) {
  constexpr std::size_t cells_at_once = 8;
  const WavelengthBins bins = grid_.bins(run);
  medium.tabulate(bins);
  std::vector<float> absorption(cell_nodes_.size() * bins.count);
  std::vector<float> scattering(absorption.size());
  std::vector<float> thermal(absorption.size());
  toolkit::parallel_ranges(cell_nodes_.size(), cells_at_once, [&](std::size_t first, std::size_t end) {
    const NodeRange cells{first, end - first};
    const auto part = [&](std::span<float> all) { return all.subspan(first * bins.count, cells.count * bins.count); };
    medium.opacity(cells, {part(absorption), part(scattering)});
    medium.thermal_source(cells, bins, part(thermal));
  });
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    for (std::size_t k = 0; k < shells_.count(); ++k) {
      absorption_[run.first + bin][k] = absorption[shells_.cells[k] * bins.count + bin];
      scattering_[run.first + bin][k] = scattering[shells_.cells[k] * bins.count + bin];
    }
    to_nodes(&thermal[bin], bins.count, thermal_[run.first + bin]);
  }
}

void Material::to_nodes(const float* in_cells, std::size_t stride, std::span<float> at_nodes) const {
  for (std::size_t k = 0; k < at_nodes.size(); ++k) {
    const std::size_t cell = shells_.cells[k];
    const double offset = shells_.nodes[k] - cell_nodes_[cell];
    at_nodes[k] = in_cells[cell * stride];
    if (const std::size_t other = offset > 0 ? cell + 1 : cell - 1; offset != 0 && other < cell_nodes_.size()) {
      at_nodes[k] += (in_cells[other * stride] - at_nodes[k]) * offset / (cell_nodes_[other] - cell_nodes_[cell]);
    }
  }
}

void Material::add_line(const Medium& medium, const RedistributedLine& given) {
  Line line{.centre = std::log(given.wavelength),
            .width = given.width,
            .reach = line_reach(given, shells_),
            .epsilon = given.epsilon,

            .thermal = std::vector<double>(shells_.faces())};
  if (line.centre - line.reach < grid_.at.front() || line.centre + line.reach > grid_.at.back()) {
    return;
  }
  for (const std::size_t cell : shells_.cells) {
    line.extinction.push_back(given.extinction[cell]);
  }
  std::vector<float> in_cells(cell_nodes_.size());
  std::vector<float> thermal(shells_.count());
  medium.thermal_source({0, in_cells.size()}, {line.centre, grid_.base, 1}, in_cells);
  to_nodes(in_cells.data(), 1, thermal);
  to_faces(thermal, line.thermal);
  line.steps = grid_.covering(line.centre - line.reach, line.centre + line.reach);
  for (std::size_t step = line.steps.first; step < line.steps.end; ++step) {
    const double half_bin = grid_.binned() ? grid_.base / 2 : 0;
    line.profile.push_back(line.mean_profile(grid_.at[step] - half_bin, grid_.at[step] + half_bin));
    line.weight.push_back(line.profile.back() * (grid_.gaps[step] + grid_.gaps[std::min(step + 1, grid_.size() - 1)]));
  }
  const double total = std::accumulate(line.weight.begin(), line.weight.end(), 0.0);
  for (double& weight : line.weight) {
    weight /= total;
  }
  scatters_ = scatters_ || line.epsilon < 1;
  lines_.push_back(std::move(line));
}

// The slope is the parabola's through three nodes, cut back until neither face passes the neighbour beyond it.
void Material::to_faces(std::span<const float> at_nodes, std::span<double> at_faces) const {
  const std::vector<double>& r = shells_.nodes;
  for (std::size_t k = 0; k < at_nodes.size(); ++k) {
    const double here = at_nodes[k];
    const double below = k > 0 ? here - at_nodes[k - 1] : 0;
    const double above = k + 1 < at_nodes.size() ? at_nodes[k + 1] - here : 0;
    const double height = (r[k] - shells_.edges[k]) / shells_.width(k);
    double rise = 0;
    if (below * above > 0) {
      const double ratio = (r[k + 1] - r[k]) / (r[k] - r[k - 1]);
      const double central = (below * ratio + above / ratio) * shells_.width(k) / (r[k + 1] - r[k - 1]);
      rise =
          std::copysign(std::min({std::abs(central), std::abs(below) / height, std::abs(above) / (1 - height)}), above);
    }
    at_faces[2 * k] = here - rise * height;
    at_faces[2 * k + 1] = here + rise * (1 - height);
  }
}

// A jump of S between two shells drives a flux of a quarter of it, however opaque they are. Their common scattered J
// carries τ_abs τ_sca/τ times as much again. So the jump shrinks until that flux is the diffusion's, the jump over 3τ.
// A forest's lines do not count in this last τ: in thin gas they alone tie a shell's emission to its own temperature.
void Material::thermal(std::size_t step, std::span<double> out) const {
  to_faces(thermal_[step], out);
  const std::span<const float> absorption = absorption_[step];
  const std::span<const float> scattering = scattering_[step];
  double depth_below = 0;
  double exchange_below = 0;
  for (std::size_t k = 0; k < shells_.count(); ++k) {
    const float extinction = absorption[k] + scattering[k];
    const double depth = (grid_.binned() ? least_extinction_[k] : extinction) * shells_.width(k);
    const double exchange = scattering[k] * shells_.width(k) * (absorption[k] / (extinction + 1e-37F));
    if (k > 0) {
      const double kept = 1 / ((1 + 0.75 * std::min(depth_below, depth)) * (1 + std::min(exchange_below, exchange)));
      const double shift = (1 - kept) * (out[2 * k] - out[2 * k - 1]) / 2;
      out[2 * k - 1] += shift;
      out[2 * k] -= shift;
    }
    depth_below = depth;
    exchange_below = exchange;
  }
}

CoreLight Material::core_light(const InnerBoundary& core, std::size_t step) const {
  if (core.type != InnerBoundary::Type::diffusion) {
    const bool is_blackbody = core.type == InnerBoundary::Type::blackbody;
    return {is_blackbody ? planck_occupation(std::exp(grid_.at[step]), core.temperature) : 0, 0};
  }
  // The difference is taken over the shortest depth at which it stands clear of rounding.
  constexpr double clear_change = 1e-4;
  const std::span<const float> thermal = thermal_[step];
  const auto extinction = [&](std::size_t k) { return double{absorption_[step][k]} + scattering_[step][k]; };
  double depth = 0;
  double change = 0;
  for (std::size_t k = 1; k < thermal.size() && std::abs(change) <= clear_change * thermal[0]; ++k) {
    depth += extinction(k - 1) * (shells_.edges[k] - shells_.nodes[k - 1]) +
             extinction(k) * (shells_.nodes[k] - shells_.edges[k]);
    change = double{thermal[0]} - thermal[k];
  }
  return {thermal[0], depth > 0 ? change / depth : 0};
}

std::vector<double> Material::extinction(std::size_t step) const {
  std::vector<double> total(absorption_[step].begin(), absorption_[step].end());
  for (const Line& line : lines_) {
    for (std::size_t k = 0; k < total.size() && line.steps.contains(step); ++k) {
      total[k] += line.profile[step - line.steps.first] * line.extinction[k];
    }
  }
  std::ranges::transform(total, scattering_[step], total.begin(), std::plus());
  return total;
}

void Material::slice(std::size_t step, std::span<const std::vector<double>> line_means, Slice& out) const {
  const std::size_t count = shells_.count();
  out.scattering.assign(scattering_[step].begin(), scattering_[step].end());
  out.destruction.assign(absorption_[step].begin(), absorption_[step].end());
  out.extinction.resize(count);
  out.albedo.resize(count);
  out.fixed.resize(shells_.faces());
  out.thermal.resize(shells_.faces());
  thermal(step, out.thermal);
  for (std::size_t face = 0; face < out.fixed.size(); ++face) {
    out.fixed[face] = out.thermal[face] * out.destruction[shell_of(face)];
  }
  for (std::size_t index = 0; index < line_means.size(); ++index) {
    const Line& line = lines_[index];
    if (line.steps.contains(step)) {
      const double profile = line.profile[step - line.steps.first];
      const double emission = profile * line.tilt(grid_.at[step]);
      for (std::size_t face = 0; face < out.fixed.size(); ++face) {
        out.fixed[face] += emission * line.extinction[shell_of(face)] * line.source(face, line_means[index]);
      }
      for (std::size_t k = 0; k < count; ++k) {
        out.destruction[k] += profile * line.extinction[k];
      }
    }
  }
  for (std::size_t k = 0; k < count; ++k) {
    out.extinction[k] = out.destruction[k] + out.scattering[k];
    const double inverse = out.extinction[k] > 1e-200 ? 1 / out.extinction[k] : 0;
    out.albedo[k] = out.scattering[k] * inverse;
    out.destruction[k] *= inverse;
    out.fixed[2 * k] *= inverse;
    out.fixed[2 * k + 1] *= inverse;
  }
}

}  // namespace affray::cmf1d

#include "medium/bolometric.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "affray/responsive_opacity.hpp"

namespace affray {
namespace {

/// hc/λkT beyond which a Planck function holds 0.05% of its light to the blue, and 0.25% to the red.
constexpr double blue_end = 14;
constexpr double red_end = 0.38;
/// In ln λ. The far ultraviolet has little light, but so many lines that it pumps levels by percents of the luminosity.
constexpr double margin_for_pumping = 0.35;
/// The ends of the grid are multiples of this in ln λ.
constexpr double rounding = 0.1;

/// The temperature that this share of the weight lies below.
double quantile(const std::map<double, double>& weights, double share) {
  double total = 0;
  for (const auto& [temperature, weight] : weights) {
    total += weight;
  }
  double below = 0;
  for (const auto& [temperature, weight] : weights) {
    below += weight;
    if (below >= share * total) {
      return temperature;
    }
  }
  return 0;
}

/// Fine enough, between two wavelengths, for any feature that the flow has not smoothed away.
double sampling_step(const Medium& medium, double from, double to) {
  constexpr double widest = 0.05;
  const double beta = medium.gas().model.outer_radius * medium.gas().beta_per_radius();
  double narrowest = medium.resolution();
  for (const RedistributedLine& line : medium.lines()) {
    const double reach = std::exp(2 * beta + 6 * line.width);
    if (line.wavelength * reach > from && line.wavelength / reach < to) {
      narrowest = std::min(narrowest, line.width);
    }
  }
  return std::min(widest, std::max({narrowest, beta / 60, 1e-4}));
}

}  // namespace

Band emitting_band(const Gas& gas, const InnerBoundary& core) {
  // Quantiles, so that a few stray cells do not stretch every pass.
  constexpr double classes_per_e_fold = 50;
  std::map<double, double> by_mass;
  std::map<double, double> by_count;
  for (std::size_t node = 0; node < gas.grid.size(); ++node) {
    if (gas.filling[node] > 0 && gas.volume[node] > 0 && gas.temperature[node] > 0) {
      const double rounded = std::round(classes_per_e_fold * std::log(gas.temperature[node])) / classes_per_e_fold;
      by_count[std::exp(rounded)] += 1;
      by_mass[std::exp(rounded)] += gas.volume[node] * (gas.model.has_density ? gas.density[node] : 1);
    }
  }
  std::map<double, double> by_light = by_mass;
  for (auto& [temperature, weight] : by_light) {
    weight *= std::pow(temperature, 4);
  }
  double hot = quantile(by_light, 0.95);
  // A grid may spend most of its nodes on a surface layer of no mass.
  double cool = std::min(quantile(by_mass, 0.25), quantile(by_count, 0.5));
  if (core.type == InnerBoundary::Type::blackbody && core.temperature > 0) {
    hot = std::max(hot, core.temperature);
    cool = cool > 0 ? std::min(cool, core.temperature) : core.temperature;
  }
  if (hot == 0) {
    return {1000 * cgs::angstrom, 10000 * cgs::angstrom};  // nothing shines, so any band will do
  }
  // The blue end has room for the Doppler shift of a supernova, but not of a faster flow.
  const double rapidity = std::atanh(gas.model.gas_radius * gas.beta_per_radius());
  hot *= std::exp(std::max(rapidity - 0.2, 0.0));
  return {cgs::second_radiation_constant / (blue_end * hot), cgs::second_radiation_constant / (red_end * cool)};
}

std::vector<double> BolometricGrid::wavelengths(const Medium& medium) {
  constexpr double slack = 2.5 * rounding;
  const Band band = emitting_band(medium.gas(), medium.core());
  const bool responds = find_extension<ResponsiveOpacity>(medium) != nullptr;
  const double blue = std::log(band.min) - blue_margin_ - (responds ? margin_for_pumping : 0);
  const double red = std::log(band.max) + red_margin_;
  const bool is_first = blue_ == red_;
  if (is_first || blue < blue_ || blue > blue_ + slack) {
    blue_ = std::floor(blue / rounding) * rounding;
  }
  if (is_first || red > red_ || red < red_ - slack) {
    red_ = std::ceil(red / rounding) * rounding;
  }
  std::vector<double> wavelengths(static_cast<std::size_t>(std::lround((red_ - blue_) / rounding)) + 1);
  for (std::size_t i = 0; i < wavelengths.size(); ++i) {
    wavelengths[i] = std::exp(blue_ + rounding * static_cast<double>(i));
  }
  return resolving(wavelengths, medium);
}

bool BolometricGrid::widen_for(std::span<const double> wavelengths, std::span<const double> luminosity) {
  // λL_λ at an end, over the total. A Planck function has 0.007 at either.
  constexpr double bright_end = 0.02;
  constexpr double widest_margin = 5;
  const double total = integrate_spectrum(wavelengths, luminosity);
  const auto widen = [&](std::size_t end, double slope, double& margin) {
    const double brightness = wavelengths[end] * luminosity[end];
    if (!(brightness > bright_end * total) || margin >= widest_margin) {
      return false;
    }
    margin += rounding + std::log(2 * brightness / (bright_end * total)) / slope;
    return true;
  };
  const bool bluer = widen(0, 6, blue_margin_);
  return widen(wavelengths.size() - 1, 2.5, red_margin_) || bluer;
}

std::vector<double> resolving(const std::vector<double>& wavelengths, const Medium& medium) {
  std::vector<double> finer{wavelengths.front()};
  for (std::size_t i = 1; i < wavelengths.size(); ++i) {
    const double gap = std::log(wavelengths[i] / wavelengths[i - 1]);
    const auto parts =
        static_cast<int>(std::ceil(gap / sampling_step(medium, wavelengths[i - 1], wavelengths[i]) - 0.01));
    for (int part = 1; part < parts; ++part) {
      finer.push_back(wavelengths[i - 1] * std::exp(gap * part / parts));
    }
    finer.push_back(wavelengths[i]);
  }
  return finer;
}

double integrate_spectrum(std::span<const double> wavelengths, std::span<const double> values) {
  double total = 0;
  for (std::size_t i = 1; i < wavelengths.size(); ++i) {
    total += std::log(wavelengths[i] / wavelengths[i - 1]) *
             (wavelengths[i] * values[i] + wavelengths[i - 1] * values[i - 1]) / 2;
  }
  return total;
}

Request with_wavelengths(Request request, std::span<const double> more) {
  std::vector<double> all;
  std::ranges::set_union(request.wavelengths, more, std::back_inserter(all));
  request.wavelengths = std::move(all);
  return request;
}

Solution at_wavelengths(Solution solution, std::span<const double> solved, std::span<const double> wanted) {
  std::vector<std::size_t> columns;
  for (const double wavelength : wanted) {
    columns.push_back(std::ranges::lower_bound(solved, wavelength) - solved.begin());
  }
  for (std::vector<double>* table : {&solution.luminosity, &solution.mean_luminosity, &solution.mean_intensity}) {
    std::vector<double> kept;
    for (std::size_t row = 0; row < table->size(); row += solved.size()) {
      for (const std::size_t column : columns) {
        kept.push_back((*table)[row + column]);
      }
    }
    *table = std::move(kept);
  }
  return solution;
}

}  // namespace affray

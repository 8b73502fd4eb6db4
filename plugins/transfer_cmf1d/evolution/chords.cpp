#include "chords.hpp"

#include <algorithm>
#include <cmath>

#include "affray/physics.hpp"

namespace affray::cmf1d {
namespace {

double sinh_squared(double x) { return std::sinh(x) * std::sinh(x); }
/// cosh x − 1
double versine(double x) { return 2 * sinh_squared(x / 2); }

/// A ring of the image, and the chord that halves its area.
struct Ring {
  double area;
  double impact;
  double half_length;
};

/// One between each two nodes, and more at the centre, where few chords pass, and at the limb.
std::vector<Ring> rings_between(std::span<const double> rapidities) {
  std::vector<Ring> rings;
  for (std::size_t node = 1; node < rapidities.size(); ++node) {
    const std::size_t parts = node + 1 == rapidities.size() ? 3 : (8 + node - 1) / node;
    const auto within = [&](std::size_t part) {
      return sinh_squared(std::lerp(rapidities[node - 1], rapidities[node], 1.0 * part / parts));
    };
    for (std::size_t part = 0; part < parts; ++part) {
      const double middle = (within(part) + within(part + 1)) / 2;
      rings.push_back({pi * (within(part + 1) - within(part)), std::asinh(std::sqrt(middle)),
                       std::asinh(std::sqrt((sinh_squared(rapidities.back()) - middle) / (1 + middle)))});
    }
  }
  return rings;
}

/// The number of photons on a chord. The central chords are all equally long, and would sample the same few radii; so
/// they take odd and even numbers in turn.
std::size_t photons_on(const Ring& ring, std::size_t index, double bin_width) {
  const double length = 2 * ring.half_length / bin_width;
  const double odd = index % 2;
  const bool central = 4 * ring.impact < ring.half_length;
  return std::max(central ? 2 * std::round((length - odd) / 2) + odd : std::round(length), 1.0);
}

Site site_at(std::span<const double> heights, double height, double volume) {
  const std::size_t node = std::upper_bound(heights.begin() + 1, heights.end() - 1, height) - heights.begin() - 1;
  // Weights of so few digits add up to exactly 1 in floats, so that a uniform field stays as it is.
  constexpr double levels = 1 << 20;
  const double outer = std::round(levels * (height - heights[node]) / (heights[node + 1] - heights[node])) / levels;
  return {static_cast<std::uint32_t>(node), static_cast<float>(1 - outer), static_cast<float>(outer),
          static_cast<float>(volume)};
}

}  // namespace

Chords::Chords(std::span<const double> rapidities, double bin_width)
    : volumes(rapidities.size()), overlaps(rapidities.size() - 1) {
  std::vector<double> heights(rapidities.size());
  std::ranges::transform(rapidities, heights.begin(), versine);
  const std::vector<Ring> rings = rings_between(rapidities);
  unit = rings.front().area * bin_width;
  for (const Ring& ring : rings) {
    const std::size_t photons = photons_on(ring, chords.size(), bin_width);
    const double outermost = (photons - 1) * bin_width / 2;
    const double closest = versine(ring.impact);
    const std::size_t first = sites.size();
    for (std::size_t i = 0; 2 * i < photons; ++i) {
      const double height = closest + (1 + closest) * versine(outermost - i * bin_width);
      sites.push_back(site_at(heights, height, ring.area * bin_width / unit / (2 * i + 1 == photons ? 2 : 1)));
    }
    chords.push_back({first, sites.size(), photons % 2 == 1, ring.area, outermost + std::log1p(closest)});
  }
  for (const Site& site : sites) {
    volumes[site.node] += 2.0 * site.volume * site.inner;
    volumes[site.node + 1] += 2.0 * site.volume * site.outer;
    overlaps[site.node] += 2.0 * site.volume * site.inner * site.outer;
  }
}

double Chords::count_sites(std::span<const double> rapidities, double bin_width) {
  double length = 0;
  for (const Ring& ring : rings_between(rapidities)) {
    length += ring.half_length;
  }
  return length / bin_width;
}

}  // namespace affray::cmf1d

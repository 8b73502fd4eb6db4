#include "quadrature.hpp"

#include <algorithm>
#include <array>
#include <limits>

#include "characteristic.hpp"

namespace affray::cmf1d {
namespace {

/// Two-point Gauss nodes on [0, 1].
constexpr std::array gauss_nodes{0.21132486540518713, 0.7886751345948129};
constexpr double widest_sky_band = 0.01;  // in μ

/// The edges of rings that hold about equally many shells, from the core or the centre to the surface.
std::vector<double> ring_edges(const Shells& shells, std::size_t rings) {
  const auto count = static_cast<double>(shells.count());
  const double stride = count / rings;
  std::vector<double> edges{shells.core()};
  for (double at = 0; at < count;) {
    // The innermost shells are crossed by few other rings, so theirs start narrow.
    at += std::min(stride, std::max(1.0, at));
    at = at > count - 1e-6 ? count : at;
    const std::size_t shell = std::min(static_cast<std::size_t>(at), shells.count() - 1);
    edges.push_back(std::lerp(shells.edges[shell], shells.edges[shell + 1], at - shell));
  }
  return edges;
}

/// The edges of bands in the cosine on the core's surface, narrower towards its limb.
std::vector<double> core_bands(const Shells& shells, std::size_t bands) {
  std::vector<double> cosines;
  for (std::size_t i = 0; i <= bands && shells.core() > 0; ++i) {
    cosines.push_back(std::pow(1.0 * i / bands, 1.5));
  }
  return cosines;
}

}  // namespace

std::vector<Sightline> across_disc(const Shells& shells, RayCounts counts) {
  constexpr double far = std::numeric_limits<double>::infinity();
  const double disc = shells.surface() * shells.surface();
  std::vector<Sightline> lines;
  const std::vector<double> cosines = core_bands(shells, (counts.core + 1) / 2);
  for (std::size_t band = 1; band < cosines.size(); ++band) {
    for (const double node : gauss_nodes) {
      const double cosine = std::lerp(cosines[band - 1], cosines[band], node);
      const double area = shells.core() * shells.core() * cosine * (cosines[band] - cosines[band - 1]);
      lines.push_back({shells.core() * std::sqrt(1 - cosine * cosine), far, area / disc});
    }
  }
  const std::vector<double> edges = ring_edges(shells, (counts.envelope + 1) / 2);
  for (std::size_t ring = 1; ring < edges.size(); ++ring) {
    const double area = (edges[ring] - edges[ring - 1]) * (edges[ring] + edges[ring - 1]);
    for (const double node : gauss_nodes) {
      lines.push_back({std::sqrt(edges[ring] * edges[ring] - (1 - node) * area), far, area / (2 * disc)});
    }
  }
  return lines;
}

std::vector<Sightline> around_point(const Shells& shells, double radius, RayCounts counts) {
  const double beta = shells.beta_per_radius * radius;
  if (radius == 0) {
    return {{0, 0, 1}};
  }
  // The sky is cut where characteristics graze the shells, because that is where the intensity varies.
  std::vector<double> impacts = ring_edges(shells, counts.envelope);
  for (const double cosine : core_bands(shells, counts.core)) {
    impacts.push_back(shells.core() * std::sqrt(1 - cosine * cosine));
  }
  std::vector<double> cuts;
  for (const double impact : impacts) {
    const Characteristic path(std::min(impact, radius), shells.beta_per_radius);
    cuts.push_back(path.cosine(path.crossing(radius)));
    if (radius < shells.surface()) {
      cuts.push_back(path.cosine(-path.crossing(radius)));
    }
  }
  std::ranges::sort(cuts);
  std::vector<Sightline> lines;
  for (std::size_t cut = 1; cut < cuts.size(); ++cut) {
    const double width = cuts[cut] - cuts[cut - 1];
    const int parts = std::ceil(width / widest_sky_band);
    for (int part = 0; part < parts; ++part) {
      const double cosine = std::clamp(cuts[cut - 1] + width * (part + 0.5) / parts, -1.0, 1.0);
      const double scale = radius / (1 + beta * cosine);
      lines.push_back(
          {scale * std::sqrt((1 - cosine * cosine) * (1 - beta * beta)), scale * (cosine + beta), width / (2 * parts)});
    }
  }
  return lines;
}

}  // namespace affray::cmf1d

#include "observation.hpp"

#include <algorithm>

#include "affray/log.hpp"
#include "attenuation.hpp"
#include "characteristic.hpp"

namespace affray::cmf1d {

/// A span, or part of one, as seen looking back along the light.
struct Observation::Leg {
  std::size_t shell;
  double length;
  double near_height;
  double far_height;
  double near_at;  ///< comoving ln λ; in a Route, less that at the sightline's end
  double far_at;
};

struct Observation::Route {
  std::vector<Leg> legs;
  bool from_core;
  double core_cosine;
  double core_at;
};

/// The gas along part of a leg.
struct Observation::Stretch {
  double extinction;
  double near_source;
  double far_source;
};

Observation::Observation(const Material& material, const Field& field)
    : material_(material),
      grid_(material.grid()),
      cells_(grid_.size(), material.shells().count()),
      bounds_(grid_.at),
      lines_near_(grid_.size()) {
  Slice slice;
  for (std::size_t step = 0; step < grid_.size(); ++step) {
    material.slice(step, {}, slice);
    for (std::size_t k = 0; k < slice.extinction.size(); ++k) {
      const auto source = [&](std::size_t face) {
        return static_cast<float>(
            std::max(slice.fixed[face] + slice.albedo[k] * field.scattered[step][edge_of(face)], 0.0));
      };
      cells_[step][k] = {static_cast<float>(slice.extinction[k]), source(2 * k), source(2 * k + 1)};
    }
    bounds_[step] -= grid_.binned() ? grid_.base / 2 : 0;
  }
  for (std::size_t index = 0; index < material.lines().size(); ++index) {
    const Line& line = material.lines()[index];
    for (std::size_t step = line.steps.first; step < line.steps.end; ++step) {
      lines_near_[step] = {lines_near_[step].size() > 0 ? lines_near_[step].first : index, index + 1};
    }
    std::vector<double>& sources = line_sources_.emplace_back();
    for (std::size_t face = 0; face < line.thermal.size(); ++face) {
      sources.push_back(std::max(line.source(face, field.line_means[index]), 0.0));
    }
  }
}

std::vector<double> Observation::sum(const std::vector<Sightline>& sightlines, std::span<const double> at) const {
  constexpr std::size_t chunk = 64;
  std::vector<Route> routes(sightlines.size());
  std::vector<double> sums(at.size());
  Progress progress("Integrating along sightlines", static_cast<double>(at.size()));
#pragma omp parallel
  {
#pragma omp for schedule(dynamic, 8)
    for (std::size_t i = 0; i < routes.size(); ++i) {
      routes[i] = follow(sightlines[i]);
    }
    const std::size_t size = std::clamp<std::size_t>(at.size() / 16, 1, chunk);
#pragma omp for schedule(dynamic)
    for (std::size_t first = 0; first < at.size(); first += size) {
      const std::size_t end = std::min(first + size, at.size());
      for (std::size_t i = 0; i < routes.size(); ++i) {
        for (std::size_t point = first; point < end; ++point) {
          sums[point] += sightlines[i].weight * arriving(routes[i], at[point]);
        }
      }
      progress.advance(static_cast<double>(end - first));
    }
  }
  return sums;
}

Observation::Route Observation::follow(const Sightline& sightline) const {
  const Shells& shells = material_.shells();
  const Characteristic path(sightline.impact, shells.beta_per_radius);
  const double at_end = std::isinf(sightline.z_end) ? 0 : path.redshift(sightline.z_end);
  const double z_core = path.crossing(shells.core());
  Route route{{}, starts_on_core(path, shells, sightline.z_end), path.cosine(z_core), path.redshift(z_core) - at_end};
  for (const Span& span : trace(path, shells, sightline.z_end)) {
    route.legs.push_back({span.shell, path.length(span.z_from, span.z_to), span.height_to, span.height_from,
                          path.redshift(span.z_to) - at_end, path.redshift(span.z_from) - at_end});
  }
  std::ranges::reverse(route.legs);
  return route;
}

std::size_t Observation::interval_of(double at) const {
  return std::upper_bound(bounds_.begin() + 1, bounds_.end() - 1, at) - bounds_.begin() - 1;
}

double Observation::weight_of_next(std::size_t interval, double at) const {
  return grid_.binned() ? 0 : (at - bounds_[interval]) / grid_.gaps[interval + 1];
}

inline Observation::Stretch Observation::continuum(std::size_t interval, std::size_t shell, const Leg& part) const {
  const auto source = [](const Cell& cell, double height) {
    return cell.inner_source + (double{cell.outer_source} - cell.inner_source) * height;
  };
  const Cell& cell = cells_[interval][shell];
  Stretch stretch{cell.extinction, source(cell, part.near_height), source(cell, part.far_height)};
  if (!grid_.binned()) {
    const Cell& next = cells_[interval + 1][shell];
    const double near = weight_of_next(interval, part.near_at);
    const double far = weight_of_next(interval, part.far_at);
    stretch.extinction += (near + far) / 2 * (next.extinction - stretch.extinction);
    // The source functions count as their opacities do, so that a step without any does not darken its neighbour.
    const auto share = [&](double weight) {
      const double total = weight * next.extinction + (1 - weight) * cell.extinction;
      return next.extinction == cell.extinction || total <= 0 ? weight : weight * next.extinction / total;
    };
    stretch.near_source += share(near) * (source(next, part.near_height) - stretch.near_source);
    stretch.far_source += share(far) * (source(next, part.far_height) - stretch.far_source);
  }
  return stretch;
}

void Observation::add_lines(std::size_t interval, std::size_t shell, const Leg& part, Stretch& stretch) const {
  for (std::size_t index = lines_near_[interval].first; index < lines_near_[interval].end; ++index) {
    const Line& line = material_.lines()[index];
    const double extinction = line.extinction[shell] * line.mean_profile(part.near_at, part.far_at);
    if (extinction > 0) {
      stretch.extinction += extinction;
      const double share = extinction / stretch.extinction;
      const double tilt = line.tilt((part.near_at + part.far_at) / 2);
      const double inner = tilt * line_sources_[index][2 * shell];
      const double rise = tilt * line_sources_[index][2 * shell + 1] - inner;
      stretch.near_source += share * (inner + rise * part.near_height - stretch.near_source);
      stretch.far_source += share * (inner + rise * part.far_height - stretch.far_source);
    }
  }
}

double Observation::arriving(const Route& route, double at) const {
  constexpr double opaque = 1e-18;
  double intensity = 0;
  double transmission = 1;
  std::size_t interval = route.legs.empty() ? 0 : interval_of(at + route.legs.front().near_at);
  for (const Leg& leg : route.legs) {
    const double far_at = at + leg.far_at;
    Leg part{leg.shell, 0, 0, leg.near_height, 0, at + leg.near_at};
    for (double done = 0; done < 1;) {
      const std::size_t here = interval;
      const bool to_blue = far_at < bounds_[interval] && interval > 0;
      const bool to_red = far_at > bounds_[interval + 1] && interval + 2 < bounds_.size();
      part.near_height = part.far_height;
      part.near_at = part.far_at;
      part.far_at = to_blue ? bounds_[interval--] : (to_red ? bounds_[++interval] : far_at);
      const double reached = to_blue || to_red ? (part.far_at - at - leg.near_at) / (leg.far_at - leg.near_at) : 1;
      part.far_height = leg.near_height + reached * (leg.far_height - leg.near_height);
      Stretch stretch = continuum(here, leg.shell, part);
      if (lines_near_[here].size() > 0) {
        add_lines(here, leg.shell, part, stretch);
      }
      const double tau = stretch.extinction * leg.length * std::max(reached - done, 0.0);
      const Attenuation a = Attenuation::over(tau);
      intensity += transmission * tau * (a.phi2 * stretch.near_source + (a.phi1 - a.phi2) * stretch.far_source);
      transmission *= a.phi0;
      done = reached;
    }
    if (transmission < opaque) {
      return intensity;
    }
  }
  if (route.from_core) {
    interval = interval_of(at + route.core_at);
    intensity += transmission * std::lerp(material_.core(interval).towards(route.core_cosine),
                                          material_.core(interval + 1).towards(route.core_cosine),
                                          weight_of_next(interval, at + route.core_at));
  }
  return intensity;
}

}  // namespace affray::cmf1d

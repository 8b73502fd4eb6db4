#include "observation.hpp"

#include <algorithm>

#include "affray/log.hpp"
#include "affray/toolkit/parallel.hpp"
#include "attenuation.hpp"
#include "characteristic.hpp"

namespace affray::cmf1d {

struct Observation::Route {
  std::vector<Leg> legs;
  bool from_core;
  double core_cosine;
  double core_at;
  std::vector<BinCrossing> crossings{};  ///< if it is followed in lanes
};

/// The gas along part of a leg.
struct Observation::Stretch {
  double extinction;
  double near_source;
  double far_source;
};

/// Wavelengths that are followed together, as their places in the caller's list.
struct Observation::Bundle {
  std::vector<std::size_t> points;
  WavelengthLanes lanes{};
  std::vector<std::size_t> lane_of_point{};
};

Observation::Observation(const Material& material, const Field& field)
    : material_(material),
      grid_(material.grid()),
      in_lanes_(grid_.binned() && material.lines().empty() &&
                material.shells().beta_per_radius * material.shells().surface() < blueshift_onset),
      bounds_(grid_.at),
      lines_near_(grid_.size()) {
  for (Table<float>* table : {&continuum_.extinction, &continuum_.inner_source, &continuum_.outer_source}) {
    *table = Table<float>(material.shells().count(), grid_.size() + lane_count);
  }
  Slice slice;
  for (std::size_t step = 0; step < grid_.size(); ++step) {
    material.slice(step, {}, slice);
    for (std::size_t k = 0; k < slice.extinction.size(); ++k) {
      const auto source = [&](std::size_t face) {
        return static_cast<float>(
            std::max(slice.fixed[face] + slice.albedo[k] * field.scattered[step][edge_of(face)], 0.0));
      };
      continuum_.extinction[k][step] = static_cast<float>(slice.extinction[k]);
      continuum_.inner_source[k][step] = source(2 * k);
      continuum_.outer_source[k][step] = source(2 * k + 1);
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
  std::vector<Route> routes(sightlines.size());
  toolkit::parallel_for(routes.size(), [&](std::size_t i) { routes[i] = follow(sightlines[i]); });
  const std::vector<Bundle> bundles = bundle(at);
  std::vector<double> sums(at.size());
  Progress progress("Integrating along sightlines", static_cast<double>(at.size()));
  // A route stays in the cache while it serves a few bundles.
  toolkit::parallel_ranges(bundles.size(), in_lanes_ ? 4 : 1, [&](std::size_t first, std::size_t end) {
    const auto some = std::span(bundles).subspan(first, end - first);
    for (std::size_t i = 0; i < routes.size(); ++i) {
      for (const Bundle& bundle : some) {
        add(routes[i], sightlines[i].weight, bundle, at, sums);
      }
    }
    for (const Bundle& bundle : some) {
      progress.advance(static_cast<double>(bundle.points.size()));
    }
  });
  return sums;
}

std::vector<Observation::Bundle> Observation::bundle(std::span<const double> at) const {
  std::vector<Bundle> bundles;
  if (!in_lanes_) {
    const std::size_t size = std::clamp<std::size_t>(at.size() / 16, 1, 64);
    for (std::size_t point = 0; point < at.size(); ++point) {
      (point % size == 0 ? bundles.emplace_back() : bundles.back()).points.push_back(point);
    }
    return bundles;
  }
  // The n-th wavelength within a bin joins the n-th of the open bundles.
  std::vector<std::size_t> open;
  for (std::size_t point = 0, rank = 0; point < at.size(); ++point) {
    const std::size_t bin = interval_of(at[point]);
    rank = point > 0 && at[point - 1] >= bounds_[bin] ? rank + 1 : 0;
    if (rank == open.size() || bin >= bundles[open[rank]].lanes.first_bin + lane_count) {
      open.resize(std::max(open.size(), rank + 1));
      open[rank] = bundles.size();
      bundles.push_back({{}, {bin}});
    }
    Bundle& joined = bundles[open[rank]];
    joined.points.push_back(point);
    joined.lane_of_point.push_back(bin - joined.lanes.first_bin);
    joined.lanes.phase[joined.lane_of_point.back()] = static_cast<float>((at[point] - bounds_[bin]) / grid_.base);
  }
  return bundles;
}

void Observation::add(const Route& route, double weight, const Bundle& bundle, std::span<const double> at,
                      std::span<double> sums) const {
  if (!in_lanes_) {
    for (const std::size_t point : bundle.points) {
      sums[point] += weight * arriving(route, at[point]);
    }
    return;
  }
  const SightlineLanes seen = look_through_forest(continuum_, route.crossings, bundle.lanes);
  for (std::size_t i = 0; i < bundle.points.size(); ++i) {
    const std::size_t point = bundle.points[i];
    const std::size_t lane = bundle.lane_of_point[i];
    sums[point] += weight * (seen.intensity[lane] + seen.transmission[lane] * from_core(route, at[point]));
  }
}

double Observation::from_core(const Route& route, double at) const {
  if (!route.from_core) {
    return 0;
  }
  const std::size_t interval = interval_of(at + route.core_at);
  return std::lerp(material_.core(interval).towards(route.core_cosine),
                   material_.core(interval + 1).towards(route.core_cosine),
                   weight_of_next(interval, at + route.core_at));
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
  if (in_lanes_) {
    route.crossings = cross_bins(continuum_, route.legs, grid_.base);
  }
  return route;
}

std::size_t Observation::interval_of(double at) const {
  return std::upper_bound(bounds_.begin() + 1, bounds_.end() - 1, at) - bounds_.begin() - 1;
}

double Observation::weight_of_next(std::size_t interval, double at) const {
  return grid_.binned() ? 0 : (at - bounds_[interval]) / grid_.gaps[interval + 1];
}

inline Observation::Stretch Observation::continuum(std::size_t interval, std::size_t shell, const Leg& part) const {
  const auto source = [&](std::size_t step, double height) {
    const double inner = continuum_.inner_source[shell][step];
    return inner + (continuum_.outer_source[shell][step] - inner) * height;
  };
  const double here = continuum_.extinction[shell][interval];
  Stretch stretch{here, source(interval, part.near_height), source(interval, part.far_height)};
  if (!grid_.binned()) {
    const double next = continuum_.extinction[shell][interval + 1];
    const double near = weight_of_next(interval, part.near_at);
    const double far = weight_of_next(interval, part.far_at);
    stretch.extinction += (near + far) / 2 * (next - stretch.extinction);
    // The source functions count as their opacities do, so that a step without any does not darken its neighbour.
    const auto share = [&](double weight) {
      const double total = weight * next + (1 - weight) * here;
      return next == here || total <= 0 ? weight : weight * next / total;
    };
    stretch.near_source += share(near) * (source(interval + 1, part.near_height) - stretch.near_source);
    stretch.far_source += share(far) * (source(interval + 1, part.far_height) - stretch.far_source);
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
  return intensity + transmission * from_core(route, at);
}

}  // namespace affray::cmf1d

#include "march/sight_lines.hpp"

#include <algorithm>
#include <boost/serialization/array_wrapper.hpp>
#include <cmath>

#include "affray/archive.hpp"
#include "common/kinematics.hpp"
#include "common/parallel.hpp"

namespace affray::affine {
namespace {

constexpr double rays_per_probe = 1200;

std::string rays_piece(std::size_t bundle, std::size_t stokes) {
  return std::array{"march/rays/", "march/rays_q/", "march/rays_u/"}[stokes] + std::to_string(bundle);
}

auto as_array(std::span<double> values) { return boost::serialization::make_array(values.data(), values.size()); }

}  // namespace

std::vector<ImageRay> in_cache_order(std::vector<ImageRay> rays, const View& view, const Gas& gas) {
  const std::array<Vec3, 2> across = transverse_axes(view.direction);
  const double strip = 12 * (gas.grid.axes[0].edges[1] - gas.grid.axes[0].edges[0]);
  const auto order = [&](const ImageRay& ray) {
    return std::pair(std::floor(dot(ray.closest, across[0]) / strip), dot(ray.closest, across[1]));
  };
  std::sort(rays.begin(), rays.end(), [&](const ImageRay& a, const ImageRay& b) { return order(a) < order(b); });
  return rays;
}

SightLines::SightLines(const Medium& medium, const Layout& layout, const ImagePlane& image_plane,
                       const Request& request, const WavelengthBins& layers, Light light, const Ranks& ranks)
    : medium_(medium),
      layout_(layout),
      ranks_(ranks),
      views_(views_for(request, light)),
      observers_(request.observers.size()),
      first_image_(views_.size() + request.probes.size()),
      spectra_({layers.ln_first + layers.step / 2, layers.step, layers.count},
               first_image_ + (stokes_count(light) - 1) * observers_),
      images_(request, {spectra_.wavelengths.ln_first, 2 * layers.step, layers.count / 2}, stokes_count(light)),
      bundles_(first_image_ + observers_) {
  parallel_for(bundles_.size(), [&](std::size_t i, std::size_t /*thread*/) {
    if (ranks.owns(i) && is_image(i)) {
      bundles_[i] = aim_at_pixels(request.observers[i - first_image_]);
    } else if (ranks.owns(i)) {
      bundles_[i] =
          i < views_.size() ? aim_at_observer(image_plane, views_[i]) : aim_at_probe(request.probes[i - views_.size()]);
    }
    bundles_[i].stokes = i < observers_ || is_image(i) ? stokes_count(light) : 1;
  });
  std::int32_t longest = 1;
  for (Bundle& bundle : bundles_) {
    std::size_t handovers = 0;
    for (const Ray& ray : bundle.rays) {
      longest = std::max(longest, ray.path.layers);
      bundle.layers += ray.path.layers;
      handovers += ray.path.handovers();
    }
    bundle.carried.resize(bundle.stokes * handovers);
  }
  while (followers_.size() < thread_count()) {
    followers_.emplace_back(layout, layers.step, longest, light);
  }
}

double SightLines::estimate_layers(const Layout& layout, const ImagePlane& image_plane, const Request& request,
                                   double layer) {
  // The length of a view's rays, as if the gas were a ball.
  const double volume = static_cast<double>(layout.photon_count) * layout.cell[0] * layout.cell[1] * layout.cell[2];
  const double radius = std::cbrt(0.75 * volume / pi);
  const double to_beta = layout.reach / image_plane.reach();
  double length = 0;
  for (const ImageRay& ray : image_plane.rays({{0, 0, 1}})) {
    length += 2 * std::sqrt(std::max(0.0, radius * radius - to_beta * to_beta * dot(ray.closest, ray.closest)));
  }
  double total = 2 * static_cast<double>(request.probes.size()) * rays_per_probe * layout.reach;
  for (const View& view : views_for(request)) {
    total += length / (view.spacing * view.spacing);
  }
  if (!request.image_bands.empty()) {
    const double pixel = 2 * layout.reach / static_cast<double>(request.image_pixels);
    total += static_cast<double>(request.observers.size()) * volume / (pixel * pixel);
  }
  return total / layer;
}

void SightLines::add_ray(const Vec3& closest, const Vec3& direction, std::optional<double> end, double weight,
                         int parity, Bundle& bundle) const {
  const double step = spectra_.wavelengths.step;
  const double p_squared = dot(closest, closest);
  auto [from, to] = layout_.stretch_in_gas(closest, direction);
  to = std::min(to, end.value_or(to));
  const double core_exit = std::sqrt(std::max(0.0, layout_.core * layout_.core - p_squared));
  const bool from_core = core_exit > 0 && end.value_or(1) > 0;
  if (from_core) {
    from = core_exit;
    to = std::max(to, from);
  } else if (from >= to) {
    return;
  }
  // Layers end where the wavelength, as the observer or the probe will see it, is at an edge between two.
  const double anchor = end ? std::log(doppler_factor(*end, p_squared)) : 0;
  const auto layers_at = [&](double z) { return (std::log(doppler_factor(z, p_squared)) - anchor) / step; };
  const double last_edge = std::floor(layers_at(to));
  const double first_edge = std::max(std::ceil(layers_at(from)), last_edge + 1);

  const auto last_shift = static_cast<std::int32_t>(last_edge);
  const std::int32_t last_parity = (last_shift + parity) & 1;
  Ray ray{{}, weight, last_shift + last_parity};
  ray.path.aim(layout_, closest, direction);
  ray.path.first_doppler = static_cast<float>(std::exp(anchor + (first_edge - 0.5) * step));
  ray.path.layers = static_cast<std::int32_t>(first_edge - last_edge);
  ray.path.first_parity = (last_parity + ray.path.layers - 1) & 1;
  if (from_core) {
    ray.path.first_part = static_cast<float>(1 - (first_edge - layers_at(from)));
    ray.core_start = static_cast<std::int32_t>(bundle.core_starts.size());
    bundle.core_starts.push_back({CoreLight::patches(medium_, closest + core_exit * direction),
                                  comoving_cosine(core_exit / layout_.core, layout_.core)});
  }
  bundle.rays.push_back(ray);
}

SightLines::Bundle SightLines::aim_at_observer(const ImagePlane& image_plane, const View& view) const {
  const double to_beta = medium_.gas().beta_per_radius();
  Bundle bundle;
  bundle.frame = Frame(view.direction);
  for (const ImageRay& ray : in_cache_order(image_plane.rays(view), view, medium_.gas())) {
    add_ray(to_beta * ray.closest, view.direction, std::nullopt, ray.area, 0, bundle);
  }
  return bundle;
}

SightLines::Bundle SightLines::aim_at_probe(const Vec3& probe) const {
  const double to_beta = medium_.gas().beta_per_radius();
  Bundle bundle;
  for (const Direction& arriving : probe_sky(medium_.gas(), probe, layout_.reach / to_beta)) {
    const double end = to_beta * dot(probe, arriving.towards);
    for (const int parity : {0, 1}) {
      add_ray(to_beta * probe - end * arriving.towards, arriving.towards, end, arriving.weight, parity, bundle);
    }
  }
  return bundle;
}

SightLines::Bundle SightLines::aim_at_pixels(const Vec3& observer) const {
  const double half_side = medium_.gas().model.gas_radius * medium_.gas().beta_per_radius();
  Bundle bundle;
  bundle.frame = Frame(observer);
  for (std::size_t pixel = 0; pixel < images_.pixels(); ++pixel) {
    const std::size_t before = bundle.rays.size();
    add_ray(images_.closest(observer, pixel, half_side), observer, std::nullopt, 1, 0, bundle);
    if (bundle.rays.size() > before) {
      bundle.rays.back().pixel = pixel;
    }
  }
  return bundle;
}

std::vector<double>& SightLines::curve_of(std::size_t bundle, std::size_t stokes) {
  return spectra_.curves[stokes == 0 ? bundle : first_image_ + (stokes - 1) * observers_ + bundle];
}

std::size_t SightLines::image_of(std::size_t bundle, std::size_t stokes) const {
  return stokes * observers_ + bundle - first_image_;
}

std::span<double> SightLines::sums_of(std::size_t bundle, std::size_t stokes) {
  return is_image(bundle) ? images_.of(image_of(bundle, stokes)) : curve_of(bundle, stokes);
}

Solution SightLines::gather(const Request& request, bool finished) {
  for (std::size_t bundle = 0; bundle < bundles_.size(); ++bundle) {
    for (std::size_t stokes = 0; stokes < bundles_[bundle].stokes; ++stokes) {
      if (!finished) {
        std::ranges::fill(sums_of(bundle, stokes), 0);
      } else if (bundle < views_.size()) {
        fill_odd_samples(curve_of(bundle, stokes));
      }
    }
  }
  return report(std::move(spectra_), std::move(images_.values()), views_, request);
}

SavedState SightLines::save() {
  SavedState state;
  for (std::size_t bundle = ranks_.index(); bundle < bundles_.size(); bundle += ranks_.count()) {
    state[rays_piece(bundle, 0)] = pack(bundles_[bundle].carried, as_array(sums_of(bundle, 0)));
    for (std::size_t stokes = 1; stokes < bundles_[bundle].stokes; ++stokes) {
      state[rays_piece(bundle, stokes)] = pack(as_array(sums_of(bundle, stokes)));
    }
  }
  return state;
}

void SightLines::restore(SavedState& state) {
  for (std::size_t bundle = ranks_.index(); bundle < bundles_.size(); bundle += ranks_.count()) {
    const std::size_t handovers = bundles_[bundle].carried.size();
    unpack(std::move(state.at(rays_piece(bundle, 0))), bundles_[bundle].carried, as_array(sums_of(bundle, 0)));
    if (bundles_[bundle].carried.size() != handovers) {
      throw std::runtime_error("the checkpoint has other rays than this build lays; run without --resume");
    }
    for (std::size_t stokes = 1; stokes < bundles_[bundle].stokes; ++stokes) {
      unpack(std::move(state.at(rays_piece(bundle, stokes))), as_array(sums_of(bundle, stokes)));
    }
  }
}

void SightLines::follow(std::size_t first_layer, const LayerTable& table, const CoreLight& core) {
  parallel_for(bundles_.size(), [&](std::size_t index, std::size_t thread) {
    if (!bundles_[index].rays.empty()) {
      follow_bundle(index, first_layer, table, core, followers_[thread]);
    }
  });
}

void SightLines::follow_bundle(std::size_t index, std::size_t first_layer, const LayerTable& table,
                               const CoreLight& core, SightFollower& follower) {
  Bundle& bundle = bundles_[index];
  float* carried = bundle.carried.data();
  follower.begin(bundle.rays.front().path, bundle.stokes);
  for (std::size_t i = 0; i < bundle.rays.size(); ++i) {
    const Ray& ray = bundle.rays[i];
    StokesPhotons photons{};
    if (ray.core_start >= 0) {
      const CoreStart& start = bundle.core_starts[ray.core_start];
      std::array<float, block_layers> emitted{};
      core.emit(start.patches, start.mu, 0.5 - ray.path.first_part, emitted);
      for (std::size_t n = 0; n < LayerTable::run; ++n) {
        photons[0][n] = emitted[2 * n + ray.path.first_parity];
      }
      photons[2] = photons[1] = photons[0];
    }
    carried = follower.follow(table, ray.path, bundle.frame ? *bundle.frame : Frame(ray.path.along(layout_)),
                              bundle.rays[std::min(i + 1, bundle.rays.size() - 1)].path, carried, photons);
    const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(first_layer) + ray.shift;
    for (std::size_t stokes = 0; stokes < bundle.stokes; ++stokes) {
      if (is_image(index)) {
        images_.add(image_of(index, stokes), ray.pixel, photons[stokes], ray.weight, first / 2);
      } else {
        accumulate(photons[stokes], ray.weight, first, curve_of(index, stokes), 2);
      }
    }
  }
}

std::size_t SightLines::layers() const {
  std::size_t total = 0;
  for (const Bundle& bundle : bundles_) {
    total += bundle.layers;
  }
  return total;
}

}  // namespace affray::affine

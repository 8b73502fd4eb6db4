#include <affray/plugin.hpp>
#include <affray/solver.hpp>
#include <algorithm>

using namespace affray;

/// Follows straight rays through a cube of uniform cells, with the Doppler shift exact in v/c. It takes scattering for
/// absorption, so it needs no iteration. All values are in cgs.
class StraightRays : public TransferSolver {
 public:
  static std::vector<Parameter> parameters() {
    return {Parameter::integer("pixels", "rays across an image").at_least(4).at_most(4096).defaults_to("32")};
  }

  explicit StraightRays(const Settings& settings) : place_(settings.place()), pixels_(settings.integer("pixels")) {}

  /// The place to refuse a problem.
  Cost estimate(Medium& medium, const Request& request) const override {
    const Gas& gas = medium.gas();
    if (gas.grid.coordinates != Coordinates::cartesian || gas.model.core_radius > 0 || !medium.lines().empty()) {
      throw InputError(place_, "this solver needs a Cartesian grid, no core and no two-level lines");
    }
    if (!request.probes.empty() || !request.image_bands.empty()) {
      throw InputError(place_, "this solver gives spectra alone");
    }
    if (request.radiation_field) {
      throw InputError(place_,
                       "this solver finds no radiation field; give the temperatures, and set 'energy_account: never'");
    }
    const WavelengthBins bins = bins_for(medium, request);
    const double rays = (request.observers.size() + axes.size()) * pixels_ * pixels_ * request.wavelengths.size();
    return {.bytes = 3.0 * sizeof(float) * gas.grid.size() * bins.count,
            .core_seconds = 2e-8 * rays * gas.model.gas_radius / step_length(gas, bins)};
  }

  Solution solve(Medium& medium, const Request& request) override {
    const NodeRange nodes{0, medium.gas().grid.size()};
    bins_ = bins_for(medium, request);
    absorption_ = scattering_ = source_ = std::vector<float>(nodes.count * bins_.count);
    medium.tabulate(bins_);
    medium.opacity(nodes, {absorption_, scattering_});
    medium.thermal_source(nodes, bins_, source_);

    Solution solution{.mean_luminosity = std::vector<double>(request.wavelengths.size())};
    for (const Vec3& observer : request.observers) {
      const std::vector<double> seen = spectrum(medium.gas(), observer, request.wavelengths);
      solution.luminosity.insert(solution.luminosity.end(), seen.begin(), seen.end());
    }
    for (const Vec3& axis : axes) {
      const std::vector<double> seen = spectrum(medium.gas(), axis, request.wavelengths);
      for (std::size_t w = 0; w < seen.size(); ++w) {
        solution.mean_luminosity[w] += seen[w] / axes.size();
      }
    }
    return solution;
  }

 private:
  /// The directions of the mean spectrum.
  static constexpr std::array<Vec3, 6> axes{{{1, 0, 0}, {-1, 0, 0}, {0, 1, 0}, {0, -1, 0}, {0, 0, 1}, {0, 0, -1}}};

  /// They cover every Doppler shift, and lie at whole steps whatever range is asked for.
  static WavelengthBins bins_for(const Medium& medium, const Request& request) {
    const double step = std::min(medium.resolution(), 0.003);
    const double shift = std::atanh(medium.gas().model.gas_radius * medium.gas().beta_per_radius()) + step;
    const double first = std::floor((std::log(request.wavelengths.front()) - shift) / step);
    const double last = std::ceil((std::log(request.wavelengths.back()) + shift) / step);
    return {first * step, step, static_cast<std::size_t>(last - first) + 1};
  }

  /// Short enough to miss neither a cell nor a bin.
  static double step_length(const Gas& gas, const WavelengthBins& bins) {
    const Axis& x = gas.grid.axes[0];
    return std::min((x.edges[1] - x.edges[0]) / 2, bins.step / gas.beta_per_radius());
  }

  static std::optional<std::size_t> node_at(const Grid& grid, const Vec3& position) {
    std::size_t node = 0;
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const std::vector<double>& edges = grid.axes[axis].edges;
      const auto above = std::upper_bound(edges.begin(), edges.end(), position[axis]);
      if (above == edges.begin() || above == edges.end()) {
        return std::nullopt;
      }
      node = node * grid.axes[axis].size() + (above - edges.begin() - 1);
    }
    return node;
  }

  /// The occupation numbers that leave along the ray through `middle`. `places` are the wavelengths, in bins.
  std::vector<double> follow(const Gas& gas, const Vec3& middle, const Vec3& direction,
                             const std::vector<double>& places) const {
    std::vector<double> light(places.size());
    const double half_chord = std::sqrt(std::max(std::pow(gas.model.gas_radius, 2) - dot(middle, middle), 0.0));
    const auto steps = static_cast<std::size_t>(std::ceil(2 * half_chord / step_length(gas, bins_)));
    for (std::size_t step = 0; step < steps; ++step) {
      const double length = 2 * half_chord / steps;
      const Vec3 position = middle + ((step + 0.5) * length - half_chord) * direction;
      const std::optional<std::size_t> node = node_at(gas.grid, position);
      const Vec3 beta = gas.beta_per_radius() * position;
      const double doppler = (1 - dot(beta, direction)) / std::sqrt(1 - dot(beta, beta));
      const double shift = std::log(doppler) / bins_.step;
      for (std::size_t w = 0; node && w < places.size(); ++w) {
        const std::size_t at = *node * bins_.count + std::lround(places[w] - shift);
        light[w] -= (source_[at] - light[w]) * std::expm1(-(absorption_[at] + scattering_[at]) * doppler * length);
      }
    }
    return light;
  }

  std::vector<double> spectrum(const Gas& gas, const Vec3& direction, const std::vector<double>& wavelengths) const {
    std::vector<double> places(wavelengths.size());
    std::transform(wavelengths.begin(), wavelengths.end(), places.begin(),
                   [&](double wavelength) { return bins_.locate(wavelength); });
    const auto [right, up] = image_axes(direction);
    const Axis side = Axis::centred(-gas.model.gas_radius, gas.model.gas_radius, pixels_);
    const double area = std::pow(side.edges[1] - side.edges[0], 2);
    std::vector<double> luminosity(wavelengths.size());
    for (const double x : side.nodes) {
      for (const double y : side.nodes) {
        const std::vector<double> light = follow(gas, x * right + y * up, direction, places);
        for (std::size_t w = 0; w < light.size(); ++w) {
          luminosity[w] += 4 * pi * area * light[w] * intensity_per_occupation(wavelengths[w]);
        }
      }
    }
    return luminosity;
  }

  Place place_;
  std::size_t pixels_;
  WavelengthBins bins_;
  std::vector<float> absorption_;
  std::vector<float> scattering_;
  std::vector<float> source_;
};

AFFRAY_PLUGIN(StraightRays, "@NAME@", "Emission and absorption along straight rays")

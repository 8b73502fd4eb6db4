// The solver's parts, and media that no manifest can describe.
#include <omp.h>

#include <boost/test/unit_test.hpp>

#include "asymmetry.hpp"
#include "ball.hpp"
#include "characteristic.hpp"
#include "support/spectra.hpp"
#include "support/support.hpp"
#include "transport.hpp"

using namespace affray;
using namespace affray::cmf1d;
using namespace affray::test;
using boost::test_tools::tolerance;

namespace {

constexpr double smooth = std::numeric_limits<double>::infinity();
constexpr double bin = 1e-3;
/// The centre of a bin, near 5000 Å.
const double line_centre = std::exp(-9903 * bin);

Request spectrum(double from_angstrom, double to_angstrom, std::size_t count) {
  Request request;
  for (std::size_t i = 0; i < count; ++i) {
    request.wavelengths.push_back(from_angstrom * cgs::angstrom *
                                  std::pow(to_angstrom / from_angstrom, i / (count - 1.0)));
  }
  return request;
}

BallLaws::Law uniform(double value) {
  return [value](double, double) { return value; };
}

/// A line in one bin, of this Sobolev depth.
BallLaws::Law sobolev_line(double depth, double beta) {
  return [=](double, double at) { return std::abs(std::log(at / line_centre)) < bin / 2 ? depth * beta / bin : 0; };
}

/// Lines of every depth from 1e-3 to 1e5, in one bin out of seven.
double forest(double radius, double wavelength) {
  const long index = -std::lround(std::log(wavelength) / bin);
  return index % 7 == 0 ? std::pow(10.0, index % 9 - 1.0) * std::exp(-12 * radius) : 0;
}

/// A ball of radius 1 whose density is multiplied by 1 + lean · x, at the centres of cubic cells.
class LeaningModel : public Model {
 public:
  explicit LeaningModel(double lean) : lean_(lean) {}

  const ModelInfo& info() const override { return info_; }
  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    const auto centred = [](double x) { return (std::floor(x * 10) + 0.5) / 10; };
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const Vec3 at{centred(positions[i].x), centred(positions[i].y), centred(positions[i].z)};
      out.density[i] = norm(at) < 1 ? std::exp(-4 * norm(at)) * (1 + lean_ * at.x) : 0;
    }
  }

 private:
  double lean_;
  ModelInfo info_{.outer_radius = 1, .gas_radius = 1.1, .cells_per_side = 20};
};

}  // namespace

BOOST_AUTO_TEST_CASE(characteristics_obey_the_comoving_equations) {
  constexpr double slope = 0.95;  // β′, with the surface at 1
  constexpr double dz = 1e-5;
  for (const double impact : {0.05, 0.4, 0.7}) {
    const Characteristic path(impact, slope);
    for (const double z : {-0.65, -0.2, 0.1, 0.66}) {
      const double r = path.radius(z);
      const double mu = path.cosine(z);
      const double beta = slope * r;
      const double gamma = 1 / std::sqrt(1 - beta * beta);
      const double ds = path.length(z - dz, z + dz);
      BOOST_TEST((path.radius(z + dz) - path.radius(z - dz)) / ds == gamma * (mu + beta), tolerance(1e-6));
      BOOST_TEST((path.cosine(z + dz) - path.cosine(z - dz)) / ds ==
                     gamma * (1 - mu * mu) * ((1 + beta * mu) / r - gamma * gamma * (mu + beta) * slope),
                 tolerance(1e-6));
      BOOST_TEST((path.redshift(z + dz) - path.redshift(z - dz)) / ds ==
                     gamma * (beta * (1 - mu * mu) / r + gamma * gamma * mu * (mu + beta) * slope),
                 tolerance(1e-6));
      BOOST_TEST(path.place_of(path.redshift(z), z > path.turning_point()) == z, tolerance(1e-9));
    }
  }
}

BOOST_AUTO_TEST_CASE(the_operator_is_the_response_to_a_unit_source) {
  Ball ball(
      {.core = 0.2, .beta = 0.3, .scattering = [](double r, double) { return 0.3 * std::pow(r, -5); }, .points = 20});
  const Plan plan(ball, spectrum(4000, 5000, 2), {});
  const RaySet rays = lay_rays(plan.shells, plan.march_rays, 0);
  const Material material(ball, plan.shells, plan.grid);
  const auto transport = Transport::create(material, rays, Transport::Sense::to_red);
  transport->prepare(10);
  for (std::size_t lit = 0; lit < plan.shells.faces(); ++lit) {
    std::vector<double> source(plan.shells.faces());
    std::vector<double> excess(source.size());
    source[lit] = 1;
    Light dark(rays, plan.grid.kind);
    transport->sweep(source, std::vector<double>(rays.beams.size()), dark, excess);
    for (std::size_t face = 0; face < source.size(); ++face) {
      BOOST_TEST(std::abs(transport->response()[face][lit] - excess[face]) < 1e-12 * rays.volumes[face]);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_bin_is_a_sobolev_layer_with_sharp_edges) {
  constexpr double beta = 0.06;
  constexpr double core = 0.01;
  for (const bool radiation_field : {false, true}) {
    for (const double depth : {0.3, 3.0, 1e4}) {
      Ball ball({.core = core,
                 .beta = beta,
                 .absorption = sobolev_line(depth, beta),
                 .temperature = [](double) { return 100.0; },
                 .resolution = bin});
      Request request{.radiation_field = radiation_field};
      const double edge = -std::atanh(beta);
      for (const double shift : {edge - 3 * bin, edge + 3 * bin, -4 * bin, 3 * bin}) {
        request.wavelengths.push_back(line_centre * std::exp(shift));
      }
      const Solution solution = ball.solve(request);
      for (std::size_t i = 0; i < 4; ++i) {
        const double wavelength = request.wavelengths[i];
        const double bare = std::pow(2 * pi * core * Ball::radius, 2) * planck(wavelength, Ball::core_temperature);
        // Along a radius, the comoving path per unit of ln λ is ct / γ³(1 + β).
        const double speed = std::tanh(std::log(line_centre / wavelength));
        const double crossed = i == 1 || i == 2 ? depth * std::pow(1 - speed * speed, 1.5) / (1 + speed) : 0;
        BOOST_TEST(std::abs(solution.mean_luminosity[i] / bare - std::exp(-crossed)) < 0.002);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_scattering_line_has_one_profile_in_a_bin_and_resolved) {
  constexpr double beta = 0.1;
  constexpr double depth = 5;
  constexpr double width = 0.4 * bin;
  const auto fading = [](double r) { return std::pow(r / 0.4, -6); };
  const Request request = spectrum(4400, 5600, 30);
  const auto resolved = [&](double resolution) {
    Ball ball({.core = 0.4, .beta = beta, .scattering = uniform(0.5), .resolution = resolution});
    ball.add_line({line_centre, width, 0}, [&](double r) { return depth * beta / width * fading(r); });
    return ball.solve(request, {.directions = 100}).mean_luminosity;
  };
  Ball binned({.core = 0.4,
               .beta = beta,
               .scattering = [&](double r, double at) { return 0.5 + sobolev_line(depth, beta)(r, at) * fading(r); },
               .resolution = bin});
  const std::vector<double> expected = resolved(smooth);
  BOOST_TEST(largest_difference(binned.solve(request, {.directions = 100}).mean_luminosity, expected) < 0.0025);
  BOOST_TEST(largest_difference(resolved(bin), expected) < 0.0025);
}

BOOST_AUTO_TEST_CASE(bins_and_differences_agree_on_a_grey_gas) {
  // The speeds cover no shift, less than a bin in all, many bins, and blueshifts.
  for (const auto& [beta, resolution] : {std::pair{0.0, bin}, {2e-4, bin}, {0.1, bin}, {0.95, 4 * bin}}) {
    BOOST_TEST_CONTEXT("beta " << beta) {
      BallLaws laws{.core = 0.3, .beta = beta, .absorption = uniform(0.1), .scattering = uniform(6), .points = 30};
      const Request request = spectrum(2000, 12000, 8);
      const std::vector<double> expected = Ball(laws).solve(request).mean_luminosity;
      laws.resolution = resolution;
      const Solution solution = Ball(laws).solve(request, {.directions = 40});
      BOOST_TEST(solution.converged);
      BOOST_TEST(largest_difference(solution.mean_luminosity, expected, 0.05) < 0.0035);
    }
  }
}

BOOST_AUTO_TEST_CASE(the_delivered_field_accounts_for_the_photons_that_leave) {
  for (const double resolution : {smooth, bin}) {
    Ball ball({.beta = 0.1,
               .absorption = std::isinf(resolution) ? uniform(2) : forest,
               .scattering = [](double r, double) { return 200 * std::exp(-8 * r); },
               .temperature = [](double r) { return 12000 * std::exp(-r); },
               .resolution = resolution});
    Request request = spectrum(500, 2e5, 6000);
    request.radiation_field = true;
    // With a ray for each shell, the rays' volumes are the shells' own.
    const Solution solution = ball.solve(request, {.directions = 60});
    BOOST_TEST(ball.delivered_bins.centre(0) <= request.wavelengths.front());
    BOOST_TEST(ball.delivered_bins.centre(ball.delivered_bins.count - 1) >= request.wavelengths.back());
    BOOST_TEST(photon_rate(request.wavelengths, solution.mean_luminosity) == ball.net_photons, tolerance(0.0035));
  }
}

BOOST_AUTO_TEST_CASE(what_opaque_shells_trade_cancels_with_the_volumes_of_few_rays) {
  const auto jagged = [](double r) { return r < 0.5 ? 12000 + 2000 * std::sin(200 * r) : 8000; };
  Ball ball({.beta = 0.03, .absorption = uniform(200), .temperature = jagged});
  Request request = spectrum(500, 2e5, 1000);
  request.radiation_field = true;
  const double leaving = photon_rate(request.wavelengths, ball.solve(request, {.directions = 12}).mean_luminosity);
  BOOST_TEST(ball.sampled_net_photons == leaving, tolerance(5e-4));
  BOOST_TEST(std::abs(ball.net_photons / leaving - 1) > 0.1);
}

BOOST_AUTO_TEST_CASE(a_step_in_temperature_conducts_little_more_than_diffusion_does) {
  constexpr double extinction = 4000;
  constexpr double inside = 12000;
  constexpr double outside = 11000;
  Ball ball({.absorption = uniform(extinction / 2),
             .scattering = uniform(extinction / 2),
             .temperature = [](double r) { return r < 0.5 ? inside : outside; },
             .jumps = {0.5}});
  Request request = spectrum(500, 2e5, 2);
  request.radiation_field = true;
  ball.solve(request, {.wavelength_step = 0.1});
  const std::vector<double>& nodes = ball.gas().grid.axes[0].nodes;
  const auto above = std::ranges::upper_bound(nodes, Ball::radius / 2);
  const double depth = extinction * (above[0] - above[-1]) / Ball::radius;
  // ∫ n λ⁻⁴ dλ = 2ζ(3) (kT/hc)³
  const auto photons = [](double temperature) {
    return 8 * pi * cgs::speed_of_light * 2.404 * std::pow(temperature / cgs::second_radiation_constant, 3);
  };
  const double diffusing = pi * Ball::radius * Ball::radius * (photons(inside) - photons(outside)) / (3 * depth);
  BOOST_TEST_MESSAGE(ball.net_photons_within_half / diffusing);
  BOOST_TEST(ball.net_photons_within_half > 0.9 * diffusing);
  BOOST_TEST(ball.net_photons_within_half < 1.6 * diffusing);
}

BOOST_AUTO_TEST_CASE(delivering_the_field_leaves_the_spectra_as_they_are) {
  for (const double resolution : {smooth, bin}) {
    Ball ball({.core = 0.4,
               .beta = 0.03,
               .absorption = uniform(1),
               .temperature = [](double r) { return 5000 / r; },
               .resolution = resolution,
               .points = 20});
    ball.add_line({line_centre, bin, 1e-3}, [](double) { return 1e4; });
    Request request = spectrum(4800, 5200, 9);
    request.observers = {{0, 0, 1}};
    const std::vector<double> alone = ball.solve(request).luminosity;
    request.radiation_field = true;
    BOOST_TEST(ball.solve(request).luminosity == alone);
    BOOST_TEST(ball.delivered.size() == 20 * ball.delivered_bins.count);
  }
}

BOOST_AUTO_TEST_CASE(a_forest_gives_the_same_field_on_any_number_of_threads) {
  // The line is marched through again and again, and the fast flow also from red to blue.
  for (const double beta : {0.1, 0.9}) {
    const auto field_on = [&](int threads) {
      omp_set_num_threads(threads);
      Ball ball({.beta = beta, .absorption = forest, .scattering = uniform(1), .resolution = 10 * bin, .points = 12});
      ball.add_line({line_centre, 20 * bin, 0.1}, [](double) { return 10; });
      Request request = spectrum(4000, 6000, 3);
      request.radiation_field = true;
      ball.solve(request, {.directions = 12});
      return ball.delivered;
    };
    const std::vector<double> expected = field_on(1);
    BOOST_TEST(std::ranges::max(expected) > 0);
    BOOST_TEST(field_on(3) == expected);
  }
}

BOOST_AUTO_TEST_CASE(a_forest_is_seen_alike_in_vector_lanes_and_photon_by_photon) {
  Ball ball({.core = 0.2,
             .beta = 0.05,
             .absorption = forest,
             .scattering = uniform(1),
             .temperature = [](double r) { return 12000 * std::exp(-r); },
             .resolution = bin,
             .points = 20});
  // Bins hold two or three of these wavelengths, and then one or none.
  Request request = spectrum(4800, 5000, 100);
  std::ranges::copy(spectrum(5010, 5600, 40).wavelengths, std::back_inserter(request.wavelengths));
  request.probes = {{0.5 * Ball::radius, 0, 0}};
  const Solution in_lanes = ball.solve(request, {.directions = 60});
  // Any two-level line, even one without strength, has each photon followed alone.
  ball.add_line({line_centre, 10 * bin, 1}, [](double) { return 0; });
  const Solution alone = ball.solve(request, {.directions = 60});
  BOOST_TEST(largest_difference(in_lanes.mean_luminosity, alone.mean_luminosity) < 1e-5);
  BOOST_TEST(largest_difference(in_lanes.mean_intensity, alone.mean_intensity) < 1e-5);
}

BOOST_AUTO_TEST_CASE(light_crosses_vacuum_unchanged) {
  Ball ball({.core = 0.5});
  Request request = spectrum(3000, 9000, 2);
  request.probes = {
      {0.5 * Ball::radius, 0, 0}, {0, 0.7 * Ball::radius, 0}, {0, 0, Ball::radius}, {40 * Ball::radius, 0, 0}};
  request.radiation_field = true;
  const Solution solution = ball.solve(request);
  const auto dilution = [](double r) { return (1 - std::sqrt(1 - 0.25 / (r * r))) / 2; };
  for (std::size_t probe = 0; probe < request.probes.size(); ++probe) {
    BOOST_TEST(solution.mean_intensity[2 * probe] ==
                   dilution(norm(request.probes[probe]) / Ball::radius) * planck(request.wavelengths[0], 1e4),
               tolerance(1e-3));
  }
  const std::vector<double>& edges = ball.gas().grid.axes[0].edges;
  const auto dark_volume = [&](std::size_t edge) {
    return std::pow((edges[edge] - edges[0]) * (edges[edge] + edges[0]), 1.5);
  };
  for (std::size_t node = 0; node < ball.gas().grid.size(); node += 7) {
    const double mean_dilution =
        (1 - (dark_volume(node + 1) - dark_volume(node)) / (std::pow(edges[node + 1], 3) - std::pow(edges[node], 3))) /
        2;
    BOOST_TEST(ball.delivered[node * ball.delivered_bins.count] ==
                   mean_dilution * planck_occupation(ball.delivered_bins.centre(0), 1e4),
               tolerance(0.02));
  }
}

BOOST_AUTO_TEST_CASE(intensities_stay_positive_across_jumps_and_empty_shells) {
  const auto layers = [](double r, double) { return r < 0.3 ? 1e-3 : (r < 0.4 ? 1e7 : (r < 0.7 || r > 0.9 ? 0 : 1)); };
  for (const auto& [beta, resolution] : {std::pair{0.0, smooth}, {0.1, smooth}, {0.1, bin}}) {
    for (const double epsilon : {0.0, 1e-6, 0.5, 1.0}) {
      BOOST_TEST_CONTEXT("beta " << beta << ", resolution " << resolution << ", epsilon " << epsilon) {
        Ball ball({.core = 0.2,
                   .beta = beta,
                   .absorption = [&](double r, double at) { return epsilon * layers(r, at); },
                   .scattering = [&](double r, double at) { return (1 - epsilon) * layers(r, at); },
                   .temperature = [](double r) { return r < 0.5 ? 6000.0 : 3000.0; },
                   .resolution = resolution,
                   .jumps = {0.3, 0.4, 0.7, 0.9},
                   .points = 40});
        Request request = spectrum(3000, 9000, 4);
        for (const double r : {0.25, 0.35, 0.4, 0.5, 0.8, 1.0}) {
          request.probes.push_back({r * Ball::radius, 0, 0});
        }
        request.radiation_field = true;
        const Solution solution = ball.solve(request);
        for (const auto& values : {solution.mean_luminosity, solution.mean_intensity, ball.delivered}) {
          BOOST_TEST(std::ranges::all_of(values, [](double value) { return value > 0 && std::isfinite(value); }));
        }
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(a_scattering_wall_passes_the_diffusive_flux) {
  constexpr double extinction = 1e9;
  Ball ball({.core = 0.2,
             .scattering = [](double r, double) { return r > 0.3 && r < 0.6 ? extinction : 0.1; },
             .jumps = {0.3, 0.6}});
  const Request request = spectrum(5000, 6000, 2);
  const double expected = 16 * pi * pi * planck(request.wavelengths[0], 1e4) * Ball::radius * Ball::radius /
                          (3 * extinction * (1 / 0.3 - 1 / 0.6));
  BOOST_TEST(ball.solve(request).mean_luminosity[0] == expected, tolerance(0.001));
}

BOOST_AUTO_TEST_CASE(floats_conserve_photons_in_a_slow_opaque_forest) {
  BallLaws laws{.core = 0.2, .beta = 1e-8, .scattering = uniform(1e4)};
  const Request request = spectrum(5000, 6000, 2);
  const std::vector<double> expected = Ball(laws).solve(request, {.directions = 60}).mean_luminosity;
  laws.resolution = 10 * bin;
  BOOST_TEST(largest_difference(Ball(laws).solve(request, {.directions = 60}).mean_luminosity, expected) < 0.006);
}

BOOST_AUTO_TEST_CASE(the_steps_of_cubic_cells_are_not_asymmetry) {
  BOOST_TEST(asymmetry(LeaningModel(0)) < 1e-6);
  BOOST_TEST(asymmetry(LeaningModel(0.3)) > 0.01);
}

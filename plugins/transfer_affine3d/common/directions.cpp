// Quadratures over directions.
#include <Eigen/Core>
#include <Eigen/QR>
#include <boost/math/quadrature/gauss.hpp>

#include "common/kinematics.hpp"
#include "common/quadrature.hpp"

namespace affray::affine {
namespace {

constexpr double golden_angle = 2.399963229728653;

/// Lets the points and their opposites repel each other, which mends the seam of a spiral at the equator.
void repel(std::vector<Direction>& pairs) {
  const double spacing = std::sqrt(2 * pi / static_cast<double>(pairs.size()));
  for (int pass = 0; pass < 60; ++pass) {
    for (Direction& pair : pairs) {
      Vec3 push;
      for (const Direction& other : pairs) {
        for (const double sign : {1.0, -1.0}) {
          const Vec3 away = pair.towards - sign * other.towards;
          const double distance = norm(away) / spacing;
          if (&other != &pair && distance < 3) {
            push = push + (0.1 / (distance * distance * distance * distance + 0.1)) * away;
          }
        }
      }
      const Vec3 moved = pair.towards + push;
      pair.towards = (1 / norm(moved)) * moved;
    }
  }
}

/// The mean of x^a y^b z^c over the unit sphere, for an even sum of powers.
double monomial_mean(int a, int b, int c) {
  if (a % 2 != 0 || b % 2 != 0) {
    return 0;
  }
  return std::tgamma((a + 1) / 2.0) * std::tgamma((b + 1) / 2.0) * std::tgamma((c + 1) / 2.0) /
         (2 * pi * std::tgamma((a + b + c + 3) / 2.0));
}

/// The smallest change of weights that integrates low-order polynomials exactly, so that diffusion is isotropic.
void fit_weights(std::vector<Direction>& pairs) {
  const auto count = static_cast<Eigen::Index>(pairs.size());
  int degree = 0;
  while (degree < 8 && 3 * (degree + 3) * (degree + 4) / 2 <= 2 * count) {
    degree += 2;
  }
  Eigen::MatrixXd moments((degree + 1) * (degree + 2) / 2, count);
  Eigen::VectorXd exact(moments.rows());
  Eigen::Index row = 0;
  for (int a = 0; a <= degree; ++a) {
    for (int b = 0; a + b <= degree; ++b, ++row) {
      exact(row) = monomial_mean(a, b, degree - a - b);
      for (Eigen::Index i = 0; i < count; ++i) {
        const Vec3& n = pairs[i].towards;
        moments(row, i) = std::pow(n.x, a) * std::pow(n.y, b) * std::pow(n.z, degree - a - b);
      }
    }
  }
  Eigen::VectorXd weights = Eigen::VectorXd::Constant(count, 1 / static_cast<double>(count));
  const Eigen::MatrixXd gram = moments.lazyProduct(moments.transpose());
  weights += moments.transpose() * gram.householderQr().solve(exact - moments * weights);
  for (Eigen::Index i = 0; i < count; ++i) {
    pairs[i].weight = weights(i);
  }
}

/// Comoving cosines to the radius between which the sky is smooth: it changes fastest at the horizon and at limbs.
std::vector<double> sky_breaks(double radius, double core, double reach, double beta) {
  std::vector<double> observed = {-0.2, -0.05, -0.01, 0, 0.003, 0.01, 0.03, 0.1, 0.2};
  for (const double fraction : {1.0, 0.999, 0.99, 0.96, 0.9, 0.8, 0.6, 0.4, 0.2, core / reach, 1.2 * core / reach}) {
    const double sine = fraction * reach / radius;
    if (sine < 1) {
      observed.push_back(std::sqrt(1 - sine * sine));
    }
  }
  std::vector<double> breaks = {-1, -0.75, -0.5, -0.25, 0.25, 0.5, 0.75, 1};
  for (const double mu : observed) {
    breaks.push_back(comoving_cosine(mu, beta));
  }
  std::sort(breaks.begin(), breaks.end());
  breaks.erase(std::unique(breaks.begin(), breaks.end(), [](double a, double b) { return b - a < 1e-12; }),
               breaks.end());
  return breaks;
}

}  // namespace

std::vector<Direction> opposite_pairs(std::size_t pairs) {
  std::vector<Direction> directions(pairs);
  for (std::size_t i = 0; i < pairs; ++i) {
    const auto index = static_cast<double>(i);
    directions[i].towards =
        unit_vector(std::acos((index + 0.5) / static_cast<double>(pairs)), golden_angle * index + 1);
  }
  repel(directions);
  fit_weights(directions);
  return directions;
}

std::vector<Direction> whole_sphere(std::size_t pairs) {
  std::vector<Direction> directions;
  for (const Direction& pair : opposite_pairs(pairs)) {
    directions.push_back({pair.towards, pair.weight / 2});
    directions.push_back({-1 * pair.towards, pair.weight / 2});
  }
  return directions;
}

std::size_t direction_count(const Gas& gas, const Request& request, const Options& options) {
  if (options.directions > 0) {
    return options.directions;
  }
  std::size_t pairs = 24;
  if (gas.model.core_radius > 0 && gas.grid.coordinates == Coordinates::cartesian) {
    // Some directions must meet the core from gas halfway to the surface.
    const double distance = (1 + gas.model.outer_radius / gas.model.core_radius) / 2;
    pairs = static_cast<std::size_t>(std::clamp(6 * distance * distance, 24.0, 96.0));
  }
  return 2 * (request.draft ? pairs / 2 : pairs);
}

std::array<Vec3, 2> transverse_axes(const Vec3& direction) {
  const Vec3 skew = unit_vector(1.1, 0.4);
  const Vec3 across = cross(direction, std::abs(dot(direction, skew)) < 0.9 ? skew : unit_vector(2.0, 2.3));
  const Vec3 first = (1 / norm(across)) * across;
  return {first, cross(direction, first)};
}

std::vector<Direction> probe_sky(const Gas& gas, const Vec3& probe, double reach) {
  using Gauss = boost::math::quadrature::gauss<double, 4>;
  constexpr int azimuths = 12;
  const double radius = std::max(norm(probe), 1e-12 * reach);
  const Vec3 outwards = norm(probe) > 0 ? (1 / norm(probe)) * probe : unit_vector(1.1, 0.4);
  const auto [first, second] = transverse_axes(outwards);
  const double beta = radius * gas.beta_per_radius();
  const std::vector<double> breaks = sky_breaks(radius, gas.model.core_radius, reach, beta);

  std::vector<Direction> sky;
  double twist = 0;
  for (std::size_t band = 0; band + 1 < breaks.size(); ++band) {
    const double half = (breaks[band + 1] - breaks[band]) / 2;
    for (std::size_t point = 0; point < 4; ++point) {
      const double offset = (point % 2 == 0 ? half : -half) * Gauss::abscissa()[point / 2];
      const double mu = comoving_cosine(breaks[band] + half + offset, -beta);
      const double sine = std::sqrt(std::max(0.0, 1 - mu * mu));
      twist += golden_angle / azimuths;
      for (int k = 0; k < azimuths; ++k) {
        const double phi = twist + 2 * pi * k / azimuths;
        sky.push_back({mu * outwards + (sine * std::cos(phi)) * first + (sine * std::sin(phi)) * second,
                       half * Gauss::weights()[point / 2] / (2 * azimuths)});
      }
    }
  }
  return sky;
}

std::vector<View> views_for(const Request& request, Light light) {
  std::vector<View> views;
  views.reserve(request.observers.size());
  for (const Vec3& observer : request.observers) {
    views.push_back({observer, 1, 0, light == Light::polarised ? 4 : 1});
  }
  for (const Direction& direction : whole_sphere(request.draft ? 12 : 24)) {
    views.push_back({direction.towards, request.draft ? 3.0 : 2.0, direction.weight});
  }
  return views;
}

}  // namespace affray::affine

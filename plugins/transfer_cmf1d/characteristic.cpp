#include "characteristic.hpp"

#include <algorithm>
#include <cmath>

namespace affray::cmf1d {

double Characteristic::radius(double z) const { return std::sqrt(impact_ * impact_ + z * z); }

double Characteristic::crossing(double radius) const {
  return std::sqrt(std::max(0.0, (radius - impact_) * (radius + impact_)));
}

double Characteristic::cosine(double z) const {
  const double r = radius(z);
  return r > 0 ? (z / r - beta_per_radius_ * r) / (1 - beta_per_radius_ * z) : 0;
}

double Characteristic::redshift(double z) const {
  const double beta = beta_per_radius_ * radius(z);
  return std::log1p(beta * cosine(z)) - std::log1p(-beta * beta) / 2;
}

double Characteristic::length(double from, double to) const {
  // ds/dz = 1 / γ(1 + βμ), by Simpson's rule.
  const auto slope = [this](double z) { return std::exp(-redshift(z)); };
  return (to - from) * (slope(from) + 4 * slope((from + to) / 2) + slope(to)) / 6;
}

double Characteristic::turning_point() const {
  const double beta = beta_per_radius_ * impact_;
  return beta_per_radius_ > 0 ? (1 - beta * beta) / beta_per_radius_ : std::numeric_limits<double>::infinity();
}

double Characteristic::place_of(double redshift, bool after_turning) const {
  const double boost = std::exp(2 * redshift);
  const double beta = beta_per_radius_ * impact_;
  const double root = std::sqrt(std::max(0.0, 1 - beta * beta * (boost + 1)));
  const double speed =
      after_turning ? (boost + root) / (boost + 1) : (std::expm1(2 * redshift) + beta * beta) / (boost + root);
  return speed / beta_per_radius_;
}

namespace {

constexpr double largest_bend = 0.02;  // of the radius from a straight line, in shell widths
constexpr double largest_shift = 0.02;

class Tracer {
 public:
  Tracer(const Characteristic& path, const Shells& shells, double z_end) : path_(path), shells_(shells), end_(z_end) {}

  /// Heights on the edges are given exactly: rounding there would put steps into the source function of thick gas.
  void cross(Span span) {
    if (span.z_to > end_) {
      span.z_to = end_;
      span.height_to = height(span.shell, end_);
    }
    const double turn = path_.turning_point();
    if (span.z_from < turn && turn < span.z_to) {
      subdivide({span.shell, span.z_from, turn, span.height_from, height(span.shell, turn)});
      subdivide({span.shell, turn, span.z_to, height(span.shell, turn), span.height_to});
    } else if (span.z_to > span.z_from) {
      subdivide(span);
    }
  }

  double height(std::size_t shell, double z) const {
    return std::clamp((path_.radius(z) - shells_.edges[shell]) / shells_.width(shell), 0.0, 1.0);
  }

  std::vector<Span> spans;

 private:
  void subdivide(const Span& whole) {
    const double middle = height(whole.shell, (whole.z_from + whole.z_to) / 2);
    const double bend = std::abs(middle - (whole.height_from + whole.height_to) / 2);
    const double shift = std::abs(path_.redshift(whole.z_to) - path_.redshift(whole.z_from));
    const int parts = std::ceil(std::max({1.0, std::sqrt(bend / largest_bend), shift / largest_shift}));
    Span part = whole;
    for (int i = 1; i <= parts; ++i) {
      part.z_to = std::lerp(whole.z_from, whole.z_to, 1.0 * i / parts);
      part.height_to = i == parts ? whole.height_to : height(whole.shell, part.z_to);
      spans.push_back(part);
      part.z_from = part.z_to;
      part.height_from = part.height_to;
    }
  }

  const Characteristic& path_;
  const Shells& shells_;
  double end_;
};

}  // namespace

std::vector<Span> trace(const Characteristic& path, const Shells& shells, double z_end) {
  const std::vector<double>& edges = shells.edges;
  const std::size_t deepest = std::upper_bound(edges.begin() + 1, edges.end(), path.impact()) - edges.begin() - 1;
  Tracer tracer(path, shells, z_end);
  const auto lowest = [&](std::size_t shell) { return path.impact() > edges[shell] ? tracer.height(shell, 0) : 0; };
  if (!starts_on_core(path, shells, z_end)) {
    for (std::size_t shell = shells.count(); shell-- > deepest;) {
      tracer.cross({shell, -path.crossing(edges[shell + 1]), -path.crossing(edges[shell]), 1, lowest(shell)});
    }
  }
  for (std::size_t shell = deepest; shell < shells.count(); ++shell) {
    tracer.cross({shell, path.crossing(edges[shell]), path.crossing(edges[shell + 1]), lowest(shell), 1});
  }
  return std::move(tracer.spans);
}

}  // namespace affray::cmf1d

#include "result/comparison.hpp"

#include <algorithm>

#include "affray/error.hpp"
#include "affray/physics.hpp"

namespace affray {
namespace {

constexpr double floor_of_peak = 0.05;
constexpr std::size_t bands = 55;

/// Linear, and constant beyond the ends.
double interpolate(const Curve& curve, double wavelength) {
  const std::size_t above = std::ranges::lower_bound(curve.wavelengths, wavelength) - curve.wavelengths.begin();
  if (above == 0 || above == curve.wavelengths.size()) {
    return above == 0 ? curve.values.front() : curve.values.back();
  }
  const double from = curve.wavelengths[above - 1];
  return std::lerp(curve.values[above - 1], curve.values[above],
                   (wavelength - from) / (curve.wavelengths[above] - from));
}

/// The light between `shortest` and each of the band edges.
std::vector<double> light_up_to_edges(const Curve& curve, double shortest, double longest) {
  std::vector<double> sum(curve.values.size());
  for (std::size_t i = 1; i < sum.size(); ++i) {
    sum[i] =
        sum[i - 1] + (curve.wavelengths[i] - curve.wavelengths[i - 1]) * (curve.values[i] + curve.values[i - 1]) / 2;
  }
  const Curve cumulative{curve.wavelengths, sum};
  std::vector<double> light(bands + 1);
  for (std::size_t edge = 0; edge <= bands; ++edge) {
    const double wavelength = shortest * std::pow(longest / shortest, static_cast<double>(edge) / bands);
    light[edge] = interpolate(cumulative, wavelength) - interpolate(cumulative, shortest);
  }
  return light;
}

std::vector<double> within(const std::vector<double>& wavelengths, const std::vector<double>& range) {
  constexpr double rounding = 1e-9;
  return {std::ranges::lower_bound(wavelengths, range.front() * (1 - rounding)),
          std::ranges::upper_bound(wavelengths, range.back() * (1 + rounding))};
}

std::vector<double> common_wavelengths(const StoredResult& result, const StoredResult& reference) {
  const std::vector<double> ours = within(result.wavelengths, reference.wavelengths);
  const std::vector<double> theirs = within(reference.wavelengths, result.wavelengths);
  if (ours.empty() && theirs.empty()) {
    throw InputError({.file = result.file}, "its wavelengths do not overlap those of " + reference.file);
  }
  return theirs.empty() || (!ours.empty() && ours.size() < theirs.size()) ? ours : theirs;
}

void include(Difference& difference, std::size_t index, const Curve& curve, const Curve& reference,
             const std::vector<double>& wavelengths) {
  double peak = 0;
  for (const double wavelength : wavelengths) {
    peak = std::max(peak, std::abs(interpolate(reference, wavelength)));
  }
  if (difference.curves++ == 0) {
    difference = {1, 0, index, wavelengths.front()};
  }
  for (const double wavelength : wavelengths) {
    const double expected = interpolate(reference, wavelength);
    const double gap = std::abs(interpolate(curve, wavelength) - expected);
    const double relative = gap == 0 ? 0 : gap / std::max(std::abs(expected), floor_of_peak * peak);
    if (relative > difference.largest) {
      difference = {difference.curves, relative, index, wavelength};
    }
  }
}

std::vector<Vec3> directions(const StoredResult& result) {
  std::vector<Vec3> vectors;
  for (std::size_t i = 0; i < result.theta.size(); ++i) {
    vectors.push_back(unit_vector(result.theta[i] * pi / 180, result.phi[i] * pi / 180));
  }
  return vectors;
}

/// The search starts at `hint`, so that lists in the same order are paired in linear time.
std::optional<std::size_t> find_partner(const Vec3& point, const std::vector<Vec3>& points, std::size_t hint) {
  constexpr double rounding = 1e-9;
  for (std::size_t step = 0; step < points.size(); ++step) {
    if (const std::size_t index = (hint + step) % points.size(); norm(points[index] - point) < rounding) {
      return index;
    }
  }
  return std::nullopt;
}

Comparison compare_spectra(const StoredResult& result, const StoredResult& reference) {
  const std::vector<double> wavelengths = common_wavelengths(result, reference);
  const auto compare_rows = [&](std::vector<double> StoredResult::*table, const std::vector<Vec3>& ours,
                                const std::vector<Vec3>& theirs) {
    Difference difference;
    for (std::size_t i = 0; i < ours.size(); ++i) {
      if (const auto partner = find_partner(ours[i], theirs, i)) {
        include(difference, i, {result.wavelengths, result.row(result.*table, i)},
                {reference.wavelengths, reference.row(reference.*table, *partner)}, wavelengths);
      }
    }
    return difference;
  };
  const Curve mean{result.wavelengths, result.mean};
  const Curve reference_mean{reference.wavelengths, reference.mean};
  Comparison comparison{.observers = compare_rows(&StoredResult::luminosity, directions(result), directions(reference)),
                        .probes = compare_rows(&StoredResult::mean_intensity, result.probes, reference.probes),
                        .shape = shape_distance(mean, reference_mean)};
  include(comparison.mean, 0, mean, reference_mean, wavelengths);
  return comparison;
}

void keep_worse(Difference& worst, const Difference& other, double time) {
  if (!worst.time || other.largest > worst.largest) {
    worst = other;
    worst.time = time;
  }
}

double bolometric_difference(double luminosity, std::span<const double> reference, std::size_t step) {
  // Light curves fall by orders of magnitude, and their tails matter.
  constexpr double faintest_of_peak = 1e-3;
  const double gap = std::abs(luminosity - reference[step]);
  return gap == 0 ? 0 : gap / std::max(std::abs(reference[step]), faintest_of_peak * std::ranges::max(reference));
}

Difference compare_bolometric(const StoredResult& result, std::size_t step, const StoredResult& reference,
                              std::size_t reference_step) {
  const std::vector<Vec3> ours = directions(result);
  const std::vector<Vec3> theirs = directions(reference);
  Difference difference;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    if (const auto partner = find_partner(ours[i], theirs, i)) {
      const double relative = bolometric_difference(result.light_curve.value().seen_by(i)[step],
                                                    reference.light_curve.value().seen_by(*partner), reference_step);
      if (difference.curves++ == 0 || relative > difference.largest) {
        difference = {difference.curves, relative, i};
      }
    }
  }
  return difference;
}

Comparison compare_light_curves(const StoredResult& result, const StoredResult& reference) {
  constexpr double rounding = 1e-6;
  const StoredLightCurve& ours = result.light_curve.value();
  const StoredLightCurve& theirs = reference.light_curve.value();
  Comparison worst;
  for (std::size_t step = 0; step < ours.times.size(); ++step) {
    const double time = ours.times[step];
    const std::size_t partner = std::ranges::lower_bound(theirs.times, time * (1 - rounding)) - theirs.times.begin();
    if (partner == theirs.times.size() || theirs.times[partner] > time * (1 + rounding)) {
      continue;
    }
    ++worst.times;
    keep_worse(worst.bolometric_mean, {1, bolometric_difference(ours.mean[step], theirs.mean, partner)}, time);
    keep_worse(worst.bolometric_observers, compare_bolometric(result, step, reference, partner), time);
    const Comparison spectra = compare_spectra(spectra_at_step(result, step), spectra_at_step(reference, partner));
    keep_worse(worst.mean, spectra.mean, time);
    keep_worse(worst.observers, spectra.observers, time);
    if (spectra.shape && (!worst.shape || spectra.shape->distance > worst.shape->distance)) {
      worst.shape = spectra.shape;
      worst.shape->time = time;
    }
  }
  if (worst.times == 0) {
    throw InputError({.file = result.file},
                     "it has no time in common with " + reference.file + "; run both with the same 'times'");
  }
  return worst;
}

}  // namespace

std::optional<ShapeDistance> shape_distance(const Curve& spectrum, const Curve& reference) {
  constexpr double bluest_optical = 3000;
  constexpr double reddest_optical = 9000;
  ShapeDistance shape{.shortest = std::max(spectrum.wavelengths.front(), reference.wavelengths.front()),
                      .longest = std::min(spectrum.wavelengths.back(), reference.wavelengths.back())};
  if (shape.shortest < reddest_optical && shape.longest > bluest_optical) {
    shape.shortest = std::max(shape.shortest, bluest_optical);
    shape.longest = std::min(shape.longest, reddest_optical);
  }
  const std::vector<double> ours = light_up_to_edges(spectrum, shape.shortest, shape.longest);
  const std::vector<double> theirs = light_up_to_edges(reference, shape.shortest, shape.longest);
  if (!(ours.back() > 0 && theirs.back() > 0)) {
    return std::nullopt;
  }
  for (std::size_t band = 0; band < bands; ++band) {
    shape.distance +=
        std::abs((ours[band + 1] - ours[band]) / ours.back() - (theirs[band + 1] - theirs[band]) / theirs.back());
  }
  shape.luminosity_ratio = ours.back() / theirs.back();
  return shape;
}

Comparison compare_results(const StoredResult& result, const StoredResult& reference) {
  if (result.light_curve && reference.light_curve) {
    return compare_light_curves(result, reference);
  }
  if (result.light_curve || reference.light_curve) {
    throw InputError({.file = result.light_curve ? result.file : reference.file},
                     "this is a light curve and the other is not; choose one of its times with --time DAYS");
  }
  return compare_spectra(result, reference);
}

}  // namespace affray

#pragma once

#include <span>
#include <vector>

#include "affray/solver.hpp"
#include "common/quadrature.hpp"

namespace affray::affine {

/// Sums of occupation numbers on the solver's own wavelengths: over the image plane (with areas as weights) for each
/// view, then over the sky for each probe, and last the observers' I + Q and I + U, if those are followed.
struct Spectra {
  Spectra(const WavelengthBins& samples, std::size_t curve_count)
      : wavelengths(samples), curves(curve_count, std::vector<double>(samples.count)) {}

  WavelengthBins wavelengths;
  std::vector<std::vector<double>> curves;
};

/// Adds weight × values to a curve, at every `stride`-th sample from `first` on. What falls outside it is dropped.
void accumulate(std::span<const float> values, double weight, std::ptrdiff_t first, std::vector<double>& curve,
                std::ptrdiff_t stride = 1);

/// Interpolates between the even samples.
void fill_odd_samples(std::vector<double>& curve);

/// Interpolates to the requested wavelengths and converts to physical units. Each curve and image must be whole on one
/// of the request's ranks, and zero on the others.
Solution report(Spectra spectra, std::vector<double> images, const std::vector<View>& views, const Request& request);

}  // namespace affray::affine

#pragma once

#include <map>
#include <span>
#include <vector>

#include "affray/evolution.hpp"

namespace affray {

/// All that has reached the observers along the diagonals, and the spectra that follow from it.
///
/// A curve is an observer, or last the mean over directions. Times are in s on the observer's clock.
class AFFRAY_API ArrivedLight {
 public:
  /// Diagonals are `stride` apart. A spectrum is interpolated between them at a fixed wavelength, since features stay
  /// in place. If it `is_smooth` it has none, and is interpolated at a fixed time.
  ArrivedLight(const StepSizes& sizes, std::int64_t stride, bool is_smooth, std::size_t curves)
      : sizes_(sizes), stride_(stride), is_smooth_(is_smooth), curves_(curves) {}

  void add(std::span<const std::int64_t> diagonals, const Emergence& emergence);
  /// Whether later steps can add nothing to the spectra up to this time.
  bool is_complete_until(double time) const;

  /// L_λ in erg/s/cm.
  double luminosity(std::size_t curve, double time, double wavelength) const;
  /// Over all wavelengths, in erg/s.
  double bolometric(std::size_t curve, double time) const;

  /// The energy times the time of one unit of Emergence::stored on a diagonal, in erg s.
  double action_of(std::int64_t diagonal) const;
  /// ∫ t L dt of all that has arrived, in the mean over directions.
  double action() const { return action_; }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& tracks_& open_from_& action_;
  }

 private:
  struct Track {
    std::int64_t first_sample = 0;
    std::vector<float> light{};  ///< [sample][curve]

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& first_sample& light;
    }
  };

  /// The occupation number, integrated over the image, in cm².
  double on_diagonal(std::int64_t diagonal, std::size_t curve, double ln_time) const;
  double spacing() const { return sizes_.step() * static_cast<double>(stride_); }

  StepSizes sizes_;
  std::int64_t stride_;
  bool is_smooth_;
  std::size_t curves_;
  std::map<std::int64_t, Track> tracks_;
  /// The first ln T that the next step can reach.
  double open_from_ = -1e30;
  double action_ = 0;
};

}  // namespace affray

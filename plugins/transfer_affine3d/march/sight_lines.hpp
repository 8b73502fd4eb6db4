#pragma once

#include <optional>
#include <vector>

#include "common/images.hpp"
#include "common/spectra.hpp"
#include "march/sight_kernel.hpp"

namespace affray::affine {

/// The rays towards the observers and the probes. They follow the march block by block, so the source function is
/// never held for more than one block.
class SightLines {
 public:
  /// `bins` are all those that will be followed. The ranks divide the views, probes and images.
  SightLines(const Medium& medium, const Layout& layout, const Request& request, const WavelengthBins& bins,
             const Ranks& ranks);

  /// About how many layers all the rays will have.
  static double estimate_layers(const Layout& layout, const Request& request, double step);

  /// Blocks must come in order. `first_bin` counts within the constructor's bins.
  void follow(std::size_t first_bin, const Table& by_node, const CoreLight& core);

  std::size_t layers() const;
  /// Of all the request's ranks. Only those that `finished` the last block contribute.
  Solution gather(const Request& request, bool finished);

  /// The light on this rank's rays, and what has reached their ends.
  SavedState save();
  /// Takes its pieces out of `state`.
  void restore(SavedState& state);

 private:
  struct Ray {
    SightRay path;
    double weight = 0;
    /// Where the bin that leaves the last layer lands in the spectrum.
    std::int32_t shift = 0;
    /// An index into Bundle::core_starts, or −1.
    std::int32_t core_start = -1;
    std::size_t pixel = 0;
  };
  struct CoreStart {
    Stencil patches;
    double mu = 0;
  };
  /// The rays of one view, probe or image.
  struct Bundle {
    std::vector<Ray> rays;
    std::vector<CoreStart> core_starts;
    std::vector<float> carried;
  };

  /// `closest` and `end` are in units of v/c. A ray with no `end` goes to a distant observer.
  void add_ray(const Vec3& closest, const Vec3& direction, std::optional<double> end, double weight,
               Bundle& bundle) const;
  Bundle aim_at_observer(const View& view) const;
  Bundle aim_at_probe(const Vec3& probe) const;
  Bundle aim_at_pixels(const Vec3& observer) const;
  /// The curve or the images to which a bundle adds.
  std::span<double> sums_of(std::size_t bundle);

  const Medium& medium_;
  const Layout& layout_;
  const Ranks& ranks_;
  std::vector<View> views_;
  Spectra spectra_;
  Images images_;
  /// One for each curve of the spectra, and then one for each observer's images.
  std::vector<Bundle> bundles_;
  FloatArray redshifts_;
  /// Each thread has the ray that it follows, and the next.
  std::vector<Course> courses_;
};

}  // namespace affray::affine

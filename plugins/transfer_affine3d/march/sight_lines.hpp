#pragma once

#include <optional>
#include <vector>

#include "common/core_light.hpp"
#include "common/image_plane.hpp"
#include "common/images.hpp"
#include "common/spectra.hpp"
#include "march/sight_follower.hpp"

namespace affray::affine {

/// In narrow strips, so that neighbouring rays find each other's nodes in the cache.
std::vector<ImageRay> in_cache_order(std::vector<ImageRay> rays, const View& view, const Gas& gas);

/// The rays towards the observers and the probes. They follow the march block by block, so the source function is
/// never held for more than one block.
///
/// The flow smears whatever an observer sees over a cell's worth of wavelength, so an observer's ray carries a photon
/// in every second layer only. A probe sees its own lines sharply, and gets two rays in each direction.
class SightLines {
 public:
  /// `layers` are all those that will be followed. The ranks divide the views, probes and images.
  SightLines(const Medium& medium, const Layout& layout, const ImagePlane& image_plane, const Request& request,
             const WavelengthBins& layers, Light light, const Ranks& ranks);

  /// About how many layers all the rays will have.
  static double estimate_layers(const Layout& layout, const ImagePlane& image_plane, const Request& request,
                                double layer);

  /// Blocks must come in order. `first_layer` counts within the constructor's layers, and `core` is binned in the
  /// block's.
  void follow(std::size_t first_layer, const LayerTable& table, const CoreLight& core);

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
    /// Where the block's first photon lands in the spectrum, relative to the block.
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
    std::size_t layers = 0;
    /// Only an observer gets I + Q and I + U.
    std::size_t stokes = 1;
    /// None for a probe, whose rays each have their own.
    std::optional<Frame> frame;
  };

  /// `closest` and `end` are in units of v/c. A ray with no `end` goes to a distant observer. Its photons land
  /// on the even or the odd samples, as `parity` says.
  void add_ray(const Vec3& closest, const Vec3& direction, std::optional<double> end, double weight, int parity,
               Bundle& bundle) const;
  Bundle aim_at_observer(const ImagePlane& image_plane, const View& view) const;
  Bundle aim_at_probe(const Vec3& probe) const;
  Bundle aim_at_pixels(const Vec3& observer) const;
  void follow_bundle(std::size_t index, std::size_t first_layer, const LayerTable& table, const CoreLight& core,
                     SightFollower& follower);
  bool is_image(std::size_t bundle) const { return bundle >= first_image_; }
  /// The curve or the images to which a bundle adds one row of its photons.
  std::span<double> sums_of(std::size_t bundle, std::size_t stokes);
  std::vector<double>& curve_of(std::size_t bundle, std::size_t stokes);
  std::size_t image_of(std::size_t bundle, std::size_t stokes) const;

  const Medium& medium_;
  const Layout& layout_;
  const Ranks& ranks_;
  std::vector<View> views_;
  std::size_t observers_;
  std::size_t first_image_;
  Spectra spectra_;
  Images images_;
  /// One for each view and probe, and then one for each observer's images.
  std::vector<Bundle> bundles_;
  std::vector<SightFollower> followers_;
};

}  // namespace affray::affine

#include "transport.hpp"

#include "forest_transport.hpp"
#include "smooth_transport.hpp"

namespace affray::cmf1d {

Light::Light(const RaySet& rays, Coupling::Kind kind) : at_turn(rays.beams.size()), at_exit(rays.beams.size()) {
  if (kind == Coupling::Kind::differences) {
    last.resize(2 * rays.pieces.size());
    before_last.resize(last.size());
  }
}

std::unique_ptr<Transport> Transport::create(const Material& material, const RaySet& rays, Sense sense) {
  if (material.grid().binned() && sense != Sense::at_rest) {
    return std::make_unique<ForestTransport>(material, rays);
  }
  return std::make_unique<SmoothTransport>(material, rays, sense);
}

BandMatrix face_matrix(const std::vector<Range>& reach) {
  std::vector<Range> columns;
  for (const Range& shells : reach) {
    columns.insert(columns.end(), 2, {2 * shells.first, 2 * shells.end});
  }
  return BandMatrix(std::move(columns));
}

}  // namespace affray::cmf1d

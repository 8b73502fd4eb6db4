#include "splitting/lambda_operator.hpp"

#include <algorithm>

#include "common/parallel.hpp"

namespace affray::affine {
namespace {

void add_weights(const PlacedRay& placed) {
  const std::vector<Waypoint>& points = placed.ray.points;
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Waypoint& point = points[i];
    const float length = (point.length + (i + 1 < points.size() ? points[i + 1].length : 0)) / 2;
    const float solid_angle = 1 / (point.doppler[0] * point.doppler[0]) + 1 / (point.doppler[1] * point.doppler[1]);
    for (std::size_t tap = 0; tap < point.stencil.count; ++tap) {
      placed.fields.out[point.stencil.node[tap]] += placed.weight * length * solid_angle * point.stencil.weight[tap];
    }
  }
}

}  // namespace

LambdaOperator::LambdaOperator(const Medium& medium, std::unique_ptr<RaySet> rays, const WavelengthRule& rule,
                               const Ranks& ranks)
    : medium_(medium),
      ranks_(ranks),
      rays_(std::move(rays)),
      rule_(rule),
      normalisation_(medium.gas().grid.size(), 1),
      workspaces_(thread_count()) {
  run({.out = &normalisation_, .visit = add_weights});
  for (float& weight : normalisation_.values()) {
    weight = weight > 1e-30F ? 1 / weight : 0;
  }
}

void LambdaOperator::run(const Sweep& sweep) const {
  rays_->run(sweep, ranks_);
  ranks_.sum(sweep.out->values());
}

void LambdaOperator::normalise(Table& table) const {
  parallel_pieces(table.rows(), 1024, [&](std::size_t first, std::size_t count, std::size_t /*thread*/) {
    for (std::size_t node = first; node < first + count; ++node) {
      const float scale = normalisation_[node][0];
      std::for_each_n(table[node], table.width(), [&](float& value) { value *= scale; });
    }
  });
}

void LambdaOperator::apply(const Table& extinction, const Table& emissivity, const CoreBeam& core, Table& excess) {
  average(add_excess, extinction, emissivity, core, excess);
}

void LambdaOperator::mean_intensity(const Table& extinction, const Table& emissivity, const CoreBeam& core,
                                    Table& mean) {
  average(add_intensity, extinction, emissivity, core, mean);
}

void LambdaOperator::average(Kernel add, const Table& extinction, const Table& emissivity, const CoreBeam& core,
                             Table& out) {
  std::fill(out.values().begin(), out.values().end(), 0.0F);
  std::vector<std::vector<float>> from_core(thread_count(), std::vector<float>(core.bins));
  const auto visit = [&](const PlacedRay& placed) {
    const float* incoming = nullptr;
    if (placed.ray.from_core && core.light != nullptr) {
      core.light->emit(CoreLight::patches(medium_, placed.core_outwards), placed.ray.core_mu, 0,
                       from_core[placed.thread]);
      incoming = &from_core[placed.thread][core.first_bin];
    }
    add({placed.ray, false, incoming, placed.weight}, placed.fields, rule_, workspaces_[placed.thread]);
    add({placed.ray, true, nullptr, placed.weight}, placed.fields, rule_, workspaces_[placed.thread]);
  };
  run({&extinction, &emissivity, nullptr, &out, visit});
  normalise(out);
}

Table LambdaOperator::neighbour_response(const Table& extinction, const Table& strength, std::span<const float> profile,
                                         std::span<const float> receiver, bool flat) {
  Table emissivity(extinction.rows(), extinction.width());
  for (std::size_t node = 0; node < emissivity.rows(); ++node) {
    std::transform(profile.begin(), profile.end(), emissivity[node],
                   [&](float fraction) { return strength[node][0] * fraction; });
  }
  // The upwind difference is not local in wavelength; the exact shift stands in for it.
  const auto shifting = rule_.kind == WavelengthRule::Kind::upwind ? WavelengthRule::Kind::linear : rule_.kind;
  const WavelengthRule rule{flat ? WavelengthRule::Kind::flat : shifting, rule_.bin_width};
  Table responses(extinction.rows(), neighbourhood);
  const auto visit = [&](const PlacedRay& placed) {
    for (const bool backwards : {false, true}) {
      add_response({placed.ray, backwards, nullptr, placed.weight}, placed.fields, rule, receiver,
                   workspaces_[placed.thread]);
    }
  };
  run({&extinction, &emissivity, &strength, &responses, visit});
  normalise(responses);
  return responses;
}

}  // namespace affray::affine

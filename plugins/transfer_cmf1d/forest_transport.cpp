#include "forest_transport.hpp"

#include <omp.h>

#include <algorithm>

namespace affray::cmf1d {
namespace {

/// Beyond a few, the sweeps, which take one bin after another, set the pace.
std::size_t batches_kept() { return omp_get_max_threads() > 1 ? 4 : 1; }

}  // namespace

ForestTransport::ForestTransport(const Material& material, const RaySet& rays)
    : material_(material),
      response_(rays),
      sweep_(rays),
      batches_(batches_kept()),
      parallel_level_at_start_(omp_get_active_level()),
      extinction_(material.shells().count()) {
  for (Batch& bins : batches_) {
    bins.response = response_.empty_batch();
  }
}

void ForestTransport::fill_if_unclaimed(Batch& bins) const {
  if (!bins.unclaimed.exchange(false)) {
    return;
  }
  for (std::size_t lane = 0; lane < bins.steps.size(); ++lane) {
    const std::vector<double> in_bin = material_.extinction(bins.steps.first + lane);
    for (std::size_t k = 0; k < in_bin.size(); ++k) {
      bins.response.extinction[k][lane] = static_cast<float>(in_bin[k]);
    }
  }
  response_.fill(bins.response);
  bins.filled = true;
  bins.filled.notify_one();
}

bool ForestTransport::has_helpers() const { return omp_get_active_level() > parallel_level_at_start_; }

void ForestTransport::order_batch(std::size_t step) {
  Batch* const bins = &place_of(step);
  if (step < material_.grid().size() && !bins->steps.contains(step)) {
    bins->steps.first = step - step % lane_count;
    bins->steps.end = std::min(bins->steps.first + lane_count, material_.grid().size());
    bins->filled = false;
    bins->unclaimed = true;
    if (has_helpers()) {
#pragma omp task
      fill_if_unclaimed(*bins);
    }
  }
}

bool ForestTransport::prepare(std::size_t step) {
  for (std::size_t ahead = 0; ahead < (has_helpers() ? batches_.size() : 1); ++ahead) {
    order_batch(step + ahead * lane_count);
  }
  const Batch& bins = place_of(step);
  // Sooner than wait for a helper, this thread fills batches itself, the nearest first.
  for (std::size_t ahead = 0; ahead < batches_.size() && !bins.filled; ++ahead) {
    fill_if_unclaimed(place_of(step + ahead * lane_count));
  }
  bins.filled.wait(false);
  const std::size_t lane = step - bins.steps.first;
  response_.select(bins.response, lane);
  std::ranges::transform(bins.response.extinction, extinction_.begin(), [lane](const Lanes& all) { return all[lane]; });
  from_inflow_.clear();
  return true;
}

void ForestTransport::sweep(std::span<const double> source, std::span<const double> inflow, Light& light,
                            std::span<double> excess) {
  if (from_inflow_.empty()) {
    from_inflow_.resize(excess.size());
    sweep_.absorb(extinction_, inflow, light, from_inflow_);
  }
  const BandMatrix& response = response_.matrix();
  for (std::size_t face = 0; face < excess.size(); ++face) {
    double sum = from_inflow_[face];
    for (std::size_t column = response.columns(face).first; column < response.columns(face).end; ++column) {
      sum += response[face][column] * source[column];
    }
    excess[face] = sum;
  }
}

void ForestTransport::advance(std::span<const double> source, std::span<const double> inflow, Light& light,
                              std::span<double> excess) {
  sweep(source, inflow, light, excess);
  sweep_.advance(source, light);
}

}  // namespace affray::cmf1d

#include "step_solver.hpp"

#include <algorithm>

namespace affray::cmf1d {

void share_edges(std::span<const double> opacity, std::span<const double> volumes, std::span<double> shares) {
  for (std::size_t edge = 0; edge <= opacity.size(); ++edge) {
    const double below = edge > 0 ? opacity[edge - 1] * volumes[2 * edge - 1] : 0;
    const double above = edge < opacity.size() ? opacity[edge] * volumes[2 * edge] : 0;
    const double inverse = below + above > 0 ? 1 / (below + above) : 0;
    if (edge > 0) {
      shares[2 * edge - 1] = below * inverse;
    }
    if (edge < opacity.size()) {
      shares[2 * edge] = above * inverse;
    }
  }
}

StepSolver::StepSolver(const Material& material, const RaySet& rays, Transport::Sense sense)
    : material_(material),
      rays_(rays),
      transport_(Transport::create(material, rays, sense)),
      shares_(rays.volumes.size()),
      inflow_(rays.beams.size()),
      source_(shares_.size()),
      excess_(shares_.size()) {
  const BandMatrix& between_faces = response();
  std::vector<Range> edge_columns(rays.reach.size() + 1, {rays.reach.size(), 0});
  for (std::size_t face = 0; face < shares_.size(); ++face) {
    Range& columns = edge_columns[edge_of(face)];
    columns.first = std::min(columns.first, edge_of(between_faces.columns(face).first));
    columns.end = std::max(columns.end, edge_of(between_faces.columns(face).end - 1) + 1);
  }
  factors_ = BandMatrix(edge_columns);
}

void StepSolver::prepare(std::size_t step, std::span<const std::vector<double>> line_means, BandMatrix* kept) {
  material_.slice(step, line_means, slice_);
  for (std::size_t beam = 0; beam < inflow_.size(); ++beam) {
    inflow_[beam] = rays_.beams[beam].from_core ? material_.core(step).towards(rays_.beams[beam].core_cosine) : 0;
  }
  if (transport_->prepare(step)) {
    factorised_for_.clear();
  }
  kept_ = kept;
  scatters_ = std::ranges::max(slice_.scattering) > 0;
  if (!scatters_) {
    return;
  }
  share_edges(slice_.scattering, rays_.volumes, shares_);
  const bool wanted = kept == nullptr || kept->size() == 0;
  if (wanted && factorised_for_ != slice_.scattering) {
    factorise(factors_);
    factorised_for_ = slice_.scattering;
  }
  if (wanted && kept != nullptr) {
    *kept = factors_;
  }
}

// On each edge, the shares' mean of (fixed + albedo · J + excess / volume) must equal J.
void StepSolver::factorise(BandMatrix& matrix) {
  const BandMatrix& between_faces = response();
  matrix.clear();
  for (std::size_t face = 0; face < shares_.size(); ++face) {
    if (shares_[face] > 0) {
      double* const row = matrix[edge_of(face)];
      const double* const from = between_faces[face];
      const double scale = shares_[face] / rays_.volumes[face];
      for (std::size_t shell = shell_of(between_faces.columns(face).first); 2 * shell < between_faces.columns(face).end;
           ++shell) {
        row[shell] -= scale * slice_.albedo[shell] * from[2 * shell];
        row[shell + 1] -= scale * slice_.albedo[shell] * from[2 * shell + 1];
      }
      row[edge_of(face)] += shares_[face] * slice_.destruction[shell_of(face)];
    }
  }
  for (std::size_t edge = 0; edge < matrix.size(); ++edge) {
    matrix[edge][edge] = matrix[edge][edge] == 0 ? 1 : matrix[edge][edge];
  }
  matrix.factorise();
}

void StepSolver::solve(Light& light, std::span<const double> extra, std::span<double> scattered) {
  const auto add_extra = [&] { std::ranges::transform(extra, excess_, excess_.begin(), std::plus()); };
  source_ = slice_.fixed;
  if (scatters_) {
    transport_->sweep(source_, inflow_, light, excess_);
    add_extra();
    std::ranges::fill(scattered, 0.0);
    for (std::size_t face = 0; face < source_.size(); ++face) {
      scattered[edge_of(face)] += shares_[face] * face_mean(face);
    }
    factors().solve(scattered);
    for (std::size_t face = 0; face < source_.size(); ++face) {
      source_[face] += slice_.albedo[shell_of(face)] * scattered[edge_of(face)];
    }
  }
  transport_->advance(source_, inflow_, light, excess_);
  add_extra();
}

double StepSolver::face_mean(std::size_t face) const { return source_[face] + excess_[face] / rays_.volumes[face]; }

double StepSolver::shell_mean(std::size_t shell) const {
  const auto on = [&](std::size_t face) { return rays_.volumes[face] * source_[face] + excess_[face]; };
  return (on(2 * shell) + on(2 * shell + 1)) / rays_.shell_volume(shell);
}

double StepSolver::shell_mean_above_thermal(std::size_t shell) const {
  const auto on = [&](std::size_t face) {
    return rays_.volumes[face] * (source_[face] - slice_.thermal[face]) + excess_[face];
  };
  return (on(2 * shell) + on(2 * shell + 1)) / rays_.shell_volume(shell);
}

}  // namespace affray::cmf1d

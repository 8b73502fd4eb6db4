#include "line_iteration.hpp"

#include <Eigen/LU>
#include <algorithm>

#include "affray/toolkit/anderson.hpp"
#include "attenuation.hpp"
#include "step_solver.hpp"

namespace affray::cmf1d {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

/// Between edges: how the mean of J with `shares` answers a source function that is `strength` (for each shell) times
/// a field on the edges.
MatrixXd project(const BandMatrix& response, const RaySet& rays, std::span<const double> shares,
                 std::span<const double> strength) {
  const std::size_t edges = strength.size() + 1;
  MatrixXd transposed = MatrixXd::Zero(edges, edges);
  for (std::size_t face = 0; face < shares.size(); ++face) {
    double* const row = &transposed(0, edge_of(face));
    const double scale = shares[face] / rays.volumes[face];
    for (std::size_t column = 0; column < shares.size(); ++column) {
      row[edge_of(column)] += scale * response[face][column] * strength[shell_of(column)];
    }
    row[edge_of(face)] += shares[face] * strength[shell_of(face)];
  }
  return transposed.transpose();
}

/// Builds Λ* between the edges of all lines of a group.
class ApproximateOperator {
 public:
  ApproximateOperator(const Material& material, const RaySet& rays, const LineGroup& group)
      : material_(material),
        rays_(rays),
        lines_(material.lines().data() + group.lines.first, group.lines.size()),
        edges_(material.shells().count() + 1),
        shares_(lines_.size(), std::vector<double>(rays.volumes.size())),
        sampled_(lines_.size()),
        matrix_(MatrixXd::Zero(lines_.size() * edges_, lines_.size() * edges_)) {
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      share_edges(lines_[i].extinction, rays.volumes, shares_[i]);
    }
    const std::vector dark(material.lines().size(), std::vector<double>(edges_));
    StepSolver solver(material, rays, Transport::Sense::at_rest);
    const std::size_t stride = sampling_stride();
    for (std::size_t step = group.steps.first; step < group.steps.end; step += stride) {
      solver.prepare(step, dark);
      add_step(step, solver);
    }
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      for (std::size_t edge = 0; edge < edges_; ++edge) {
        matrix_.row(i * edges_ + edge) *= trapping(i, edge) / sampled_[i];
      }
    }
  }

  const MatrixXd& matrix() const { return matrix_; }

 private:
  /// Steps about half a Doppler width apart integrate a profile well enough.
  std::size_t sampling_stride() const {
    double stride = 16;
    for (const Line& line : lines_) {
      stride = std::min(stride, 0.7 * line.width / material_.grid().gaps[line.steps.first + line.steps.size() / 2]);
    }
    return static_cast<std::size_t>(std::max(stride, 1.0));
  }

  void add_step(std::size_t step, StepSolver& solver) {
    const Slice& slice = solver.slice();
    const double at = material_.grid().at[step];
    for (std::size_t j = 0; j < lines_.size(); ++j) {
      const Line& emitter = lines_[j];
      if (!emitter.steps.contains(step)) {
        continue;
      }
      sampled_[j] += emitter.weight[step - emitter.steps.first];
      const double profile = (1 - emitter.epsilon) * emitter.profile[step - emitter.steps.first] * emitter.tilt(at);
      std::vector<double> strength(edges_ - 1);
      for (std::size_t k = 0; k < strength.size(); ++k) {
        strength[k] = slice.extinction[k] > 0 ? profile * emitter.extinction[k] / slice.extinction[k] : 0;
      }
      MatrixXd scattered;
      if (solver.scatters()) {
        scattered = project(solver.response(), rays_, solver.shares(), strength);
        for (std::size_t column = 0; column < edges_; ++column) {
          solver.factors().solve({&scattered(0, column), edges_});
        }
      }
      for (std::size_t i = 0; i < lines_.size(); ++i) {
        if (const Line& absorber = lines_[i]; absorber.steps.contains(step)) {
          MatrixXd mean = project(solver.response(), rays_, shares_[i], strength);
          if (solver.scatters()) {
            mean.noalias() += project(solver.response(), rays_, shares_[i], slice.albedo) * scattered;
          }
          matrix_.block(i * edges_, j * edges_, edges_, edges_) +=
              absorber.weight[step - absorber.steps.first] / absorber.tilt(at) * mean;
        }
      }
    }
  }

  /// One less Sobolev's escape probability.
  double trapping(std::size_t index, std::size_t edge) const {
    const Shells& shells = material_.shells();
    if (shells.beta_per_radius == 0) {
      return 1;
    }
    double depth = 0;
    for (const Line& line : lines_) {
      const double apart = (line.centre - lines_[index].centre) / (line.width + lines_[index].width);
      const double extinction =
          std::max(line.extinction[std::max<std::size_t>(edge, 1) - 1], line.extinction[std::min(edge, edges_ - 2)]);
      depth += std::exp(-apart * apart) * extinction * line.width / shells.beta_per_radius;
    }
    return 1 - Attenuation::over(depth).phi1;
  }

  const Material& material_;
  const RaySet& rays_;
  std::span<const Line> lines_;
  std::size_t edges_;
  std::vector<std::vector<double>> shares_;
  std::vector<double> sampled_;
  MatrixXd matrix_;
};

/// The weights that make errors relative. Values far below the largest of their line are judged against a floor.
VectorXd relative_weights(const VectorXd& means, Eigen::Index edges) {
  constexpr double floor = 1e-8;
  VectorXd weights = means.cwiseAbs();
  for (Eigen::Index first = 0; first < weights.size(); first += edges) {
    auto line = weights.segment(first, edges);
    line = line.cwiseMax(std::max(floor * line.maxCoeff(), 1e-150)).cwiseInverse();
  }
  return weights;
}

}  // namespace

std::vector<LineGroup> scattering_groups(const std::vector<Line>& lines) {
  std::vector<LineGroup> groups;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    if (groups.empty() || lines[i].steps.first >= groups.back().steps.end) {
      groups.push_back({{i, i}, lines[i].steps});
    }
    groups.back().lines.end = i + 1;
    groups.back().steps.end = std::max(groups.back().steps.end, lines[i].steps.end);
  }
  std::erase_if(groups, [&](const LineGroup& group) {
    return std::all_of(lines.begin() + group.lines.first, lines.begin() + group.lines.end,
                       [](const Line& line) { return line.epsilon == 1; });
  });
  return groups;
}

struct LineIteration::Operator {
  Eigen::PartialPivLU<MatrixXd> splitting;  ///< of 1 − Λ*
  Eigen::Index edges;
};

LineIteration::LineIteration(const Material& material, const RaySet& rays, const LineGroup& group)
    : operator_(std::make_unique<Operator>()) {
  const ApproximateOperator approximate(material, rays, group);
  const Eigen::Index size = approximate.matrix().rows();
  operator_->splitting.compute(MatrixXd::Identity(size, size) - approximate.matrix());
  operator_->edges = material.shells().count() + 1;
}

LineIteration::~LineIteration() = default;

std::vector<double> LineIteration::solve(std::vector<double> start, const FormalSolution& formal,
                                         IterationLimits limits) const {
  const Eigen::Map<const VectorXd> means(start.data(), start.size());
  toolkit::Anderson<double> anderson({.depth = 40, .regularisation = 1e-14});
  std::vector<double> errors;
  while (errors.size() < limits.most_iterations && (errors.empty() || errors.back() > limits.tolerance)) {
    const std::vector<double> result = formal(start);
    const VectorXd residual = Eigen::Map<const VectorXd>(result.data(), result.size()) - means;
    const VectorXd correction = operator_->splitting.solve(residual);
    const VectorXd weights = relative_weights(means + correction, operator_->edges);
    anderson.advance(start, {correction.data(), start.size()}, {weights.data(), start.size()});
    // Were Λ* exact, the correction would be the error. The moves so far show by how much it may fall short.
    errors.push_back(anderson.amplification() *
                     weights.cwiseProduct(correction).cwiseAbs().maxCoeff<Eigen::PropagateNaN>());
  }
  return errors;
}

}  // namespace affray::cmf1d

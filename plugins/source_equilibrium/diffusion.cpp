#include "diffusion.hpp"

#include <Eigen/IterativeLinearSolvers>
#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

/// The flux over J where light leaves the grid: between a half for a plane surface, and one for a point source.
constexpr double outward_flux_ratio = 0.7;
/// Marshak's condition: the flux from a black surface is (B − J)/2.
constexpr double core_flux_ratio = 0.5;

/// x/(eˣ − 1). With it the flux through a face is exact for a steady drift and diffusion (Scharfetter and Gummel).
double bernoulli(double x) { return std::abs(x) < 1e-8 ? 1 : x / std::expm1(std::min(x, 100.0)); }

/// Incomplete LU factors that differ from the matrix only on the diagonal. They cost next to nothing, are exact on a
/// radial grid, and cope with shells of any thinness.
class DiagonalFactors {
 public:
  template <class Source>
  DiagonalFactors& compute(const Source& source) {
    factors_ = source;
    pivots_.resize(factors_.rows());
    for (Eigen::Index row = 0; row < factors_.rows(); ++row) {
      double& pivot = factors_.coeffRef(row, row);
      for (Matrix::InnerIterator entry(factors_, row); entry.col() < row; ++entry) {
        pivot -= entry.value() * factors_.coeff(entry.col(), row) / pivots_[entry.col()];
      }
      pivots_[row] = pivot;
    }
    return *this;
  }

  Eigen::VectorXd solve(Eigen::VectorXd values) const {
    factors_.triangularView<Eigen::Lower>().solveInPlace(values);
    values.array() *= pivots_.array();
    factors_.triangularView<Eigen::Upper>().solveInPlace(values);
    return values;
  }

  static Eigen::ComputationInfo info() { return Eigen::Success; }

 private:
  Matrix factors_;
  Eigen::VectorXd pivots_;
};

}  // namespace

struct Diffusion::Equations {
  Matrix matrix;
  Eigen::BiCGSTAB<Matrix, DiagonalFactors> solver;
  /// For each node, the flow from a core of unit intensity, and the flow to the outside for a unit J.
  Eigen::VectorXd from_core;
  Eigen::VectorXd to_outside;
};

Diffusion::Diffusion(const Gas& gas, const Cells& cells, std::span<const double> extinction)
    : gas_(gas), equations_(std::make_unique<Equations>()) {
  const auto size = static_cast<Eigen::Index>(gas.grid.size());
  const auto resistance = [&](std::size_t node, double distance) {
    return distance * (3 * extinction[node] + 2 / cells.radius[node]);
  };
  Matrix& matrix = equations_->matrix;
  matrix.resize(size, size);
  matrix.reserve(Eigen::VectorXi::Constant(size, 7));
  for (Eigen::Index node = 0; node < size; ++node) {
    matrix.insert(node, node) = gas.volume[node] > 0 ? gas.volume[node] * gas.beta_per_radius() : 1;
  }
  for (const Face& face : cells.faces) {
    if (gas.volume[face.from] > 0 && gas.volume[face.to] > 0) {
      const double across = resistance(face.from, face.from_distance) + resistance(face.to, face.to_distance);
      const double along_flow = face.area / across * bernoulli(-face.beta * across);
      const double against_flow = face.area / across * bernoulli(face.beta * across);
      matrix.coeffRef(face.from, face.from) += along_flow;
      matrix.coeffRef(face.to, face.from) -= along_flow;
      matrix.coeffRef(face.to, face.to) += against_flow;
      matrix.coeffRef(face.from, face.to) -= against_flow;
    }
  }
  equations_->from_core.setZero(size);
  for (const Opening& core : cells.to_core) {
    const double conductance = core.area / (1 / core_flux_ratio + resistance(core.node, core.distance));
    matrix.coeffRef(core.node, core.node) += conductance;
    equations_->from_core[core.node] += conductance + core.area * core.beta;
  }
  equations_->to_outside.setZero(size);
  for (const Opening& edge : cells.to_outside) {
    const double flow = edge.area * (edge.beta + 1 / (1 / outward_flux_ratio + resistance(edge.node, edge.distance)));
    matrix.coeffRef(edge.node, edge.node) += flow;
    equations_->to_outside[edge.node] += flow;
  }
  matrix.makeCompressed();
  equations_->solver.setTolerance(1e-5).setMaxIterations(500).compute(matrix);
}

Diffusion::~Diffusion() = default;

Diffusion::Field Diffusion::solve(std::span<const double> heating, double core_intensity) const {
  Eigen::VectorXd sources = core_intensity * equations_->from_core;
  for (std::size_t node = 0; node < heating.size(); ++node) {
    sources[node] += heating[node] * gas_.volume[node] / (4 * pi);
  }
  const Eigen::VectorXd mean = equations_->solver.solve(sources);
  return {{mean.begin(), mean.end()}, 4 * pi * equations_->to_outside.dot(mean)};
}

}  // namespace affray::equilibrium

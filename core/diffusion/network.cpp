#include "network.hpp"

#include <Eigen/IterativeLinearSolvers>

namespace affray::equilibrium {
namespace {

using Matrix = Eigen::SparseMatrix<double, Eigen::RowMajor>;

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

struct Network::Equations {
  Matrix matrix;
  Eigen::BiCGSTAB<Matrix, DiagonalFactors> solver;
};

Network::Network(std::size_t nodes) : equations_(std::make_unique<Equations>()) {
  const auto size = static_cast<Eigen::Index>(nodes);
  equations_->matrix.resize(size, size);
  equations_->matrix.reserve(Eigen::VectorXi::Constant(size, 7));
}

Network::~Network() = default;

void Network::leak(std::size_t from, double rate) { equations_->matrix.coeffRef(from, from) += rate; }

void Network::flow(std::size_t from, std::size_t to, double rate) {
  leak(from, rate);
  equations_->matrix.coeffRef(to, from) -= rate;
}

void Network::pull(std::size_t node, std::size_t other, double rate) {
  leak(node, rate);
  equations_->matrix.coeffRef(node, other) -= rate;
}

void Network::finish() {
  equations_->matrix.makeCompressed();
  equations_->solver.setTolerance(1e-6).setMaxIterations(500).compute(equations_->matrix);
}

std::vector<double> Network::solve(const std::vector<double>& supply) const {
  const Eigen::VectorXd values = equations_->solver.solve(Eigen::VectorXd::Map(supply.data(), std::ssize(supply)));
  return {values.begin(), values.end()};
}

}  // namespace affray::equilibrium

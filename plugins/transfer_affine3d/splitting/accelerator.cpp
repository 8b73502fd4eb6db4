#include "splitting/accelerator.hpp"

#include <Eigen/Cholesky>
#include <Eigen/Core>
#include <algorithm>
#include <cmath>
#include <vector>

#include "common/parallel.hpp"

namespace affray::affine {
namespace {

/// Weighted inner products of all pairs, summed in an order that does not depend on the threads.
Eigen::MatrixXd inner_products(const std::vector<const FloatArray*>& vectors, const FloatArray& weights) {
  constexpr std::size_t piece = 1 << 16;
  constexpr std::size_t cached = 512;
  const auto count = static_cast<Eigen::Index>(vectors.size());
  std::vector<Eigen::MatrixXd> partial(weights.size() / piece + 1, Eigen::MatrixXd::Zero(count, count));
  parallel_pieces(weights.size(), piece, [&](std::size_t first, std::size_t length, std::size_t /*thread*/) {
    Eigen::MatrixXd columns;
    for (std::size_t start = first; start < first + length; start += cached) {
      columns.resize(static_cast<Eigen::Index>(std::min(cached, first + length - start)), count);
      for (Eigen::Index i = 0; i < count; ++i) {
        for (Eigen::Index row = 0; row < columns.rows(); ++row) {
          columns(row, i) = static_cast<double>(weights[start + row]) * (*vectors[i])[start + row];
        }
        for (Eigen::Index j = 0; j <= i; ++j) {
          partial[first / piece](i, j) += columns.col(i).dot(columns.col(j));
        }
      }
    }
  });
  Eigen::MatrixXd lower = Eigen::MatrixXd::Zero(count, count);
  for (const Eigen::MatrixXd& part : partial) {
    lower += part;
  }
  return lower.selfadjointView<Eigen::Lower>();
}

/// The mixture of the first `count` vectors that comes closest to the next one.
Eigen::VectorXd best_mixture(const Eigen::MatrixXd& products, Eigen::Index count) {
  Eigen::MatrixXd normal = products.topLeftCorner(count, count);
  normal.diagonal() *= 1 + 1e-10;  // against differences that are parallel within rounding
  return normal.ldlt().solve(products.col(count).head(count));
}

}  // namespace

double Accelerator::advance(FloatArray& x, const FloatArray& f, const FloatArray& weights) {
  const bool first_call = changes_.empty();
  std::vector<const FloatArray*> vectors;
  for (const Change& change : changes_) {
    vectors.push_back(&change.f);
  }
  vectors.push_back(&f);
  if (!first_call) {
    std::transform(f.begin(), f.end(), changes_.back().f.begin(), changes_.back().f.begin(), std::minus{});
    vectors.push_back(&changes_.back().x);
  }
  const Eigen::MatrixXd products = inner_products(vectors, weights);
  const auto known = static_cast<Eigen::Index>(changes_.size());
  if (!first_call && products(known - 1, known - 1) > 0) {
    amplification_ =
        std::max(amplification_, std::sqrt(products(known + 1, known + 1) / products(known - 1, known - 1)));
  }

  Change step{f, f};
  if (!first_call && depth_ > 0) {
    const Eigen::VectorXd mixture = best_mixture(products, known);
    parallel_pieces(x.size(), 4096, [&](std::size_t first, std::size_t length, std::size_t /*thread*/) {
      for (Eigen::Index k = 0; k < known; ++k) {
        const Change& change = changes_[k];
        const auto coefficient = static_cast<float>(mixture(k));
        for (std::size_t i = first; i < first + length; ++i) {
          step.x[i] -= coefficient * (change.x[i] + change.f[i]);
        }
      }
    });
  }
  std::transform(x.begin(), x.end(), step.x.begin(), x.begin(), std::plus{});
  if (!first_call && changes_.size() >= depth_) {
    changes_.pop_front();
  }
  changes_.push_back(std::move(step));
  const double error = amplification_ * std::sqrt(products(known, known));
  return first_call && error > 0 ? std::max(error, 1.0) : error;
}

}  // namespace affray::affine

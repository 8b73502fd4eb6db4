#include "anderson.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>

namespace affray::equilibrium {
namespace {

constexpr std::size_t memory = 6;
/// Keeps nearly parallel changes from being amplified.
constexpr double regularisation = 1e-4;

}  // namespace

double product(std::span<const double> a, std::span<const double> b, std::span<const double> weights) {
  double sum = 0;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    sum += weights[i] * a[i] * b[i];
  }
  return sum;
}

std::vector<double> Anderson::step(std::vector<double> x, std::vector<double> f, std::span<const double> shares,
                                   std::vector<double> weights) {
  for (std::size_t k = 0; k < f.size(); ++k) {
    weights[k] *= shares[k] * shares[k];
  }
  if (!last_.x.empty()) {
    std::ranges::transform(x, last_.x, last_.x.begin(), std::minus());
    std::ranges::transform(f, last_.f, last_.f.begin(), std::minus());
    changes_.push_back(std::move(last_));
  }
  if (changes_.size() > memory) {
    changes_.pop_front();
  }
  last_ = {std::move(x), f};

  const auto count = static_cast<Eigen::Index>(changes_.size());
  Eigen::MatrixXd normal(count, count);
  Eigen::VectorXd projection(count);
  for (Eigen::Index i = 0; i < count; ++i) {
    for (Eigen::Index j = 0; j <= i; ++j) {
      normal(i, j) = product(changes_[i].f, changes_[j].f, weights);
    }
    normal(i, i) *= 1 + regularisation;
    projection[i] = product(changes_[i].f, f, weights);
  }
  const Eigen::VectorXd mixture = count > 0 ? normal.ldlt().solve(projection).eval() : projection;
  std::ranges::transform(f, shares, f.begin(), std::multiplies());
  for (Eigen::Index i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < f.size(); ++k) {
      f[k] -= mixture[i] * (changes_[i].x[k] + shares[k] * changes_[i].f[k]);
    }
  }
  return f;
}

}  // namespace affray::equilibrium

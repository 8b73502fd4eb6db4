#include "affray/toolkit/anderson.hpp"

#include <Eigen/Cholesky>
#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "affray/toolkit/parallel.hpp"

namespace affray::toolkit {
namespace {

using Eigen::Index;
using Eigen::MatrixXd;

constexpr std::size_t rows_per_task = std::size_t{1} << 16;
constexpr std::size_t rows_in_cache = 512;

template <class Real>
double one_if_empty(std::span<const Real> factors, std::size_t i) {
  return factors.empty() ? 1 : factors[i];
}

/// The lower triangle of the inner products of w m × each column, and last of w × `move`, if there is one. The order
/// of the sums does not depend on the threads.
template <class Real>
MatrixXd inner_products(const std::vector<std::span<const Real>>& columns, std::span<const Real> move,
                        std::span<const Real> weights, std::span<const Real> mixing) {
  const auto count = static_cast<Index>(columns.size());
  const std::size_t size = columns.front().size();
  std::vector<MatrixXd> partial(size / rows_per_task + 1, MatrixXd::Zero(count + 1, count + 1));
  parallel_ranges(size, rows_per_task, [&](std::size_t first, std::size_t end) {
    MatrixXd& sums = partial[first / rows_per_task];
    MatrixXd weighted;
    std::array<double, rows_in_cache> scale{};
    for (std::size_t start = first; start < end; start += rows_in_cache) {
      const auto rows = static_cast<Index>(std::min(rows_in_cache, end - start));
      weighted.resize(rows, count);
      for (Index row = 0; row < rows; ++row) {
        const double weight = one_if_empty(weights, start + row);
        const double moved = move.empty() ? 0 : weight * move[start + row];
        sums(count, count) += moved * moved;
        scale[row] = weight * one_if_empty(mixing, start + row);
      }
      for (Index i = 0; i < count; ++i) {
        for (Index row = 0; row < rows; ++row) {
          weighted(row, i) = scale[row] * columns[i][start + row];
        }
        for (Index j = 0; j <= i; ++j) {
          sums(i, j) += weighted.col(i).dot(weighted.col(j));
        }
      }
    }
  });
  for (std::size_t task = 1; task < partial.size(); ++task) {
    partial.front() += partial[task];
  }
  return partial.front();
}

/// The combination of the first `count` columns that comes closest to the next one.
std::vector<double> best_combination(const MatrixXd& products, Index count, double regularisation) {
  // Changes shrink by many orders as the iteration converges, and the pivots should not go by that.
  Eigen::VectorXd scale(count);
  for (Index i = 0; i < count; ++i) {
    scale[i] = products(i, i) > 0 ? 1 / std::sqrt(products(i, i)) : 0;
  }
  MatrixXd normal = scale.asDiagonal() * products.topLeftCorner(count, count) * scale.asDiagonal();
  normal.diagonal().array() += regularisation;
  Eigen::VectorXd gamma = scale.cwiseProduct(products.row(count).head(count).transpose());
  Eigen::LDLT<MatrixXd>(normal).solveInPlace(gamma);
  gamma.array() *= scale.array();
  return {gamma.begin(), gamma.end()};
}

}  // namespace

template <class Real>
double Anderson<Real>::advance(std::span<Real> x, std::span<const Real> f, std::span<const Real> weights,
                               std::span<const Real> mixing) {
  const auto fits = [&](std::span<const Real> other) { return other.empty() || other.size() == x.size(); };
  if (f.size() != x.size() || !fits(weights) || !fits(mixing) || !fits(last_.x) ||
      (!changes_.empty() && !fits(changes_.front().x))) {
    throw std::invalid_argument("the vectors given to Anderson's method differ in length");
  }
  std::span<const Real> move;
  if (!last_.x.empty()) {
    std::ranges::transform(x, last_.x, last_.x.begin(), std::minus());
    std::ranges::transform(f, last_.f, last_.f.begin(), std::minus());
    move = changes_.emplace_back(std::move(last_)).x;
  }
  std::vector<std::span<const Real>> columns;
  for (const Pair& change : changes_) {
    columns.emplace_back(change.f);
  }
  columns.push_back(f);
  const MatrixXd products = inner_products(columns, move, weights, mixing);
  const auto known = static_cast<Index>(changes_.size());
  if (!move.empty() && products(known - 1, known - 1) > 0) {
    amplification_ =
        std::max(amplification_, std::sqrt(products(known + 1, known + 1) / products(known - 1, known - 1)));
  }
  step(x, f, mixing,
       known > 0 && options_.depth > 0 ? best_combination(products, known, options_.regularisation)
                                       : std::vector<double>());
  return std::sqrt(products(known, known));
}

template <class Real>
void Anderson<Real>::step(std::span<Real> x, std::span<const Real> f, std::span<const Real> mixing,
                          std::span<const double> gamma) {
  // The oldest change is needed for the last time, so this iterate takes its memory.
  const bool is_full = !changes_.empty() && changes_.size() >= options_.depth;
  last_ = is_full ? Pair{} : Pair{std::vector<Real>(x.size()), std::vector<Real>(x.size())};
  Pair& kept = is_full ? changes_.front() : last_;
  parallel_ranges(x.size(), rows_per_task, [&](std::size_t first, std::size_t end) {
    for (std::size_t start = first; start < end; start += rows_in_cache) {
      const std::size_t rows = std::min(rows_in_cache, end - start);
      std::array<double, rows_in_cache> of_x{};
      std::array<double, rows_in_cache> of_f{};
      for (std::size_t k = 0; k < gamma.size(); ++k) {
        for (std::size_t row = 0; row < rows; ++row) {
          of_x[row] += gamma[k] * changes_[k].x[start + row];
          of_f[row] += gamma[k] * changes_[k].f[start + row];
        }
      }
      for (std::size_t row = 0, i = start; row < rows; ++row, ++i) {
        kept.x[i] = x[i];
        kept.f[i] = f[i];
        x[i] = static_cast<Real>(x[i] + (one_if_empty(mixing, i) * (f[i] - of_f[row]) - of_x[row]));
      }
    }
  });
  if (is_full) {
    last_ = std::move(kept);
    changes_.erase(changes_.begin());
  }
}

template class Anderson<float>;
template class Anderson<double>;

}  // namespace affray::toolkit

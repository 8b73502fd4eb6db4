#include "band_matrix.hpp"

#include <algorithm>
#include <cmath>

namespace affray::cmf1d {

BandMatrix::BandMatrix(std::vector<Range> columns) : columns_(std::move(columns)) {
  std::size_t stored = 0;
  for (std::size_t row = 0; row < size(); ++row) {
    if (row > 0) {
      columns_[row].end = std::max(columns_[row].end, columns_[row - 1].end);
    }
    offsets_.push_back(stored - columns_[row].first);
    stored += columns_[row].size();
  }
  values_.resize(stored);
}

void BandMatrix::clear() { std::ranges::fill(values_, 0.0); }

void BandMatrix::factorise() {
  constexpr double negligible = 1e-100;  // skipping these keeps slow subnormal numbers out
  for (std::size_t i = 0; i < size(); ++i) {
    double* const row = (*this)[i];
    for (std::size_t j = columns_[i].first; j < i; ++j) {
      if (std::abs(row[j]) < negligible) {
        row[j] = 0;
        continue;
      }
      const double* const pivot_row = (*this)[j];
      const double factor = row[j] *= pivot_row[j];
      for (std::size_t k = j + 1; k < columns_[j].end; ++k) {
        row[k] -= factor * pivot_row[k];
      }
    }
    row[i] = 1 / row[i];
  }
}

void BandMatrix::solve(std::span<double> vector) const {
  const auto reduced = [&](std::size_t i, Range range) {
    const double* const row = (*this)[i];
    double sum = vector[i];
    for (std::size_t j = range.first; j < range.end; ++j) {
      sum -= row[j] * vector[j];
    }
    return sum;
  };
  for (std::size_t i = 0; i < size(); ++i) {
    vector[i] = reduced(i, {columns_[i].first, i});
  }
  for (std::size_t i = size(); i-- > 0;) {
    vector[i] = reduced(i, {i + 1, columns_[i].end}) * (*this)[i][i];
  }
}

}  // namespace affray::cmf1d

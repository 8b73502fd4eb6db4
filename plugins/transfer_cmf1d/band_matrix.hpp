#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace affray::cmf1d {

/// The indices from `first` up to, but not including, `end`.
struct Range {
  std::size_t first = 0;
  std::size_t end = 0;

  std::size_t size() const { return end - first; }
  bool contains(std::size_t index) const { return first <= index && index < end; }
};

/// A square matrix that stores a range of columns for each row. Eigen has no such type, and its dense and sparse
/// factorisations both cost more than the rest of a wavelength step in a line forest.
class BandMatrix {
 public:
  BandMatrix() = default;
  /// Each range holds the diagonal. They are widened to hold the factors too.
  explicit BandMatrix(std::vector<Range> columns);

  std::size_t size() const { return columns_.size(); }
  Range columns(std::size_t row) const { return columns_[row]; }
  /// Indexed by column.
  double* operator[](std::size_t row) { return values_.data() + offsets_[row]; }
  const double* operator[](std::size_t row) const { return values_.data() + offsets_[row]; }
  /// Of the stored values, those of row `row` are from offset(row) on, indexed by column.
  std::size_t stored() const { return values_.size(); }
  std::size_t offset(std::size_t row) const { return offsets_[row]; }
  void clear();

  /// LU in place, without pivoting, which suits a matrix whose symmetric part is definite up to row scaling.
  void factorise();
  void solve(std::span<double> vector) const;

 private:
  std::vector<Range> columns_;
  std::vector<std::size_t> offsets_;
  std::vector<double> values_;
};

}  // namespace affray::cmf1d

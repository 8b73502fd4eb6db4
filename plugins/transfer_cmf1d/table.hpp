#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace affray::cmf1d {

/// One row of values for each wavelength step.
template <class Value>
class Table {
 public:
  Table() = default;
  Table(std::size_t rows, std::size_t columns) : columns_(columns), values_(rows * columns) {}

  bool empty() const { return values_.empty(); }
  std::span<Value> operator[](std::size_t row) { return {values_.data() + row * columns_, columns_}; }
  std::span<const Value> operator[](std::size_t row) const { return {values_.data() + row * columns_, columns_}; }

 private:
  std::size_t columns_ = 0;
  std::vector<Value> values_;
};

}  // namespace affray::cmf1d

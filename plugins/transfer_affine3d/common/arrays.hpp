#pragma once

#include <boost/align/aligned_allocator.hpp>
#include <cstddef>
#include <vector>

namespace affray::affine {

/// The floats in the widest vector. Rows are padded to multiples of it, so no kernel needs a remainder loop.
inline constexpr std::size_t widest_vector = 16;

constexpr std::size_t whole_vectors(std::size_t count) {
  return (count + widest_vector - 1) / widest_vector * widest_vector;
}

using FloatArray = std::vector<float, boost::alignment::aligned_allocator<float, widest_vector * sizeof(float)>>;

/// A row of equal width for each node.
class Table {
 public:
  Table() = default;
  Table(std::size_t rows, std::size_t width) : width_(width), values_(rows * width) {}

  std::size_t rows() const { return width_ == 0 ? 0 : values_.size() / width_; }
  std::size_t width() const { return width_; }
  float* operator[](std::size_t row) { return values_.data() + row * width_; }
  const float* operator[](std::size_t row) const { return values_.data() + row * width_; }
  FloatArray& values() { return values_; }
  const FloatArray& values() const { return values_; }

 private:
  std::size_t width_ = 0;
  FloatArray values_;
};

}  // namespace affray::affine

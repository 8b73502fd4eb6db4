#pragma once

#include <cstddef>
#include <new>
#include <vector>

namespace affray::affine {

/// The floats in the widest vector. Rows are padded to multiples of it, so no kernel needs a remainder loop.
inline constexpr std::size_t widest_vector = 16;

constexpr std::size_t whole_vectors(std::size_t count) {
  return (count + widest_vector - 1) / widest_vector * widest_vector;
}

/// Aligned for any vector, and on huge pages where the system has them: rays touch a new page at almost every step.
void* allocate_array(std::size_t bytes);

template <class T>
struct ArrayAllocator {
  using value_type = T;
  static constexpr std::align_val_t alignment{widest_vector * sizeof(float)};

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_array(count * sizeof(T))); }
  void deallocate(T* array, std::size_t /*count*/) { ::operator delete(array, alignment); }
  bool operator==(const ArrayAllocator&) const = default;
};

using FloatArray = std::vector<float, ArrayAllocator<float>>;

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

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& width_& values_;
  }

 private:
  std::size_t width_ = 0;
  FloatArray values_;
};

}  // namespace affray::affine

#include "march/packing.hpp"

#include <algorithm>
#include <stdexcept>

#include "affray/archive.hpp"

namespace affray::affine {

std::size_t count_values(const Rows& rows) {
  std::size_t count = 0;
  for (const std::vector<Row>& plane : rows) {
    for (const Row& row : plane) {
      count += row.count;
    }
  }
  return count;
}

float* copy_out_of_rows(const Layout& layout, const Rows& rows, const float* field, float* values) {
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : rows[plane]) {
      values = std::copy_n(field + layout.start(plane, row), row.count, values);
    }
  }
  return values;
}

const float* copy_into_rows(const Layout& layout, const Rows& rows, const float* values, float* field) {
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : rows[plane]) {
      values = std::ranges::copy_n(values, row.count, field + layout.start(plane, row)).in;
    }
  }
  return values;
}

std::string pack_rows(const Layout& layout, const Rows& rows, const float* field) {
  std::vector<float> values(count_values(rows));
  copy_out_of_rows(layout, rows, field, values.data());
  return pack(values);
}

void unpack_rows(std::string bytes, const Layout& layout, const Rows& rows, float* field) {
  std::vector<float> values;
  unpack(std::move(bytes), values);
  if (values.size() != count_values(rows)) {
    throw std::runtime_error("the checkpoint has another lattice than this build lays; run without --resume");
  }
  copy_into_rows(layout, rows, values.data(), field);
}

void exchange_slabs(const Ranks& ranks, const std::vector<Slab>& slabs, std::size_t width, float* packed) {
  for (std::size_t rank = 0; ranks.count() > 1 && rank < ranks.count(); ++rank) {
    if (slabs[rank].packed_size() > 0) {
      ranks.broadcast({packed + width * slabs[rank].first_packed, width * slabs[rank].packed_size()}, rank);
    }
  }
}

}  // namespace affray::affine

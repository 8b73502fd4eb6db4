#include "march/packing.hpp"

#include <algorithm>
#include <stdexcept>

#include "affray/archive.hpp"

namespace affray::affine {

std::string pack_rows(const Layout& layout, const std::vector<std::vector<Row>>& rows, const float* field) {
  std::vector<float> values;
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : rows[plane]) {
      const float* const first = field + layout.start(plane, row);
      values.insert(values.end(), first, first + row.count);
    }
  }
  return pack(values);
}

void unpack_rows(std::string bytes, const Layout& layout, const std::vector<std::vector<Row>>& rows, float* field) {
  std::vector<float> values;
  unpack(std::move(bytes), values);
  auto next = values.cbegin();
  for (int plane = 0; plane < layout.extent[0]; ++plane) {
    for (const Row& row : rows[plane]) {
      if (values.cend() - next < row.count) {
        throw std::runtime_error("the checkpoint has another lattice than this build lays; run without --resume");
      }
      next = std::ranges::copy_n(next, row.count, field + layout.start(plane, row)).in;
    }
  }
}

void exchange_slabs(const Ranks& ranks, const std::vector<Slab>& slabs, std::size_t width, float* packed) {
  for (std::size_t rank = 0; ranks.count() > 1 && rank < ranks.count(); ++rank) {
    if (slabs[rank].packed_size() > 0) {
      ranks.broadcast({packed + width * slabs[rank].first_packed, width * slabs[rank].packed_size()}, rank);
    }
  }
}

}  // namespace affray::affine

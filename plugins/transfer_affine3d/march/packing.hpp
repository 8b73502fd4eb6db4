#pragma once

#include <string>
#include <vector>

#include "affray/job.hpp"
#include "march/layout.hpp"

// Fields on their way to a checkpoint, or to other ranks.
namespace affray::affine {

using Rows = std::vector<std::vector<Row>>;

std::size_t count_values(const Rows& rows);
/// Between a field and the values in its rows, end to end. Each returns where those values end.
float* copy_out_of_rows(const Layout& layout, const Rows& rows, const float* field, float* values);
const float* copy_into_rows(const Layout& layout, const Rows& rows, const float* values, float* field);

/// The values in `rows`, without what fills up their vectors.
std::string pack_rows(const Layout& layout, const Rows& rows, const float* field);
void unpack_rows(std::string bytes, const Layout& layout, const Rows& rows, float* field);

/// Gives every rank the slabs that the others own of a packed array, which has `width` values for each node.
void exchange_slabs(const Ranks& ranks, const std::vector<Slab>& slabs, std::size_t width, float* packed);

}  // namespace affray::affine

#pragma once

#include <span>

#include "formats/model_text.hpp"

namespace affray::model_file {

/// Checks that the ids of ARTIS's cells count up from 0 or 1.
class CellIds {
 public:
  void check(const ModelText& text, std::size_t cell);
  std::size_t first() const { return first_; }

 private:
  std::size_t first_ = 1;
};

/// Reads abundances.txt: for each cell its id, then the elements from hydrogen on, as far as they are needed. With
/// `rescale`, they need only be in proportion. What stands in an empty cell is not read.
void read_artis_abundances(const std::filesystem::path& path, std::span<const double> densities,
                           const CellIds& model_ids, bool rescale, CompositionBuilder& composition);

}  // namespace affray::model_file

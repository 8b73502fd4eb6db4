#pragma once

#include <span>
#include <string>
#include <vector>

#include "affray/error.hpp"
#include "data/atomic_data.hpp"

namespace affray::lte {

/// Which of a model's elements the atomic data fail to cover.
class Coverage {
 public:
  /// `source` names the data in messages, and `place` is their key in the manifest.
  Coverage(std::span<const Element> elements, std::string source, Place place);

  /// Warns of any elements without lines, with their shares of the mass. If they are most of it, throws.
  void check(std::span<const double> mass_shares) const;

 private:
  struct Gap {
    std::size_t element;
    std::string name;
    bool ionises;
  };

  std::string source_;
  Place place_;
  std::vector<Gap> gaps_;
};

}  // namespace affray::lte

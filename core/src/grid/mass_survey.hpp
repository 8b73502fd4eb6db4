#pragma once

#include <span>
#include <vector>

#include "grid/model_sampler.hpp"

namespace affray {

/// A first look at a model on a cubic lattice, its own if it has one. It tells an integration where to take care.
class MassSurvey {
 public:
  explicit MassSurvey(const Model& model);

  /// Rough masses: each species', then the total.
  std::span<const double> masses() const { return masses_; }
  /// A length on which samples around `position` notice all that matters. It is shorter near a cell of a cubic model
  /// that holds much of one species.
  double sampling_length(const Vec3& position) const;
  double longest_sampling_length() const { return usual_length_; }

 private:
  template <class Visitor>
  void visit_cells(const Model& model, const Visitor& visit) const;
  void weigh_thin_shells(const Model& model);
  void mark_surroundings(std::size_t cell);

  std::size_t side_;
  double half_side_;
  double cell_width_;
  double usual_length_;
  std::vector<double> masses_;
  std::vector<bool> near_rich_cell_;
};

}  // namespace affray

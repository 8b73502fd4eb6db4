#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "lanes.hpp"
#include "rays.hpp"

namespace affray::cmf1d {

struct Light;

/// Carries the light of one bin of a line forest along all beams.
///
/// Most pieces take their light from the last bin, and so do not depend on each other. They are sorted into groups,
/// one for each shell on the way in and one on the way out, and treated as vectors. A beam's pieces within a group
/// have consecutive slots, so moving on to the next bin shifts the light by one slot.
class ForestSweep {
 public:
  /// Where light passes from the end of one piece into another slot, within its bin.
  struct Link {
    std::uint32_t from;
    std::uint32_t to;
  };

  struct Group {
    std::size_t shell;
    Range slots;  ///< a whole number of vectors
    Range links;  ///< those from its pieces, in the order of the light
    float longest;
  };

  /// For each slot. Those without a piece have no length.
  struct Pieces {
    std::vector<Group> groups;
    std::vector<Link> links;
    /// As in Piece. Measures are over the shell's whole.
    AlignedFloats length, height_from, height_to, measure_from, measure_to;
    /// In the current bin. The emission is for a unit source on that face.
    AlignedFloats transmission, emitted_inner, emitted_outer;
  };

  explicit ForestSweep(const RaySet& rays);

  /// Starts a bin, given each shell's extinction and each beam's inflow. For each face, it finds the excess that the
  /// light from other bins and from the core makes.
  void absorb(std::span<const float> extinction, std::span<const double> inflow, Light& light,
              std::span<double> excess);
  /// Ends the bin, given the source on each face.
  void advance(std::span<const double> source, Light& light);

 private:
  /// The slots of a beam's first piece, and those that take its light at its turning point and at its end.
  struct Ends {
    std::size_t first;
    std::size_t turn;
    std::size_t exit;
  };

  /// Returns the slot of each piece.
  std::vector<std::uint32_t> place_pieces(std::span<const std::size_t> groups);
  void link_pieces(std::span<const std::size_t> groups, std::span<const std::uint32_t> slots);

  const RaySet& rays_;
  Pieces pieces_;
  std::vector<Ends> ends_;
  AlignedFloats scratch_;
};

}  // namespace affray::cmf1d

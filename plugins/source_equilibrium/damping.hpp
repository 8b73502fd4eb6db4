#pragma once

#include <span>
#include <vector>

namespace affray::equilibrium {

/// The share of its own correction that each node takes.
///
/// A correction assumes fixed opacities, so it overshoots wherever they change quickly with temperature, as in an
/// ionisation front. A node whose correction changes sign takes a secant step between its last two temperatures, and
/// regains the full step while the sign holds.
class Damping {
 public:
  const std::vector<double>& update(std::span<const double> correction);
  /// The next correction cannot be compared with the last.
  void skip_comparison() { last_.clear(); }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& last_& factors_;
  }

 private:
  std::vector<double> last_;
  std::vector<double> factors_;
};

}  // namespace affray::equilibrium

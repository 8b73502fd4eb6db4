#pragma once

#include <deque>
#include <span>
#include <vector>

namespace affray::equilibrium {

/// Σ weight × a × b
double product(std::span<const double> a, std::span<const double> b, std::span<const double> weights);

/// Anderson's acceleration of the iteration x ← x + shares × f(x), in which the shares may change.
class Anderson {
 public:
  /// The best step from `x`, given the earlier ones. `weights` define the norm of shares × f that it minimises.
  std::vector<double> step(std::vector<double> x, std::vector<double> f, std::span<const double> shares,
                           std::vector<double> weights);
  /// The function is about to shift, so that its next value cannot be compared with the last. Its slopes are kept.
  void skip_comparison() { last_.x.clear(); }
  void forget_slopes() { changes_.clear(); }

  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& last_& changes_;
  }

 private:
  struct Point {
    std::vector<double> x;
    std::vector<double> f;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& x& f;
    }
  };

  Point last_;
  std::deque<Point> changes_;
};

}  // namespace affray::equilibrium

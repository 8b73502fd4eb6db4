// Part of the toolkit: a plugin that includes it links Affray::toolkit.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace affray::toolkit {

struct AndersonOptions {
  /// How many earlier iterates are used. Each takes the memory of two vectors. With none, the step is the plain one.
  std::size_t depth = 6;
  /// Added to the unit diagonal of the least-squares problem, so that nearly parallel changes are not amplified.
  /// It should be about the square of the relative noise in a change of f.
  double regularisation = 1e-10;
};

/// Accelerates the fixed-point iteration x ← x + m f(x), in which the mixing m may differ between components and
/// between calls (Anderson 1965, J. ACM 12, 547). For a linear problem it matches GMRES.
///
/// With Δx and Δf the changes between successive iterates, it finds the γ that minimise |w m (f − Σ γ Δf)|, and steps
/// by m f − Σ γ (Δx + m Δf). `Real` is float or double. Long vectors use all threads, with the answer of one.
template <class Real>
class Anderson {
 public:
  explicit Anderson(AndersonOptions options = {}) : options_(options) {}

  /// Moves `x` on, and returns |w m f|. Empty `weights` or `mixing` stand for ones.
  /// The caller may alter `x` before it evaluates f there, for instance to keep it physical.
  double advance(std::span<Real> x, std::span<const Real> f, std::span<const Real> weights = {},
                 std::span<const Real> mixing = {});

  /// The largest |w Δx| / |w m Δf| so far, and at least 1. In a slow mode the error is so many times the plain step.
  double amplification() const { return amplification_; }

  /// The function is about to shift, so that its next value cannot be compared with the last. Its slopes are kept.
  void skip_comparison() { last_ = {}; }
  /// Drops all but the options.
  void restart() { *this = Anderson(options_); }

  /// For pack() and unpack() of archive.hpp. The options are not saved.
  template <class Archive>
  void serialize(Archive& archive, unsigned /*version*/) {
    archive& amplification_& last_& changes_;
  }

 private:
  struct Pair {
    std::vector<Real> x;
    std::vector<Real> f;

    template <class Archive>
    void serialize(Archive& archive, unsigned /*version*/) {
      archive& x& f;
    }
  };

  void step(std::span<Real> x, std::span<const Real> f, std::span<const Real> mixing, std::span<const double> gamma);

  AndersonOptions options_;
  double amplification_ = 1;
  Pair last_;
  std::vector<Pair> changes_;  ///< oldest first
};

extern template class Anderson<float>;
extern template class Anderson<double>;

}  // namespace affray::toolkit

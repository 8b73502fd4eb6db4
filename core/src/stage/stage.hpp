#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "affray/solver.hpp"
#include "result/result.hpp"
#include "stage/stokes.hpp"

namespace affray {

class Journal;

/// What the stages of a run have found so far. Every rank has the same.
struct Outcome {
  Result result{};
  /// Whether every iteration of every stage did.
  bool converged = true;
  /// The accounts of mass and energy. They enter the result after the last stage.
  std::vector<Statistic> budget{};
  /// The stationary spectra in cgs, if a stage has solved for them.
  Solution solution{};
  Stokes spectral_stokes{};
  Stokes image_stokes{};
  /// The source function's error after each pass.
  std::vector<double> source_errors{};
};

/// What a stage is expected to take on each rank.
struct Estimate {
  Cost cost{};
  /// Those that the source function is expected to take.
  std::size_t passes = 1;
};

/// The cost of one piece of work and then another.
inline Cost in_turn(const Cost& first, const Cost& second) {
  return {std::max(first.bytes, second.bytes), first.core_seconds + second.core_seconds,
          std::max(first.saved_bytes, second.saved_bytes)};
}

/// One job of a run. Its constructor and estimate() refuse whatever can be refused, since `affray check` stops there.
class Stage {
 public:
  virtual ~Stage() = default;

  /// Checkpoints know the stage's steps by it, so it never changes.
  virtual std::string name() const = 0;
  /// Called once, before any stage runs. Default: too little to count.
  virtual Estimate estimate() { return {}; }
  /// Adds its datasets to the outcome. A resumed run calls it again, so what is slow goes through the journal.
  virtual void run(Journal& journal, Outcome& outcome) = 0;
};

}  // namespace affray

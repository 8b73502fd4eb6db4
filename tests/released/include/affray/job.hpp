#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <string>

#include "affray/api.hpp"

// What a solver may use to run on many processes and to survive being stopped. One that uses neither still works: every
// rank then does all of its work, and a resumed run repeats the solve that it was in.
namespace affray {

/// Processes that work together. This class is a process alone; under an MPI launcher the core derives from it.
/// Calls must come from the main thread, and all but post() and receive() must be made by every rank.
class AFFRAY_API Ranks {
 public:
  static const Ranks& alone();
  virtual ~Ranks();

  virtual std::size_t count() const;
  virtual std::size_t index() const;
  /// Replaces each value by its sum over the ranks.
  virtual void sum(std::span<float> values) const;
  virtual void sum(std::span<double> values) const;
  virtual void broadcast(std::span<float> values, std::size_t from) const;
  /// Does not wait. Messages between two ranks on one channel, from 0 to 99, arrive in order.
  virtual void post(std::string message, std::size_t to, int channel) const;
  virtual std::string receive(std::size_t from, int channel) const;
  /// The ranks that name the same group, in their present order.
  virtual std::unique_ptr<Ranks> split(std::size_t group) const;

  /// Whether an item of work falls to this rank, when items are dealt out in turn.
  bool owns(std::size_t item) const { return item % count() == index(); }
  bool any(bool mine) const {
    double votes = mine ? 1 : 0;
    sum({&votes, 1});
    return votes > 0;
  }
};

/// Named pieces of state. Name them by what they hold, not by rank, so that any number of ranks can resume.
using SavedState = std::map<std::string, std::string>;

/// Lets one solve save its progress. This class never asks for that; the core derives from it.
class AFFRAY_API Checkpoints {
 public:
  static Checkpoints& none();
  virtual ~Checkpoints();

  /// Whether this rank wants a checkpoint, because of the time or a signal. Ranks may differ, and must agree to save.
  virtual bool due() const;
  /// Every rank calls it with its own pieces, after the same calls of Medium::deliver(). It throws if the run is to
  /// stop.
  virtual void save(SavedState pieces);
  /// All ranks' pieces, if the run is resumed within this solve; else nothing.
  virtual SavedState take_saved();
};

}  // namespace affray

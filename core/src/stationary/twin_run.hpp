#pragma once

#include <memory>
#include <optional>

#include "stage/earlier_gas.hpp"
#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// The run of the twin. It is made once, for whichever stage first asks.
class TwinRun {
 public:
  struct Answer {
    Solution solution;
    Stokes stokes;
    EarlierGas gas;
  };

  explicit TwinRun(const Setup& setup) : setup_(setup) {}

  /// Nothing if there is no coarser grid, or the plugins refuse it.
  const std::optional<Answer>& answer(Journal& journal);

 private:
  Answer solve(Journal& journal) const;

  const Setup& setup_;
  bool has_run_ = false;
  std::optional<Answer> answer_;
};

/// Starts the temperatures from the twin's, which saves the run its first passes.
class StartStage final : public Stage {
 public:
  static constexpr const char* stage_name = "start";

  StartStage(const Setup& setup, std::shared_ptr<TwinRun> twin) : setup_(setup), twin_(std::move(twin)) {}

  std::string name() const override { return stage_name; }
  void run(Journal& journal, Outcome& outcome) override;

 private:
  const Setup& setup_;
  std::shared_ptr<TwinRun> twin_;
};

}  // namespace affray

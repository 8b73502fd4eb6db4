#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Finds the lines that cover most of the visible gas, and records their Sobolev depths.
class LinesStage final : public Stage {
 public:
  LinesStage(const Setup& setup, LineChoice choice) : setup_(setup), choice_(std::move(choice)) {}

  std::string name() const override { return "strongest lines"; }
  /// Refuses a run that has no such lines.
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

 private:
  const Setup& setup_;
  LineChoice choice_;
};

}  // namespace affray

#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Takes the emergent light apart by emitter.
class SharesStage final : public Stage {
 public:
  SharesStage(const Setup& setup, ShareChoice choice) : setup_(setup), choice_(std::move(choice)) {}

  std::string name() const override { return "shares"; }
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

 private:
  const Setup& setup_;
  ShareChoice choice_;
};

}  // namespace affray

#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// One more pass, which records J at every node.
class FieldStage final : public Stage {
 public:
  explicit FieldStage(const Setup& setup) : setup_(setup) {}

  std::string name() const override { return "field"; }
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

 private:
  const Setup& setup_;
};

}  // namespace affray

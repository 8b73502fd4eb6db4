#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"

namespace affray {

/// Reports the gas as the run has left it, with what the source function and the opacities know of it.
class StructureStage final : public Stage {
 public:
  explicit StructureStage(const Setup& setup) : setup_(setup) {}

  std::string name() const override { return "structure"; }
  void run(Journal& journal, Outcome& outcome) override;

 private:
  const Setup& setup_;
};

}  // namespace affray

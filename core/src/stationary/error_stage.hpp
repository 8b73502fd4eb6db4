#pragma once

#include "stage/setup.hpp"
#include "stage/stage.hpp"
#include "stationary/spectra_stage.hpp"
#include "stationary/twin.hpp"
#include "stationary/twin_run.hpp"

namespace affray {

/// Estimates the error of the spectra from those of the twin.
class ErrorStage final : public Stage {
 public:
  static constexpr const char* stage_name = "error";

  ErrorStage(const Setup& setup, const SpectraStage& spectra, std::shared_ptr<TwinRun> twin)
      : setup_(setup), spectra_(spectra), twin_(std::move(twin)) {}

  std::string name() const override { return stage_name; }
  Estimate estimate() override;
  void run(Journal& journal, Outcome& outcome) override;

 private:
  SpectrumError compare_with_twin(const Outcome& outcome, Journal& journal) const;
  void add_stokes_error(Journal& journal, Outcome& outcome) const;

  const Setup& setup_;
  const SpectraStage& spectra_;
  std::shared_ptr<TwinRun> twin_;
};

}  // namespace affray

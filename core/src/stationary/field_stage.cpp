#include "stationary/field_stage.hpp"

#include "stationary/field_recorder.hpp"
#include "stationary/passes.hpp"

namespace affray {

Estimate FieldStage::estimate() {
  return {cost_per_rank(setup_, cost_of_passes(setup_, FieldRecorder::request_for(setup_.request())))};
}

void FieldStage::run(Journal& /*journal*/, Outcome& outcome) {
  const Request& request = setup_.request();
  FieldRecorder recorder(setup_.medium(), request.wavelengths);
  // The field is too large for a checkpoint.
  outcome.converged &= solve_pass(setup_, recorder, FieldRecorder::request_for(request), Checkpoints::none()).converged;
  outcome.result.add("structure/mean_intensity", "erg/s/cm²/sr/Å", recorder.take(),
                     {setup_.gas().grid.size(), request.wavelengths.size()});
}

}  // namespace affray

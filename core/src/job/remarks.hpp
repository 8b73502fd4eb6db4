// What a job adds to the outcome of its run.
#pragma once

#include "job/provenance.hpp"
#include "stage/stage.hpp"

namespace affray {

void warn_of_no_convergence(const Outcome& outcome);
/// With the warnings on record.
void add_provenance(Result& result, const Provenance& provenance);

}  // namespace affray

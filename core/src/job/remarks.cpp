#include "job/remarks.hpp"

#include <fmt/core.h>

#include "log/warnings.hpp"

namespace affray {

// A source function that gives up has said why, in terms of its own keys.
void warn_of_no_convergence(const Outcome& outcome) {
  const bool is_solvers = !outcome.solution.converged || outcome.source_errors.empty();
  log_warning(Doubt::convergence,
              fmt::format("the run did not converge, and its result is marked so; see convergence/ in it{}",
                          is_solvers ? ", and raise solver.max_iterations or loosen solver.tolerance" : ""));
}

void add_provenance(Result& result, const Provenance& provenance) {
  std::string warnings;
  for (const std::string& warning : recorded_warnings()) {
    warnings.append(warning).append("\n");
  }
  result.attributes["input_digests"] = provenance.files;
  result.attributes["plugin_digests"] = provenance.plugins;
  result.attributes["warnings"] = warnings;
}

}  // namespace affray

#include "job/run_in_memory.hpp"

#include "job/remarks.hpp"
#include "log/warnings.hpp"
#include "result/checksum.hpp"
#include "result/result_writer.hpp"
#include "system/stopped.hpp"
#include "text/reading_log.hpp"

namespace affray {
namespace {

/// Wherever a run could save a checkpoint, it can also stop.
class Interruption final : public Checkpoints {
 public:
  explicit Interruption(const std::function<bool()>& must_stop) : must_stop_(must_stop) {}

  bool due() const override { return must_stop_(); }
  void save(SavedState /*pieces*/) override { throw Stopped{SIGINT}; }

 private:
  const std::function<bool()>& must_stop_;
};

}  // namespace

std::string run_in_memory(Manifest manifest, const std::optional<EarlierGas>& start,
                          const std::function<bool()>& must_stop) {
  const ReadingLog reading;
  Synthesis synthesis(std::move(manifest));
  if (start) {
    synthesis.start_from(*start);
  }
  Interruption interruption(must_stop);
  Outcome outcome = synthesis.solve(interruption);
  if (!outcome.converged) {
    warn_of_no_convergence(outcome);
  }
  add_provenance(outcome.result, Digests().of(synthesis.manifest(), reading.paths()));
  const std::string image = result_image(std::move(outcome.result));
  return image + checksum_trailer(image);
}

}  // namespace affray

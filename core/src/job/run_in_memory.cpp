#include "job/run_in_memory.hpp"

#include "affray/log.hpp"
#include "affray/warm_start.hpp"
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

WarmStart* warm_start_of(Synthesis& synthesis) {
  return synthesis.manifest().curve ? nullptr : find_extension<WarmStart>(synthesis.medium());
}

void start_from(const EarlierGas& gas, const Bequest& bequest, Synthesis& synthesis) {
  if (WarmStart* const opacity = warm_start_of(synthesis)) {
    // The temperatures alone would be far from the light that the opacity guesses.
    if (bequest.plugin != synthesis.manifest().opacities.front().name() ||
        !opacity->inherit(synthesis.gas(), bequest.state)) {
      log_info("start_from holds no populations that fit this run, which starts afresh");
      return;
    }
  }
  synthesis.start_from(gas);
}

}  // namespace

std::string run_in_memory(Manifest manifest, const std::optional<EarlierGas>& start, Bequest& bequest,
                          const std::function<bool()>& must_stop) {
  const ReadingLog reading;
  Synthesis synthesis(std::move(manifest));
  if (start) {
    start_from(*start, bequest, synthesis);
  }
  Interruption interruption(must_stop);
  Outcome outcome = synthesis.solve(interruption);
  if (!outcome.converged) {
    warn_of_no_convergence(outcome);
  }
  const WarmStart* const opacity = warm_start_of(synthesis);
  bequest = opacity != nullptr
                ? Bequest{synthesis.manifest().opacities.front().name(), opacity->bequeath(synthesis.gas())}
                : Bequest{};
  add_provenance(outcome.result, Digests().of(synthesis.manifest(), reading.paths()));
  const std::string image = result_image(std::move(outcome.result));
  return image + checksum_trailer(image);
}

}  // namespace affray

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "log/console.hpp"
#include "log/progress_meter.hpp"
#include "log/wording.hpp"

namespace affray {
namespace {

constexpr double seconds_before_bar = 0.5;
constexpr double seconds_between_bars = 0.2;
constexpr double seconds_between_lines = 30;
constexpr std::size_t bar_width = 24;

}  // namespace

ProgressMeter::ProgressMeter(std::string task, double total_work)
    : task_(std::move(task)),
      total_(total_work),
      on_terminal_(has_status_line()),
      next_report_(on_terminal_ ? seconds_before_bar : seconds_between_lines) {}

ProgressMeter::~ProgressMeter() {
  if (bar_shown_) {
    show_status_line("");
  }
}

void ProgressMeter::advance(double work) {
  const std::scoped_lock lock(mutex_);
  done_ += work;
  const double elapsed = std::chrono::duration<double>(Clock::now() - start_).count();
  if (elapsed < next_report_ || !(done_ > 0 && total_ > 0)) {
    return;
  }
  const double share = std::min(done_ / total_, 1.0);
  const std::string standing =
      fmt::format("{:.0f}%, {} left", 100 * share, format_duration(elapsed * (1 - share) / share));
  if (on_terminal_) {
    const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
    // Cut to fit 80 columns: a line that wraps cannot be erased.
    show_status_line(fmt::format("{:.32} [{:-<{}}] {}", task_, filled, bar_width, standing));
    bar_shown_ = true;
    next_report_ = elapsed + seconds_between_bars;
  } else {
    log_info(fmt::format("{}: {}", task_, standing));
    next_report_ = elapsed + std::max(seconds_between_lines, elapsed / 5);
  }
}

struct Progress::State : ProgressMeter {
  using ProgressMeter::ProgressMeter;
};

Progress::Progress(std::string_view task, double total_work)
    : state_(std::make_unique<State>(std::string(task), total_work)) {}
Progress::~Progress() = default;
void Progress::advance(double work) { state_->advance(work); }

}  // namespace affray

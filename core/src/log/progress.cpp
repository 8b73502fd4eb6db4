#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <mutex>

#include "affray/log.hpp"
#include "log/console.hpp"
#include "log/wording.hpp"

namespace affray {
namespace {

using Clock = std::chrono::steady_clock;

constexpr double seconds_before_bar = 0.5;
constexpr double seconds_between_bars = 0.2;
constexpr double seconds_between_lines = 30;
constexpr std::size_t bar_width = 24;

}  // namespace

struct Progress::State {
  std::string task{};
  double total = 0;
  double done = 0;
  bool on_terminal = has_status_line();
  bool bar_shown = false;
  Clock::time_point start = Clock::now();
  double next_report = on_terminal ? seconds_before_bar : seconds_between_lines;
  std::mutex mutex{};
};

Progress::Progress(std::string_view task, double total_work) : state_(std::make_unique<State>()) {
  state_->task = task;
  state_->total = total_work;
}

Progress::~Progress() {
  if (state_->bar_shown) {
    show_status_line("");
  }
}

void Progress::advance(double work) {
  State& state = *state_;
  const std::scoped_lock lock(state.mutex);
  state.done += work;
  const double elapsed = std::chrono::duration<double>(Clock::now() - state.start).count();
  if (elapsed < state.next_report || !(state.done > 0 && state.total > 0)) {
    return;
  }
  const double share = std::min(state.done / state.total, 1.0);
  const std::string standing =
      fmt::format("{:.0f}%, {} left", 100 * share, format_duration(elapsed * (1 - share) / share));
  if (state.on_terminal) {
    const std::string filled(static_cast<std::size_t>(share * bar_width), '#');
    // Cut to fit 80 columns: a line that wraps cannot be erased.
    show_status_line(fmt::format("{:.32} [{:-<{}}] {}", state.task, filled, bar_width, standing));
    state.bar_shown = true;
    state.next_report = elapsed + seconds_between_bars;
  } else {
    log_info(fmt::format("{}: {}", state.task, standing));
    state.next_report = elapsed + std::max(seconds_between_lines, elapsed / 5);
  }
}

}  // namespace affray

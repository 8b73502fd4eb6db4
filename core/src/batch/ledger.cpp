#include "batch/ledger.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "batch/member.hpp"
#include "job/stop_signals.hpp"
#include "log/console.hpp"

namespace affray {
namespace {

constexpr const char* index_name = "index.csv";

std::vector<IndexEntry> validated(const Sweep& sweep, const std::filesystem::path& index) {
  if (sweep.keys().empty()) {
    throw InputError(
        {.file = sweep.file().string(), .key = "sweep"},
        "a batch needs this section, such as sweep: {model.epoch: [10 d, 20 d]}; 'affray run' does one run");
  }
  std::vector<IndexEntry> entries(sweep.size());
  for (std::size_t member = 0; member < sweep.size(); ++member) {
    try {
      sweep.manifest(member);
    } catch (const InputError& error) {
      entries[member] = {.status = MemberStatus::failed, .message = error.what()};
    }
  }
  if (std::ranges::count(entries, MemberStatus::pending, &IndexEntry::status) == 0) {
    throw InputError({}, entries.front().message);
  }
  refuse_foreign_index(index);
  return entries;
}

void announce(const Sweep& sweep, std::size_t member, const IndexEntry& entry) {
  const std::string text =
      fmt::format("member {} of {} ({}): {}{}{}", member + 1, sweep.size(), fmt::join(sweep.values(member), "; "),
                  status_name(entry.status), entry.message.empty() ? "" : ": ", entry.message);
  if (entry.status == MemberStatus::failed) {
    log_error(text);
  } else if (entry.message.empty()) {
    log_info(text);
  } else {
    log_warning(text);
  }
}

}  // namespace

Ledger::Ledger(const Sweep& sweep, const std::filesystem::path& folder)
    : sweep_(sweep),
      entries_(validated(sweep, folder / index_name)),
      lock_(folder),
      index_(folder / index_name, {sweep.file()}) {
  OutputFile::remove_leftovers(folder);
  Digests digests;
  for (std::size_t number = 0; number < sweep.size(); ++number) {
    if (entries_[number].status == MemberStatus::failed) {
      announce(sweep, number, entries_[number]);
    } else if (const Member member(sweep, number, folder); member.is_current(sweep.manifest(number), digests)) {
      entries_[number] = member.entry();
    } else {
      to_do_.push_back(number);
    }
  }
  index_.write(format_index(sweep_, entries_));
  log_info(fmt::format("{} members: {} up to date, {} to run", sweep.size(),
                       std::ranges::count_if(entries_, &IndexEntry::has_result), to_do_.size()));
  progress_.emplace("batch", static_cast<double>(to_do_.size()));
}

std::optional<std::size_t> Ledger::take() {
  if (to_do_.empty() || StopSignals::received() != 0) {
    return std::nullopt;
  }
  const std::size_t member = to_do_.front();
  to_do_.pop_front();
  return member;
}

void Ledger::record(std::size_t member, IndexEntry entry) {
  announce(sweep_, member, entry);
  entries_.at(member) = std::move(entry);
  progress_->advance();
  const auto now = std::chrono::steady_clock::now();
  if (now < next_writing_) {
    return;
  }
  try {
    index_.write(format_index(sweep_, entries_));
  } catch (const std::runtime_error& error) {
    // A full disk may have room again by the end.
    log_debug(error.what());
  }
  // However long the index is, writing it takes a hundredth of the time.
  next_writing_ = now + 100 * (std::chrono::steady_clock::now() - now);
}

Tally Ledger::close() {
  progress_.reset();
  const auto count = [&](MemberStatus status) -> std::size_t {
    return std::ranges::count(entries_, status, &IndexEntry::status);
  };
  const Tally tally{count(MemberStatus::done), count(MemberStatus::not_converged), count(MemberStatus::failed),
                    count(MemberStatus::pending)};
  index_.write(format_index(sweep_, entries_));
  log_info(fmt::format("{} done, {} not converged, {} failed, {} pending; see {}", tally.done, tally.not_converged,
                       tally.failed, tally.pending, index_.path().string()));
  return tally;
}

}  // namespace affray

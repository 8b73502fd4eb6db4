#include "batch/batch.hpp"

#include <algorithm>
#include <thread>

#include "affray/archive.hpp"
#include "batch/member.hpp"
#include "batch/worker_pool.hpp"
#include "job/mpi_ranks.hpp"
#include "job/stop_signals.hpp"

namespace affray {
namespace {

constexpr int batch_channel = 0;
constexpr std::size_t no_member = -1;

/// What another rank tells the first.
enum class Word { wants_member, reports, leaves };

struct Errand {
  const Sweep& sweep;
  const std::filesystem::path& folder;
  BatchOptions options;
  std::function<std::optional<std::size_t>()> take{};
  std::function<void(std::size_t, IndexEntry)> record{};
  /// Returns whether other ranks still need this one.
  std::function<bool()> serve = [] { return false; };
};

IndexEntry entry_after(const WorkerPool::Ending& ending, const Errand& errand) {
  try {
    return ending.error ? IndexEntry{.status = MemberStatus::failed, .message = *ending.error}
                        : Member(errand.sweep, ending.task, errand.folder).entry();
  } catch (const InputError& error) {
    return {.status = MemberStatus::failed, .message = error.what()};
  }
}

void work_through(const Errand& errand) {
  WorkerPool pool(errand.options.workers, [&](std::size_t number) {
    Member(errand.sweep, number, errand.folder).run(errand.options.checkpoint_interval);
  });
  for (bool more = true; errand.serve() || more || !pool.is_idle();) {
    more = more && StopSignals::received() == 0;
    while (more && pool.has_room()) {
      const std::optional<std::size_t> member = errand.take();
      more = member.has_value();
      if (member) {
        pool.add(*member);
      }
    }
    for (const WorkerPool::Ending& ending : pool.poll()) {
      errand.record(ending.task, entry_after(ending, errand));
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(3));
  }
}

Tally lead(Errand errand, const Ranks& ranks) {
  Ledger ledger(errand.sweep, errand.folder);
  // With few members, each gets more threads.
  const std::size_t for_each_rank = std::max<std::size_t>((ledger.left() + ranks.count() - 1) / ranks.count(), 1);
  errand.options.workers = static_cast<int>(std::min<std::size_t>(errand.options.workers, for_each_rank));
  errand.take = [&] { return ledger.take(); };
  errand.record = [&](std::size_t member, IndexEntry entry) { ledger.record(member, std::move(entry)); };
  std::size_t followers = ranks.count() - 1;
  errand.serve = [&] {
    while (followers > 0) {
      const std::optional<std::size_t> sender = dynamic_cast<const MpiRanks&>(ranks).sender(batch_channel);
      if (!sender) {
        break;
      }
      Word word{};
      std::size_t member = 0;
      IndexEntry entry;
      unpack(ranks.receive(*sender, batch_channel), word, member, entry);
      if (word == Word::wants_member) {
        ranks.post(pack(ledger.take().value_or(no_member)), *sender, batch_channel);
      } else if (word == Word::reports) {
        ledger.record(member, std::move(entry));
      } else {
        --followers;
      }
    }
    return followers > 0;
  };
  work_through(errand);
  return ledger.close();
}

void follow(Errand errand, const Ranks& ranks) {
  const auto tell = [&](Word word, std::size_t member, const IndexEntry& entry) {
    ranks.post(pack(word, member, entry), 0, batch_channel);
  };
  errand.take = [&] {
    tell(Word::wants_member, no_member, {});
    std::size_t member = 0;
    unpack(ranks.receive(0, batch_channel), member);
    return member == no_member ? std::nullopt : std::optional(member);
  };
  errand.record = [&](std::size_t member, const IndexEntry& entry) { tell(Word::reports, member, entry); };
  work_through(errand);
  tell(Word::leaves, no_member, {});
}

}  // namespace

Tally run_batch(const Sweep& sweep, const std::filesystem::path& folder, const Ranks& ranks,
                const BatchOptions& options) {
  const StopSignals signals;
  Tally tally;
  if (ranks.index() == 0) {
    tally = lead({sweep, folder, options}, ranks);
  } else {
    follow({sweep, folder, options}, ranks);
  }
  if (const int signal = StopSignals::received()) {
    throw Stopped{signal};
  }
  return tally;
}

}  // namespace affray

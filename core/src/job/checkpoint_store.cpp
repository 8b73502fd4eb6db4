#include "job/checkpoint_store.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "affray/archive.hpp"
#include "affray/log.hpp"
#include "job/checkpoint_file.hpp"
#include "log/warnings.hpp"

namespace affray {
namespace {

/// A resumed run skips the steps that gave them. The first checkpoints hold their texts alone.
constexpr const char* warnings_piece = "job/warnings";
constexpr const char* doubts_piece = "job/doubts";

void save_warnings(SavedState& pieces) {
  std::string lines;
  std::vector<Doubt> doubts;
  std::vector<double> shares;
  for (const Warning& warning : ranked_warnings()) {
    if (warning.doubt != Doubt::job) {
      lines += warning.text + '\n';
      doubts.push_back(warning.doubt);
      shares.push_back(warning.share);
    }
  }
  pieces[warnings_piece] = lines;
  pieces[doubts_piece] = pack(doubts, shares);
}

void repeat_warnings(SavedState& pieces) {
  std::vector<Doubt> doubts;
  std::vector<double> shares;
  if (const auto piece = pieces.extract(doubts_piece)) {
    unpack(piece.mapped(), doubts, shares);
  }
  const auto texts = pieces.extract(warnings_piece);
  const std::vector<std::string> said = recorded_warnings();
  std::istringstream lines(texts ? texts.mapped() : "");
  std::string text;
  for (std::size_t i = 0; std::getline(lines, text); ++i) {
    if (std::ranges::count(said, text) == 0) {
      const bool is_ranked = i < doubts.size();
      log_warning(is_ranked ? doubts[i] : Doubt::ingredient, text, is_ranked ? shares[i] : unstated_share);
    }
  }
}

}  // namespace

CheckpointStore::CheckpointStore(const std::filesystem::path& result, const Manifest& manifest,
                                 const Provenance& provenance, const Ranks& ranks, const CheckpointChoice& choice)
    : ranks_(ranks),
      path_(result.string() + ".checkpoint"),
      inputs_{manifest.resolved_text, provenance.files},
      interval_(choice.interval) {
  std::error_code ignored;
  const bool exists = std::filesystem::exists(path_, ignored);
  const bool resuming = exists && choice.resume != Resume::no;
  if (ranks.index() == 0) {
    file_.emplace(path_, input_paths(manifest, provenance));
    file_->remove_own_leftovers();
  }
  if (resuming) {
    read(choice.resume);
  } else if (choice.resume == Resume::yes) {
    log_warning(Doubt::job, fmt::format("there is no {}, so the run starts from the beginning", path_.string()));
  } else if (exists) {
    log_warning(Doubt::job, fmt::format("{} will be replaced; --resume would continue from it", path_.string()));
  }
  if (ranks.any(resuming) && !exists) {
    throw InputError({.file = path_.string()}, "cannot resume: every rank must be able to read this file");
  }
}

void CheckpointStore::read(Resume resume) {
  try {
    saved_ = read_checkpoint(path_, inputs_);
    log_info(fmt::format("resuming from {}", path_.string()));
    repeat_warnings(saved_);
  } catch (const InputError&) {
    if (resume == Resume::yes) {
      throw;
    }
    log_info(fmt::format("{} is damaged or from other inputs, so the run starts from the beginning", path_.string()));
  }
}

void CheckpointStore::start() {
  signals_.emplace();
  last_ = std::chrono::steady_clock::now();
}

void CheckpointStore::discard() const {
  if (std::error_code ignored; file_) {
    std::filesystem::remove(path_, ignored);
  }
}

bool CheckpointStore::due() const {
  return StopSignals::received() != 0 || std::chrono::steady_clock::now() - last_ >= interval_;
}

void CheckpointStore::write(SavedState pieces) {
  if (ranks_.index() > 0) {
    ranks_.post(pack(pieces), 0, 0);
    return;
  }
  for (std::size_t rank = 1; rank < ranks_.count(); ++rank) {
    SavedState theirs;
    unpack(ranks_.receive(rank, 0), theirs);
    pieces.merge(theirs);
  }
  save_warnings(pieces);
  try {
    write_checkpoint(*file_, inputs_, std::move(pieces));
    log_info(fmt::format("saved {}; --resume continues from it", path_.string()));
  } catch (const std::runtime_error& error) {
    // A full disk may have room again by the end.
    log_warning(Doubt::job, fmt::format("no checkpoint was saved: {}", error.what()));
  }
}

void CheckpointStore::save(SavedState pieces) {
  StopSignals::stop_waiting();
  write(std::move(pieces));
  last_ = std::chrono::steady_clock::now();
  const int signal = StopSignals::received();
  if (ranks_.any(signal != 0)) {
    throw Stopped{signal != 0 ? signal : SIGTERM};
  }
}

}  // namespace affray

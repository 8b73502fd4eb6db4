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

/// A resumed run skips the steps that gave them.
constexpr const char* warnings_piece = "job/warnings";

std::string lasting_warnings() {
  std::string lines;
  for (const std::string& warning : recorded_warnings()) {
    lines += is_about_the_job(warning) ? "" : warning + '\n';
  }
  return lines;
}

void repeat_warnings(const std::string& saved) {
  const std::vector<std::string> said = recorded_warnings();
  std::istringstream lines(saved);
  for (std::string warning; std::getline(lines, warning);) {
    if (std::ranges::count(said, warning) == 0) {
      log_warning(warning);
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
    log_warning(fmt::format("there is no {}, so the run starts from the beginning", path_.string()));
  } else if (exists) {
    log_warning(fmt::format("{} will be replaced; --resume would continue from it", path_.string()));
  }
  if (ranks.any(resuming) && !exists) {
    throw InputError({.file = path_.string()}, "cannot resume: every rank must be able to read this file");
  }
}

void CheckpointStore::read(Resume resume) {
  try {
    saved_ = read_checkpoint(path_, inputs_);
    log_info(fmt::format("resuming from {}", path_.string()));
    if (const auto piece = saved_.extract(warnings_piece)) {
      repeat_warnings(piece.mapped());
    }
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
  pieces[warnings_piece] = lasting_warnings();
  try {
    write_checkpoint(*file_, inputs_, std::move(pieces));
    log_info(fmt::format("saved {}; --resume continues from it", path_.string()));
  } catch (const std::runtime_error& error) {
    // A full disk may have room again by the end.
    log_warning(fmt::format("no checkpoint was saved: {}", error.what()));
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

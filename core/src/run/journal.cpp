#include "run/journal.hpp"

#include "affray/log.hpp"

namespace affray {
namespace {

constexpr std::string_view solver_prefix = "solver/";
/// Raise it when a bundled solver's saved state changes its layout or its meaning. The first scheme had no such piece.
const SavedState::value_type scheme = {"run/scheme", "2"};

bool is_solvers(const SavedState::value_type& piece) { return piece.first.starts_with(solver_prefix); }

}  // namespace

Journal::Journal(Checkpoints& store, const Ranks& ranks)
    : store_(store),
      ranks_(ranks),
      saved_(store.take_saved()),
      has_other_scheme_(!saved_.empty() && saved_[scheme.first] != scheme.second) {
  if (has_other_scheme_) {
    if (std::erase_if(saved_, is_solvers) > 0) {
      log_info("the checkpoint is from another version's solver, so its unfinished pass is repeated");
    }
    take("account");
  }
}

Journal::Entry::Entry(Journal& journal, std::string name, std::function<std::string()> save)
    : journal_(journal), name_(std::move(name)) {
  journal_.live_[name_] = std::move(save);
}

std::optional<std::string> Journal::take(const std::string& name) {
  auto found = saved_.extract("run/" + name);
  return found ? std::optional(std::move(found.mapped())) : std::nullopt;
}

void Journal::save(SavedState pieces) {
  SavedState whole;
  for (auto& [name, bytes] : pieces) {
    whole[std::string(solver_prefix) + name] = std::move(bytes);
  }
  if (ranks_.index() == 0) {
    whole.insert(scheme);
    whole.insert(finished_.begin(), finished_.end());
    for (const auto& [name, state] : live_) {
      whole["run/" + name] = state();
    }
  }
  store_.save(std::move(whole));
}

SavedState Journal::take_saved() {
  SavedState pieces;
  for (auto& [name, bytes] : saved_) {
    if (name.starts_with(solver_prefix)) {
      pieces[name.substr(solver_prefix.size())] = std::move(bytes);
    }
  }
  std::erase_if(saved_, is_solvers);
  return pieces;
}

}  // namespace affray

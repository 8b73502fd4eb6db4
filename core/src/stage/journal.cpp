#include "stage/journal.hpp"

#include <algorithm>
#include <stdexcept>

#include "affray/log.hpp"

namespace affray {
namespace {

constexpr std::string_view solver_prefix = "solver/";
/// Raise it when what a bundled plugin or the energy account saves changes its layout or its meaning. The first
/// scheme had no such piece.
const SavedState::value_type scheme = {"run/scheme", "3"};

bool is_solvers(const SavedState::value_type& piece) { return piece.first.starts_with(solver_prefix); }

const std::string finished_prefix = "finished/";

bool is_finished_step(const SavedState::value_type& piece) { return piece.first.starts_with("run/" + finished_prefix); }

/// The first checkpoints numbered their steps, in the order of the run. These are all the steps that there were.
bool was_numbered(const std::string& step) {
  return step == "spectra/iteration" || step == "spectra/pass" || step == "spectra/account" ||
         step.starts_with("shares/") || step == "error/twin";
}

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

bool Journal::has_finished_steps() const { return std::ranges::any_of(saved_, is_finished_step); }

void Journal::forget_finished_steps() { std::erase_if(saved_, is_finished_step); }

std::optional<std::string> Journal::take_step(const std::string& name) {
  std::optional<std::string> results = take(finished_prefix + name);
  if (!results && was_numbered(name)) {
    results = take(finished_prefix + std::to_string(next_number_++));
  }
  return results;
}

void Journal::finish_step(const std::string& name, std::string results) {
  if (!finished_.emplace("run/" + finished_prefix + name, std::move(results)).second) {
    throw std::logic_error("two steps of the run are named " + name);
  }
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

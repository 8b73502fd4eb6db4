#include "run/journal.hpp"

namespace affray {
namespace {

constexpr std::string_view solver_prefix = "solver/";

}  // namespace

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
  std::erase_if(saved_, [](const auto& piece) { return piece.first.starts_with(solver_prefix); });
  return pieces;
}

}  // namespace affray

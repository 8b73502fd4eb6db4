#pragma once

#include <functional>
#include <optional>

#include "affray/archive.hpp"
#include "affray/solver.hpp"

namespace affray {

template <class Archive>
void serialize(Archive& archive, Statistic& statistic, unsigned /*version*/) {
  archive& statistic.name& statistic.unit& statistic.value;
}

template <class Archive>
void serialize(Archive& archive, Solution& solution, unsigned /*version*/) {
  archive& solution.luminosity& solution.mean_luminosity& solution.mean_intensity& solution.images;
  archive& solution.converged& solution.error_history& solution.statistics;
}

/// What a run adds to its solver's checkpoints: the steps that it has finished, and the state of those under way. A
/// resumed run takes the same path again, and finds them here.
class AFFRAY_API Journal final : public Checkpoints {
 public:
  /// While it lives, checkpoints include what `save` returns.
  class Entry {
   public:
    Entry(Journal& journal, std::string name, std::function<std::string()> save);
    ~Entry() { journal_.live_.erase(name_); }
    Entry(const Entry&) = delete;
    Entry& operator=(const Entry&) = delete;

   private:
    Journal& journal_;
    std::string name_;
  };

  /// For work that is quick to repeat: a checkpoint within it holds only what came before.
  class Interlude final : public Checkpoints {
   public:
    explicit Interlude(Journal& journal) : journal_(journal) {}
    bool due() const override { return journal_.due(); }
    void save(SavedState /*pieces*/) override { journal_.save({}); }

   private:
    Journal& journal_;
  };

  /// From a checkpoint of another scheme it keeps the finished passes, and forgets the one that was under way.
  Journal(Checkpoints& store, const Ranks& ranks);

  bool has_other_scheme() const { return has_other_scheme_; }
  /// Whether the checkpoint holds a step that once() has yet to take.
  bool has_finished_steps() const;
  /// Has once() repeat them.
  void forget_finished_steps();

  /// What was saved under this name by an Entry or by keep(), when the run stopped. It is given out once.
  std::optional<std::string> take(const std::string& name);
  bool holds(const std::string& name) const { return saved_.contains("run/" + name); }
  /// Like an Entry that lasts to the end of the run.
  void keep(const std::string& name, std::function<std::string()> save) { live_[name] = std::move(save); }

  /// The steps that follow are known by this name and their own.
  void begin_stage(std::string name) { stage_ = std::move(name); }
  /// Runs `step`, which sets `results`, unless it was finished before the run stopped.
  template <class Step, class... Results>
  void once(const std::string& name, const Step& step, Results&... results) {
    const std::string whole_name = stage_ + '/' + name;
    if (std::optional<std::string> saved = take_step(whole_name)) {
      unpack(std::move(*saved), results...);
    } else {
      step();
    }
    finish_step(whole_name, pack(results...));
  }

  bool due() const override { return store_.due(); }
  void save(SavedState pieces) override;
  SavedState take_saved() override;

 private:
  std::optional<std::string> take_step(const std::string& name);
  void finish_step(const std::string& name, std::string results);

  Checkpoints& store_;
  const Ranks& ranks_;
  SavedState saved_;
  bool has_other_scheme_;
  std::string stage_;
  /// The next step of a checkpoint that numbered them.
  std::size_t next_number_ = 0;
  SavedState finished_;
  std::map<std::string, std::function<std::string()>> live_;
};

}  // namespace affray

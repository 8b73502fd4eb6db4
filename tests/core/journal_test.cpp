#include "stage/journal.hpp"

#include "support/support.hpp"

namespace affray::test {
namespace {

struct InMemory final : Checkpoints {
  void save(SavedState pieces) override { state = std::move(pieces); }
  SavedState take_saved() override { return state; }

  SavedState state;
};

/// What the step gives: `fresh`, unless the journal has it.
int step(Journal& journal, const std::string& stage, const std::string& name, int fresh) {
  int value = 0;
  journal.begin_stage(stage);
  journal.once(
      name, [&] { value = fresh; }, value);
  return value;
}

}  // namespace

BOOST_AUTO_TEST_SUITE(journal)

BOOST_AUTO_TEST_CASE(a_new_step_leaves_the_saved_ones_theirs) {
  InMemory store;
  Journal stopped(store, Ranks::alone());
  step(stopped, "spectra", "pass", 1);
  step(stopped, "other", "pass", 2);
  stopped.save({});

  Journal resumed(store, Ranks::alone());
  BOOST_TEST(step(resumed, "new", "pass", 10) == 10);
  BOOST_TEST(step(resumed, "other", "pass", 20) == 2);
  BOOST_TEST(step(resumed, "spectra", "pass", 30) == 1);
  BOOST_CHECK_THROW(step(resumed, "spectra", "pass", 40), std::logic_error);
}

BOOST_AUTO_TEST_CASE(numbered_steps_go_to_the_steps_of_their_day_and_are_saved_by_name) {
  InMemory store;
  store.state = {{"run/finished/0", pack(1)}, {"run/finished/1", pack(2)}};
  for (int resumption = 0; resumption < 2; ++resumption) {
    Journal journal(store, Ranks::alone());
    BOOST_TEST(journal.has_finished_steps());
    BOOST_TEST(step(journal, "spectra", "pass", 10) == 1);
    BOOST_TEST(step(journal, "spectra", "new", 20) == 20);
    BOOST_TEST(step(journal, "shares", "0", 30) == 2);
    BOOST_TEST(step(journal, "shares", "1", 40) == 40);
    journal.save({});
    BOOST_TEST(!store.state.contains("run/finished/0"));
  }
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

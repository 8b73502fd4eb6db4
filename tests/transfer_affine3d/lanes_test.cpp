// The march's saved state must be the same whatever the width of the processor's vectors.
#include <hwy/targets.h>

#include "march/march.hpp"
#include "problems.hpp"

using namespace affray;
using namespace affray::test;

namespace {

/// Keeps the third checkpoint, and resumes from whatever it is given.
struct Keeper final : Checkpoints {
  bool due() const override { return true; }
  void save(SavedState pieces) override {
    if (++saves == 3) {
      kept = std::move(pieces);
    }
  }
  SavedState take_saved() override { return given; }

  SavedState given;
  SavedState kept;
  int saves = 0;
};

/// Plain C++ has one lane, and so can follow rows of any filling.
struct ScalarKernels {
  ScalarKernels() { hwy::DisableTargets(HWY_EMU128 - 1); }
  ~ScalarKernels() { hwy::DisableTargets(0); }
  ScalarKernels(const ScalarKernels&) = delete;
  ScalarKernels& operator=(const ScalarKernels&) = delete;
};

}  // namespace

BOOST_FIXTURE_TEST_CASE(rows_of_1_8_and_16_lanes_save_the_same_state_and_resume_each_other, ScalarKernels) {
  const Cloud cloud(
      11, 0.1, [](const Vec3& at) { return 10 * lopsided_depth(at); }, lopsided_temperature);
  Prepared problem(cloud.manifest(), {"wavelengths={min: 5000 A, max: 6000 A, count: 5}"});
  const auto solve = [&](std::size_t lanes, Keeper& keeper) {
    Request request = problem.request();
    request.checkpoints = &keeper;
    return affine::march(problem.medium(), request, {.directions = 12, .row_lanes = lanes}).luminosity;
  };
  Keeper first;
  const std::vector<double> expected = solve(1, first);
  BOOST_TEST_REQUIRE(!first.kept.empty());
  for (const std::size_t lanes : {8, 16}) {
    BOOST_TEST_INFO_SCOPE(lanes << " lanes");
    Keeper fresh;
    BOOST_TEST(largest_difference(solve(lanes, fresh), expected) < 1e-6);
    BOOST_TEST((fresh.kept == first.kept));
    Keeper resumed;
    resumed.given = first.kept;
    BOOST_TEST(largest_difference(solve(lanes, resumed), expected) < 1e-6);
    BOOST_TEST(resumed.saves == first.saves - 3);
  }
}

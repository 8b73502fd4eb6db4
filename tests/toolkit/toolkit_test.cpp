#include <omp.h>

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <stdexcept>

#include "affray/archive.hpp"
#include "affray/toolkit/anderson.hpp"
#include "affray/toolkit/parallel.hpp"

namespace affray::toolkit {
namespace {

/// f = rate × (answer − x), with four rates. The slowest mode takes the plain iteration 100 steps for each e-fold.
template <class Real>
struct FourModes {
  static double rate(std::size_t i) { return std::array{1.0, 0.5, 0.1, 0.01}[i % 4]; }
  double answer(std::size_t i) const { return shift + 2 + std::sin(static_cast<double>(i)); }

  double advance(Anderson<Real>& anderson, int times = 1) {
    double norm = 0;
    for (std::vector<Real> f(x.size()); times > 0; --times) {
      for (std::size_t i = 0; i < x.size(); ++i) {
        f[i] = static_cast<Real>(rate(i) * (answer(i) - x[i]));
      }
      norm = anderson.advance(x, f, weights, mixing);
    }
    return norm;
  }

  double error() const {
    double largest = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      largest = std::max(largest, std::abs(x[i] / answer(i) - 1));
    }
    return largest;
  }

  std::vector<Real> x = std::vector<Real>(4);
  std::vector<Real> weights{};
  std::vector<Real> mixing{};
  double shift = 0;
};

constexpr AndersonOptions exact{.depth = 4, .regularisation = 0};

}  // namespace

BOOST_AUTO_TEST_CASE(anderson_solves_four_linear_modes_in_five_steps) {
  Anderson<double> anderson(exact);
  FourModes<double> problem{.x = std::vector<double>(1001)};
  problem.advance(anderson, 4);
  BOOST_TEST(problem.error() > 0.1);
  problem.advance(anderson);
  BOOST_TEST(problem.error() < 1e-7);  // rounding, which the normal equations amplify
}

BOOST_AUTO_TEST_CASE(a_depth_of_one_is_the_secant_method) {
  Anderson<double> anderson({.depth = 1, .regularisation = 0});
  std::vector<double> x{1};
  for (const double expected : {2.0, 4.0 / 3, 7.0 / 5, 58.0 / 41}) {
    anderson.advance(x, std::vector{2 - x[0] * x[0]});
    BOOST_TEST(x[0] == expected, boost::test_tools::tolerance(1e-14));
  }
}

BOOST_AUTO_TEST_CASE(no_depth_gives_the_plain_step_and_still_measures_the_slowest_mode) {
  Anderson<double> anderson({.depth = 0});
  FourModes<double> problem;
  problem.advance(anderson, 200);
  BOOST_TEST(problem.error() == std::pow(0.99, 200), boost::test_tools::tolerance(1e-10));
  BOOST_TEST(anderson.amplification() == 100, boost::test_tools::tolerance(1e-8));
}

BOOST_AUTO_TEST_CASE(weights_and_mixing_set_the_norm_and_the_step) {
  Anderson<double> anderson(exact);
  FourModes<double> problem{.weights = {0, 3, 0, 0}, .mixing = {1, 0.5, 1, 1}};
  BOOST_TEST(problem.advance(anderson) == 0.75 * problem.answer(1), boost::test_tools::tolerance(1e-14));
  BOOST_TEST(problem.x[1] == 0.25 * problem.answer(1), boost::test_tools::tolerance(1e-14));
  // One secant solves the only component that counts, though the mixing has changed.
  problem.mixing[1] = 0.1;
  problem.advance(anderson);
  BOOST_TEST(problem.x[1] == problem.answer(1), boost::test_tools::tolerance(1e-14));
}

BOOST_AUTO_TEST_CASE(slopes_outlast_a_shift_of_the_function) {
  Anderson<double> anderson({.depth = 9, .regularisation = 0});
  FourModes<double> problem;
  problem.advance(anderson, 5);
  problem.shift = 1;
  anderson.skip_comparison();
  problem.advance(anderson);
  BOOST_TEST(problem.error() < 1e-7);
}

BOOST_AUTO_TEST_CASE(long_float_vectors_give_one_answer_on_any_threads_and_after_saving) {
  const auto solve = [](int threads, bool save) {
    omp_set_num_threads(threads);
    Anderson<float> anderson({.depth = 5});
    FourModes<float> problem{.x = std::vector<float>(140'003)};
    problem.advance(anderson, 3);
    if (save) {
      const std::string saved = pack(anderson);
      anderson.restart();
      unpack(saved, anderson);
    }
    problem.advance(anderson, 5);
    BOOST_TEST(problem.error() < 1e-5);  // a float's rounding over the slowest rate
    return problem.x;
  };
  BOOST_TEST((solve(1, false) == solve(3, true)));
}

BOOST_AUTO_TEST_CASE(anderson_rests_at_the_answer_and_refuses_another_length) {
  Anderson<double> anderson;
  std::vector<double> x{1, 2};
  for (int i = 0; i < 3; ++i) {
    BOOST_TEST(anderson.advance(x, std::vector<double>(2)) == 0);
  }
  BOOST_TEST(x == (std::vector<double>{1, 2}));
  x.resize(3);
  BOOST_CHECK_THROW(anderson.advance(x, std::vector<double>(3)), std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(parallel_ranges_visit_each_index_once_and_carry_an_exception_out) {
  omp_set_num_threads(3);
  std::vector<int> visits(103);
  parallel_ranges(visits.size(), 10, [&](std::size_t first, std::size_t end) {
    for (; first < end; ++first) {
      ++visits.at(first);
    }
  });
  BOOST_TEST(std::ranges::count(visits, 1) == 103);
  std::atomic<int> calls = 0;
  const auto fail = [&](std::size_t /*index*/) {
    ++calls;
    throw std::domain_error("no");
  };
  BOOST_CHECK_THROW(parallel_for(1000, fail), std::domain_error);
  BOOST_TEST(calls <= 3);
}

}  // namespace affray::toolkit

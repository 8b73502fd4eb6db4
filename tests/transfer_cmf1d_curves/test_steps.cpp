// The spherical solver's steps in time, against exact answers. Lengths are rapidities, and times are ln τ.
#include <hwy/targets.h>

#include <boost/math/quadrature/gauss.hpp>

#include "stepped_ball.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

const auto uniform = SteppedLaws::uniform;

/// Between 0 and 1, and different for every pair.
double scrambled(double rapidity, std::int64_t bin) {
  const double x = 1e4 * std::sin(1234.5 * rapidity + 0.77 * static_cast<double>(bin));
  return x - std::floor(x);
}

/// Lines from 1e-5 to 1000 deep that differ from node to node, with vacuum outside and a steep thermal source.
SteppedLaws forest() {
  const auto lines = [](int seed) {
    return [seed](double rapidity, std::int64_t bin) {
      return rapidity > 0.27 ? 0 : 3e5 * std::pow(1e-8, std::sqrt(scrambled(rapidity, bin + seed)));
    };
  };
  return {.absorption = lines(0),
          .scattering = lines(100000),
          .thermal = [](double rapidity, std::int64_t bin) { return std::exp(-30 * rapidity + 1e-3 * (bin + 2500)); },
          .starts_lit = false,
          .points = 33};
}

/// The worst error of the net absorption in opaque gas with a fixed B, over its largest value, away from the surface.
double conduction_error(std::size_t points, double extinction) {
  constexpr double wavenumber = 20;
  // An eigenfunction of the Laplacian in hyperbolic space, with the eigenvalue −(k² + 1).
  const auto ripple = [](double x) { return x > 0 ? std::sin(wavenumber * x) / (wavenumber * std::sinh(x)) : 1; };
  SteppedBall ball({.beta = 0.24,
                    .absorption = uniform(extinction),
                    .thermal = [&](double x, std::int64_t) { return 0.3 + ripple(x); },
                    .points = points});
  ball.take_steps(2);
  const double rate = (wavenumber * wavenumber + 1) / (3 * extinction);
  double worst = 0;
  for (std::size_t node = 0; ball.rapidities[node] < 0.21; ++node) {
    worst = std::max(worst, std::abs(ball.account().heating[node] / rate + ripple(ball.rapidities[node])));
  }
  return worst;
}

/// The mode sin(kχ)/sinh χ vanishes 0.7104 free paths outside the surface, and decays at the rate (k² + 1)/3K.
double decay_rate_error(std::size_t points, double radial_depth) {
  const double surface = std::atanh(0.3);
  const double extinction = radial_depth / surface;
  const double k = pi / (surface + 0.7104 / extinction);
  SteppedBall ball({.scattering = uniform(extinction),
                    .thermal = [&](double x, std::int64_t) { return x > 0 ? std::sin(k * x) / std::sinh(x) : k; },
                    .points = points});
  ball.take_steps(20);
  const double before = ball.account().emerged;
  ball.take_steps(1);
  const double rate = std::log1p((ball.account().emerged - before) / ball.account().stored) / ball.step.sizes.step();
  return std::abs(rate * 3 * extinction / (k * k + 1) - 1);
}

}  // namespace

// Light that fills the gas at the proper time τ, seen at T, covers π(2γx − x² − 1) of (cT)², with x = τ/T.
BOOST_AUTO_TEST_CASE(a_flash_in_vacuum_arrives_on_time) {
  for (const double beta : {0.03, 0.3, 0.9}) {
    SteppedBall ball({.beta = beta});
    const StepSizes sizes = ball.step.sizes;
    ball.take_steps(std::ceil(2.1 * std::atanh(beta) / sizes.step()));
    const double gamma = 1 / std::sqrt(1 - beta * beta);
    const double ln_start = SteppedBall::first_step * sizes.step() + sizes.bin_width / 2;
    const double total = pi * (std::sinh(2 * std::atanh(beta)) - 2 * std::atanh(beta));
    const auto image = [&](double ln_time) {
      const double x = std::exp(ln_start - ln_time);
      return std::max(pi * (2 * gamma * x - x * x - 1), 0.0);
    };
    double ahead = 0;
    double worst = 0;
    for (const auto& [sample, light] : ball.account().light) {
      ahead += (light - image(sample * sizes.sample_spacing)) * sizes.sample_spacing / total;
      worst = std::max(worst, std::abs(ahead));
    }
    BOOST_TEST(worst < 2.6e-3);
    BOOST_TEST(ball.account().stored < 1e-8 * total);
  }
}

BOOST_AUTO_TEST_CASE(a_steady_absorbing_ball_shines_as_its_chords_are_deep) {
  const double surface = std::atanh(0.3);
  for (const double extinction : {0.3, 10.0, 1e5}) {
    SteppedBall ball({.absorption = uniform(extinction), .starts_lit = false});
    const Emergence last = ball.take_steps(12);
    const double exact = boost::math::quadrature::gauss<double, 30>::integrate(
        [&](double s) {
          return 2 * pi * std::pow(std::cosh(surface) / std::cosh(s), 2) * std::tanh(s) *
                 -std::expm1(-2 * extinction * s);
        },
        0.0, surface);
    BOOST_TEST(ball.account().light.at(last.first_sample) == exact, boost::test_tools::tolerance(1.3e-3));
    const std::span<const float> both(last.light);
    BOOST_TEST(std::ranges::equal(both.first(last.samples), both.last(last.samples)));
  }
}

// A solver that interpolates to its photons and back would smooth this ripple away within a step.
BOOST_AUTO_TEST_CASE(trapped_light_stays_where_it_is) {
  const auto ripple = [](double x, std::int64_t) { return 2 + std::sin(300 * x); };
  SteppedBall ball({.scattering = uniform(1e12), .thermal = ripple});
  ball.take_steps(40);
  double worst = 0;
  for (std::size_t node = 0; ball.rapidities[node] < 0.29; ++node) {
    worst = std::max(worst, std::abs(ball.account().mean_intensity[node] / ripple(ball.rapidities[node], 0) - 1));
  }
  BOOST_TEST(worst < 1e-5);
}

BOOST_AUTO_TEST_CASE(the_slowest_diffusion_mode_decays_at_its_rate) {
  for (const double depth : {30.0, 300.0, 3e3, 3e4, 3e5}) {
    BOOST_TEST(decay_rate_error(65, depth) < 2.5e-3);
  }
}

BOOST_AUTO_TEST_CASE(diffusion_is_of_second_order_in_the_shells) {
  BOOST_TEST(decay_rate_error(9, 3e3) < 0.032);
  BOOST_TEST(decay_rate_error(17, 3e3) < 0.007);
  BOOST_TEST(decay_rate_error(65, 3e3) < 1e-3);
}

BOOST_AUTO_TEST_CASE(opaque_gas_conducts_heat_at_every_node) {
  for (const double extinction : {1e3, 1e4}) {
    BOOST_TEST(conduction_error(17, extinction) < 0.014);
    BOOST_TEST(conduction_error(65, extinction) < 0.014);
  }
}

BOOST_AUTO_TEST_CASE(a_line_of_any_depth_transmits_its_exponential) {
  for (const double depth : {1e-3, 1.0, 8.0}) {
    double width = 0;
    std::int64_t line = 0;
    SteppedBall ball({.absorption = [&](double, std::int64_t bin) { return bin == line ? depth / width : 0; },
                      .thermal = [&](double, std::int64_t bin) { return bin < line ? 1 : 0; }});
    SteppedBall clear({});
    width = ball.step.sizes.bin_width;
    line = std::floor(ball.step.bins_of(ball.step.diagonals.front()).ln_first / width) + 5;
    ball.take_steps(1);
    clear.take_steps(1);
    BOOST_TEST(ball.account().stored / clear.account().stored == std::exp(-depth), boost::test_tools::tolerance(4e-5));
  }
}

BOOST_AUTO_TEST_CASE(what_the_gas_emits_is_stored_or_emerges) {
  SteppedBall ball(forest());
  double emitted = 0;
  for (int step = 0; step < 10; ++step) {
    ball.take_steps(1);
    emitted -= ball.account().absorbed;
    BOOST_TEST(ball.account().stored + ball.account().emerged == emitted, boost::test_tools::tolerance(2e-5));
    BOOST_TEST(ball.account().deliveries == ball.rapidities.size() * ball.step.sizes.bins_per_step);
  }
  BOOST_TEST(ball.account().emerged > 1e-3 * emitted);
}

BOOST_AUTO_TEST_CASE(the_photons_sample_each_cell_at_its_volume) {
  for (const double beta : {0.02, 0.3, 0.9}) {
    SteppedBall ball({.beta = beta});
    ball.try_step();
    const auto [least, most] = std::ranges::minmax(ball.shares);
    BOOST_TEST(least > 0.945);
    BOOST_TEST(most < 1.025);
  }
}

BOOST_AUTO_TEST_CASE(a_diagonal_depends_on_no_other_and_on_no_trial) {
  SteppedBall all(forest());
  all.step.diagonals.clear();
  for (std::int64_t diagonal = -220; diagonal < -199; ++diagonal) {
    all.step.diagonals.push_back(diagonal);
  }
  all.take_steps(3);
  SteppedBall some(forest());
  some.step.diagonals = {-219, -218, -210, -200};
  for (int step = 0; step < 3; ++step) {
    some.try_step();
    const std::vector<double> tried = some.account().heating;
    some.take_steps(1);
    BOOST_TEST(some.account().heating == tried);
  }
  BOOST_TEST(some.accounts.size() == 4U);
  for (const auto& [diagonal, account] : some.accounts) {
    BOOST_TEST(account.stored > 0);
    BOOST_TEST(account.stored == all.accounts.at(diagonal).stored);
    BOOST_TEST((account.light == all.accounts.at(diagonal).light));
    BOOST_TEST(account.heating == all.accounts.at(diagonal).heating);
  }
}

BOOST_AUTO_TEST_CASE(a_diagonal_that_was_dropped_returns_dark) {
  SteppedBall ball({.scattering = uniform(1e3), .points = 17});
  ball.take_steps(1);
  BOOST_TEST(ball.account().stored > 0);
  ball.step.diagonals = {-201};
  ball.take_steps(1);
  ball.step.diagonals = {-200};
  ball.take_steps(1);
  BOOST_TEST(ball.account().stored == 0);
}

BOOST_AUTO_TEST_CASE(saved_photons_resume_with_any_vectors) {
  SteppedBall whole(forest());
  whole.take_steps(2);
  const std::string state = whole.light->save(-200);
  const TimeStep next = whole.step;
  whole.take_steps(2);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target);
    SteppedBall resumed(forest());
    resumed.step = next;
    resumed.light->restore(next, -200, state);
    resumed.take_steps(2);
    BOOST_TEST(resumed.account().stored == whole.account().stored, boost::test_tools::tolerance(1e-6));
    BOOST_CHECK_THROW(resumed.light->restore(next, -200, state + "more"), std::runtime_error);
  }
  hwy::SetSupportedTargetsForTest(0);
}

BOOST_AUTO_TEST_CASE(flows_too_slow_or_too_fast_are_refused) {
  AFFRAY_CHECK_REFUSED(SteppedBall({.beta = 1e-5}), "bins of", "shell");
  AFFRAY_CHECK_REFUSED(SteppedBall({.beta = 1.01}), "as fast as light");
}

}  // namespace affray::test

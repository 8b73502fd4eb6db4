#include "batch/sweep.hpp"

#include <cmath>
#include <set>

#include "support/support.hpp"

namespace affray::test {
namespace {

using Texts = std::vector<std::string>;

Sweep sweep_of(const std::string& section, const Overrides& overrides = {}) {
  const TempFolder folder;
  return {folder.write("m.yaml", "sweep: " + section + "\n"), overrides};
}

Texts column(const Sweep& sweep, std::size_t key) {
  Texts values(sweep.size());
  for (std::size_t member = 0; member < values.size(); ++member) {
    values[member] = sweep.values(member)[key];
  }
  return values;
}

BOOST_AUTO_TEST_CASE(paired_lists_vary_together_and_combine_with_the_others) {
  const std::string section = "{a.b: [x, y], paired: {model.epoch: [1 d, 2 d, 3 d], c: {d: [5, 5, 6]}}, e: [p, q]}";
  const Sweep sweep = sweep_of(section);
  BOOST_TEST(sweep.size() == 12U);
  BOOST_TEST(sweep.keys() == (Texts{"a.b", "model.epoch", "c.d", "e"}));
  BOOST_TEST(sweep.values(3) == (Texts{"x", "2 d", "5", "q"}));
  BOOST_TEST(sweep.values(10) == (Texts{"y", "3 d", "6", "p"}));
  // So a batch keeps its results when lists are paired afterwards.
  BOOST_TEST(sweep.name(3) == sweep_of("{a.b: [x], model.epoch: [2 d], c.d: [5], e: [q]}").name(0));
  BOOST_TEST(sweep_of(section, {"sweep.paired.c.d=[7, 8, 9]"}).values(10) == (Texts{"y", "3 d", "9", "p"}));
  BOOST_TEST(sweep_of(section, {"sweep.paired=null"}).size() == 4U);
}

// The values are from a separate program, written from the C++ standard's definitions of the engine and its seeding.
BOOST_AUTO_TEST_CASE(a_hypercube_has_the_same_members_everywhere) {
  const std::string section =
      "{latin_hypercube: {count: 3, seed: 7, model.epoch: {min: 10d, max: 480 h}, "
      "source: {luminosity: {min: 1e42 erg/s, max: 1e44 erg/s, spacing: log}}}}";
  const Sweep sweep = sweep_of(section);
  BOOST_TEST(sweep.keys() == (Texts{"model.epoch", "source.luminosity"}));
  BOOST_TEST(column(sweep, 0) == (Texts{"12.607 d", "18.66 d", "16.323 d"}), boost::test_tools::per_element());
  BOOST_TEST(column(sweep, 1) == (Texts{"4.2397e+42 erg/s", "2.1445e+43 erg/s", "3.9506e+43 erg/s"}),
             boost::test_tools::per_element());
  BOOST_TEST(column(sweep_of(section, {"sweep.latin_hypercube.model.epoch=null"}), 0) == column(sweep, 1));
  BOOST_TEST(column(sweep_of(section, {"sweep.latin_hypercube.seed=8"}), 0) != column(sweep, 0));
}

BOOST_AUTO_TEST_CASE(each_stratum_holds_one_member_and_the_paths_are_independent) {
  const Sweep sweep = sweep_of(
      "{latin_hypercube: {count: 1000, a.a: {min: -1, max: 1}, a.b: {min: 1000.001, max: 1000.002}, "
      "a.c: {min: 1e-3, max: 1e7, spacing: log}}}");
  std::array<std::set<int>, 3> strata;
  double covariance = 0;
  for (std::size_t member = 0; member < sweep.size(); ++member) {
    const Texts values = sweep.values(member);
    const std::array shares{(std::stod(values[0]) + 1) / 2, (std::stod(values[1]) - 1000.001) / 0.001,
                            (std::log10(std::stod(values[2])) + 3) / 10};
    for (std::size_t path = 0; path < shares.size(); ++path) {
      strata[path].insert(static_cast<int>(std::floor(1000 * shares[path])));
    }
    covariance += (shares[0] - 0.5) * (shares[1] - 0.5) / 1000;
  }
  for (const std::set<int>& filled : strata) {
    BOOST_TEST((filled.size() == 1000 && *filled.begin() == 0 && *filled.rbegin() == 999));
  }
  // Three standard deviations of the correlation between independent orders.
  BOOST_TEST(std::abs(12 * covariance) < 0.095);
}

BOOST_AUTO_TEST_CASE(bad_pairs_and_ranges_are_refused_with_their_cause) {
  const auto cube = [](const std::string& range) { return "{latin_hypercube: {count: 4, a.b: " + range + "}}"; };
  const std::vector<std::pair<std::string, Texts>> cases{
      {"{paired: {a: [1, 2], b: [1]}}", {"m.yaml:1", "sweep.paired.b", "one length"}},
      {"{paired: {a: [1, 1], b: [2, 2]}}", {"'1; 2' is listed twice"}},
      {"{paired: [a, b]}", {"sweep.paired", "each with a list"}},
      {"{a: [1], paired: {a: [2]}}", {"would replace"}},
      {"{a: {min: 1, max: 2}}", {"below latin_hypercube"}},
      {"{latin_hypercube: {a.b: {min: 1, max: 2}}}", {"sweep.latin_hypercube.count", "missing"}},
      {"{latin_hypercube: {count: 4, sead: 1}}", {"did you mean 'seed'"}},
      {"{latin_hypercube: {count: 4}}", {"give paths with ranges"}},
      {cube("[1, 2]"), {"expected a range"}},
      {cube("{min: 1}"), {"sweep.latin_hypercube.a.b.max", "missing"}},
      {cube("{min: 2, max: 2}"), {"above 'min'"}},
      {cube("{min: 1, max: 1.000000000000001}"), {"too close"}},
      {cube("{min: 0, max: 2, spacing: log}"), {"above 0"}},
      {cube("{min: 1 d, max: 2 K}"), {"cannot be converted"}},
      {cube("{min: low, max: 2}"), {"a.b.min", "expected a number"}},
  };
  for (const auto& refused : cases) {
    BOOST_TEST(is_refused([&] { sweep_of(refused.first); }, refused.second));
  }
}

}  // namespace
}  // namespace affray::test

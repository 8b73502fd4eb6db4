#include "core/plugins/test_extension.hpp"
#include "core/plugins/test_plugins.hpp"
#include "medium/medium_view.hpp"
#include "plugin/checked.hpp"
#include "run/synthesis.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

const std::string heated = "source={plugin: test_heated}";
/// The age of the black sphere.
constexpr double days = 1e15 / (0.03 * cgs::speed_of_light) / cgs::day;

Manifest manifest_with(const Overrides& overrides) {
  const TempFolder folder;
  return load_manifest(folder.write("m.yaml", black_sphere), overrides);
}

template <class Extension, class Object>
std::string signatures(const Object& object) {
  std::string all;
  for (const Extension* each : find_extensions<Extension>(object)) {
    all.append(each->sign(false)).append(";");
  }
  return all;
}

template <class Action>
std::string plugin_error_of(const Action& action) {
  try {
    action();
  } catch (const PluginError& error) {
    return error.what();
  }
  return "no failure";
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(extensions, WithTestPlugins)

BOOST_AUTO_TEST_CASE(a_medium_and_its_views_offer_those_of_the_opacities_and_the_source) {
  Prepared prepared(black_sphere,
                    {heated, "opacity.1={plugin: opacity_grey, kappa: 1 cm2/g}", "opacity.2={plugin: test_opacity}"});
  MediumView view(prepared.medium());
  const MediumView view_of_view(static_cast<Medium&>(view));
  BOOST_TEST(signatures<Signature<1>>(prepared.medium()) == "opacity;opacity;source;");
  BOOST_TEST(signatures<Signature<1>>(static_cast<const Medium&>(view_of_view)) == "opacity;opacity;source;");
  BOOST_TEST(signatures<Signature<2>>(prepared.medium()) == "");
  BOOST_TEST(signatures<Signature<1>>(prepared.opacity(1)) == "");
  BOOST_TEST(find_extension<Signature<1>>(prepared.opacity(2)) == find_extensions<Signature<1>>(view).at(1));
}

BOOST_AUTO_TEST_CASE(the_core_asks_a_solver_and_blames_it) {
  const PluginChoice choice = manifest_with({}).solver;
  const auto solver = create_checked_solver(choice);
  BOOST_TEST(!Extended<Signature<1>>(choice, *solver));
  const Extended<Signature<2>> signature(choice, *solver);
  BOOST_TEST_REQUIRE(static_cast<bool>(signature));
  BOOST_TEST(signature.call(&Signature<2>::sign, false) == "solver");
  BOOST_TEST(
      contains(plugin_error_of([&] { signature.call(&Signature<2>::sign, true); }), {"'test_solver'", "no ink"}));
}

BOOST_AUTO_TEST_CASE(a_missing_one_or_another_version_is_refused) {
  const Manifest manifest = manifest_with({heated});
  const Place place{"m.yaml", 3, "key"};
  require_extension(manifest.source, Signature<1>::id, place, "a letter");
  AFFRAY_CHECK_REFUSED(require_extension(manifest.source, Signature<2>::id, place, "a letter"), "m.yaml:3: key:",
                       "'test_heated' lacks version 2 of the extension 'test.signature', which a letter needs",
                       "it has version 1");
  AFFRAY_CHECK_REFUSED(manifest_with({"heating=[{plugin: test_heating, power: 1}]"}),
                       "heating:", "'source_thermal' lacks", "choose", "test_heated");
}

BOOST_AUTO_TEST_CASE(a_malformed_table_is_refused_before_any_call) {
  for (const auto& fault : {std::pair{"bad_table_type", "not an array"},
                            {"bad_table_end", "does not end"},
                            {"bad_table_entry", "entry 1 needs"},
                            {"bad_table_twice", "'clock 1' twice"}}) {
    AFFRAY_CHECK_REFUSED(manifest_with({std::string("opacity.0.plugin=") + fault.first}),
                         "opacity.0.plugin:", fault.first, "malformed table of extensions", fault.second);
  }
}

BOOST_AUTO_TEST_CASE(the_source_is_heated_before_it_starts, *boost::unit_test::tolerance(1e-12)) {
  const auto temperature = [](const std::string& heating) {
    return Prepared(black_sphere, {heated, "heating=" + heating}).gas().temperature.at(5);
  };
  BOOST_TEST(Prepared(black_sphere, {heated}).gas().temperature.at(5) == 300 * days);
  BOOST_TEST(temperature("[{plugin: test_heating, power: 20}, {plugin: test_heating, power: 3}]") == 1000 + 23 * days);
  BOOST_TEST(temperature("[]") == 1000.0);
  BOOST_TEST(contains(plugin_error_of([&] { temperature("[{plugin: test_heating, power: -1}]"); }),
                      {"'test_heating'", "as a heating"}));
  BOOST_TEST(contains(plugin_error_of([] {
                        const Prepared run(black_sphere, {heated, "source.fallback=none"});
                      }),
                      {"'test_heated'", "YAML list"}));
}

BOOST_AUTO_TEST_CASE(heatings_serve_any_time_and_leave_the_manifests_text_alone, *boost::unit_test::tolerance(1e-12)) {
  const Synthesis synthesis(manifest_with({heated}));
  BOOST_TEST(synthesis.manifest().resolved_text.find("\nheating") == std::string::npos);
  BOOST_TEST(synthesis.manifest().heatings.at(0).name() == "test_heating");
  const auto source = create_checked_source(synthesis.manifest().source);
  Gas later = synthesis.gas();
  later.model.time = 50 * cgs::day;
  BOOST_TEST(Heatings(synthesis.manifest(), *source, later.model).deposit(later).power.at(5) == 300.0 * 50);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

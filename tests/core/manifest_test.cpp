#include "manifest/manifest.hpp"

#include "core/plugins/test_plugins.hpp"
#include "support/support.hpp"
#include "text/units.hpp"

namespace affray::test {
namespace {

Manifest load(const std::string& text, const Overrides& overrides = {}) {
  const TempFolder folder;
  return load_manifest(folder.write("m.yaml", text), overrides);
}

Manifest load_with(const std::string& assignment) { return load(black_sphere, {assignment}); }

Settings read(const std::string& text, const Parameter& parameter) {
  YamlNode section = parse_yaml(text, "m.yaml");
  return SectionReader("/").read(section, {parameter});
}

std::string repeated(const std::string& text, int times) {
  std::string all;
  for (int i = 0; i < times; ++i) {
    all += text;
  }
  return all;
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(manifest, WithTestPlugins)

BOOST_AUTO_TEST_CASE(units_convert_to_cgs, *boost::unit_test::tolerance(1e-14)) {
  using enum Dimension;
  const std::vector<std::tuple<std::string, Dimension, double>> cases{{"0.03 c", velocity, 8.99377374e8},
                                                                      {"300km/s", velocity, 3e7},
                                                                      {"300 km s^-1", velocity, 3e7},
                                                                      {"300 km s\u207b\u00b9", velocity, 3e7},
                                                                      {"5000 A", wavelength, 5e-5},
                                                                      {"5000 \u00c5", wavelength, 5e-5},
                                                                      {"5000\xe2\x84\xab", wavelength, 5e-5},
                                                                      {"5000\u00a0AA", wavelength, 5e-5},
                                                                      {"500 nm", wavelength, 5e-5},
                                                                      {".5 um", wavelength, 5e-5},
                                                                      {"0.5 \u00b5m", wavelength, 5e-5},
                                                                      {"18d", time, 1555200},
                                                                      {"1d1 DAYS", time, 864000},
                                                                      {"1e4K", temperature, 1e4},
                                                                      {"1.0D+04 k", temperature, 1e4},
                                                                      {"1.4 Msun", mass, 2.7846e33},
                                                                      {"2 L_sun", power, 7.656e33},
                                                                      {"1e43erg/s", power, 1e43},
                                                                      {"5erg/s", power, 5},
                                                                      {"90\u00b0", angle, pi / 2},
                                                                      {"\u22121 rad", angle, -1},
                                                                      {"0.1 cm\u00b2/g", mass_opacity, 0.1},
                                                                      {"1 m2/kg", mass_opacity, 10},
                                                                      {"1 kg/m^3", density, 1e-3},
                                                                      {"+2 km", length, 2e5},
                                                                      {"010", none, 10}};
  for (const auto& [text, dimension, expected] : cases) {
    BOOST_TEST(parse_quantity(text, dimension, {}) == expected, text);
  }
}

BOOST_AUTO_TEST_CASE(doubtful_quantities_are_refused) {
  const auto speed = [](const char* text) { return parse_quantity(text, Dimension::velocity, {}); };
  AFFRAY_CHECK_REFUSED(speed("300"), "no unit", "km/s");
  AFFRAY_CHECK_REFUSED(speed("300 km"), "unit of length", "velocity");
  AFFRAY_CHECK_REFUSED(speed("300 mph"), "unknown unit");
  AFFRAY_CHECK_REFUSED(speed("0,03 c"), "comma");
  AFFRAY_CHECK_REFUSED(speed("1e308 c"), "too large");
  for (const char* text : {".nan c", "inf c", "c", "1e999 c", "1.2.3 c", "--1 c", ""}) {
    AFFRAY_CHECK_REFUSED(speed(text), "finite number");
  }
  AFFRAY_CHECK_REFUSED(speed("10 000 km/s"), "10 000");
  AFFRAY_CHECK_REFUSED(parse_quantity("0x10", Dimension::none, {}), "without a unit");
}

BOOST_AUTO_TEST_CASE(declarations_decide_what_is_read) {
  const Parameter count = Parameter::integer("n", "how many").above(0).at_most(1e4).or_words({"auto"});
  BOOST_TEST(read("n: 1e4", count).integer("n") == 10000);
  BOOST_TEST(read("n: 010", count).integer("n") == 10);
  BOOST_TEST(read("n: AUTO", count).is("n", "auto"));
  BOOST_CHECK_THROW(read("n: 1", count).number("n"), std::logic_error);
  AFFRAY_CHECK_REFUSED(read("n: atuo", count), "did you mean 'auto'");
  AFFRAY_CHECK_REFUSED(read("n: 2.5", count), "whole number");
  AFFRAY_CHECK_REFUSED(read("n: 0", count), "m.yaml:1: n:", "above 0 and at most 10000");
  AFFRAY_CHECK_REFUSED(read("n:", count), "found nothing");
  AFFRAY_CHECK_REFUSED(read("{}", count), "missing", "how many");

  const Parameter pair = Parameter::number("x", Dimension::length, "").list(2).defaults_to("[1 m, 1 km]");
  BOOST_TEST(read("{}", pair).numbers("x") == std::vector({100.0, 1e5}));
  AFFRAY_CHECK_REFUSED(read("x: [1 m]", pair), "list of 2");
  AFFRAY_CHECK_REFUSED(read("x:\n- 1 m\n- 1", pair), "m.yaml:3: x.1:", "no unit");

  BOOST_TEST(read("f: Yes", Parameter::flag("f", "")).flag("f"));
  BOOST_TEST(!read("f: false", Parameter::flag("f", "")).flag("f"));
  AFFRAY_CHECK_REFUSED(read("f: 2", Parameter::flag("f", "")), "true or false");
}

BOOST_AUTO_TEST_CASE(yaml_traps_are_refused) {
  const auto parse = [](const std::string& text) { return parse_yaml(text, "m.yaml"); };
  AFFRAY_CHECK_REFUSED(parse("a:\n- b: 1\n  b: 2"), "m.yaml:3: a.0.b: repeated key", "line 2");
  AFFRAY_CHECK_REFUSED(parse("a: &x {b: 1}\nc: {<<: *x}"), "m.yaml:2", "merge");
  AFFRAY_CHECK_REFUSED(parse("a: &x [1, *x]"), "alias");
  AFFRAY_CHECK_REFUSED(parse("a: 1\n---\nb: 2"), "m.yaml:3", "second");
  AFFRAY_CHECK_REFUSED(parse("a: 1\nb: {c: 2"), "not valid YAML");
  AFFRAY_CHECK_REFUSED(parse(","), "not valid YAML");
  AFFRAY_CHECK_REFUSED(parse("[1]: 2"), "expected a key");
  AFFRAY_CHECK_REFUSED(parse(repeated("[", 100) + repeated("]", 100)), "nested");
  std::string bomb = "a: &a [0]\n";
  for (char name = 'b'; name < 'm'; ++name) {
    bomb += std::string{name, ':', ' ', '&', name, ' ', '['} + repeated({'*', char(name - 1), ',', ' '}, 9) + "0]\n";
  }
  AFFRAY_CHECK_REFUSED(parse(bomb), "too large", "aliases");
  AFFRAY_CHECK_REFUSED(load(repeated("# a remark\n", 100'000)), "too large");
  BOOST_TEST(parse("a: &x [1]\nb: *x\n---\n").find("b")->children.at(0).place.key == "b.0");
}

BOOST_AUTO_TEST_CASE(overrides_replace_append_and_remove) {
  const Manifest loaded =
      load(black_sphere, {"observers.1.theta=180 deg", "probes.1=[0, 0.25, 0]", "probes.1.2=0.75", "observers.0=null",
                          "opacity.1.plugin=test_opacity", "solver.bytes=1", "solver.bytes=2"});
  BOOST_REQUIRE(loaded.observers.size() == 1);
  BOOST_TEST(loaded.observers[0].theta == pi);
  BOOST_TEST(loaded.probes.at(1).position.y == 0.25);
  BOOST_TEST(loaded.probes.at(1).position.z == 0.75);
  BOOST_TEST(loaded.opacities.size() == 2);
  BOOST_TEST(loaded.solver.settings.number("bytes") == 2);

  AFFRAY_CHECK_REFUSED(load_with("solver.byts=1"), "--set: solver.byts:", "did you mean 'bytes'");
  AFFRAY_CHECK_REFUSED(load_with("opacity.2.fault=nan"), "list of 1");
  AFFRAY_CHECK_REFUSED(load_with("opacity.fault=nan"), "numbered from 0");
  AFFRAY_CHECK_REFUSED(load_with("solver.plugin.x=1"), "single value");
  AFFRAY_CHECK_REFUSED(load_with("solver..bytes=1"), "dotted path");
  AFFRAY_CHECK_REFUSED(load_with("solver.bytes"), "KEY=VALUE");
  AFFRAY_CHECK_REFUSED(load_with("solver.bytes="), "KEY=VALUE");
  AFFRAY_CHECK_REFUSED(load_with("solver.byts=null"), "no such key");
  AFFRAY_CHECK_REFUSED(load_with("probes=[1"), "--set: probes:", "not valid YAML");
}

BOOST_AUTO_TEST_CASE(contradictions_and_gaps_are_refused) {
  AFFRAY_CHECK_REFUSED(load_with("wavelengths.resolution=300 km/s"), "m.yaml:9: wavelengths:", "contradict");
  AFFRAY_CHECK_REFUSED(load_with("wavelengths.count=null"), "either");
  AFFRAY_CHECK_REFUSED(load_with("wavelengths.count=1"), "wavelengths.count");
  AFFRAY_CHECK_REFUSED(load_with("wavelengths.max=100 nm"), "shorter");
  AFFRAY_CHECK_REFUSED(load_with("inner_boundary.temperature=1 K"), "contradicts");
  AFFRAY_CHECK_REFUSED(load_with("inner_boundary.type=difusion"), "did you mean 'diffusion'");
  AFFRAY_CHECK_REFUSED(load_with("observers.0.theta=181 deg"), "at most 180 deg");
  AFFRAY_CHECK_REFUSED(load_with("source=null"), "source:", "missing");
  AFFRAY_CHECK_REFUSED(load_with("solver=test_solver"), "{plugin: NAME");
  AFFRAY_CHECK_REFUSED(load_with("solver={plugn: test_solver}"), "did you mean 'plugin'");
  AFFRAY_CHECK_REFUSED(load_with("observers={sphere: 1,5}"), "comma");
  AFFRAY_CHECK_REFUSED(load_with("affray=2"), "format 1");
  AFFRAY_CHECK_REFUSED(load_with("sweep={solver.bytes: [1, 2]}"), "sweep", "batch");
  AFFRAY_CHECK_REFUSED(load("# nothing\n"), "empty");
}

BOOST_AUTO_TEST_CASE(wavelengths_are_even_in_the_logarithm, *boost::unit_test::tolerance(1e-14)) {
  BOOST_TEST(load(black_sphere).wavelengths == std::vector({2e-5, 4e-5, 8e-5}), boost::test_tools::per_element());
  // ln 4 is 138.6 steps of 0.01.
  BOOST_TEST(load_with("wavelengths={min: 2000 A, max: 8000 A, resolution: 0.01 c}").wavelengths.size() == 140);
}

BOOST_AUTO_TEST_CASE(a_sphere_of_observers_is_even) {
  const std::vector<Observer> observers = load_with("observers={sphere: 100}").observers;
  BOOST_REQUIRE(observers.size() == 100);
  const double spacing = std::sqrt(4 * pi / 100);
  Vec3 sum;
  for (const Observer& observer : observers) {
    const Vec3 direction = unit_vector(observer.theta, observer.phi);
    sum = sum + direction;
    for (const Observer& other : observers) {
      BOOST_TEST((&other == &observer || norm(direction - unit_vector(other.theta, other.phi)) > 0.85 * spacing));
    }
  }
  BOOST_TEST(norm(sum) / 100 < 0.002);
}

BOOST_AUTO_TEST_CASE(the_resolved_text_is_complete_and_portable) {
  const TempFolder folder;
  const auto table = folder.write("mes données/a: #1, [x].txt", "");
  const auto file = folder.write("mes données/sub/m.yaml", black_sphere);
  const std::string text = load_manifest(file, {"opacity.0.table='../a: #1, [x].txt'", "observers=null"}).resolved_text;
  BOOST_TEST(contains(text, {"affray: 1", "per_kelvin: 1e-19", "{theta: 0 deg, phi: 0 deg}", table.string()}));
  const Manifest again = load(text);
  BOOST_TEST(again.resolved_text == text);
  BOOST_TEST(again.opacities[0].settings.path("table") == table);
  AFFRAY_CHECK_REFUSED(load_with("opacity.0.table=absent.txt"), "opacity.0.table", "absent.txt", "relative");
}

BOOST_AUTO_TEST_CASE(editors_habits_change_nothing) {
  std::string saved = "\xef\xbb\xbf";
  for (const char letter : black_sphere) {
    saved += letter == '\n' ? std::string("\t\r\n\r\n") : std::string(1, letter);
  }
  for (std::size_t at = saved.find("  -"); at != std::string::npos; at = saved.find("  -")) {
    saved.replace(at, 2, "\t");
  }
  saved.replace(saved.find("source: "), 8, "source:\u00a0");
  BOOST_TEST(load(saved).resolved_text == load(black_sphere).resolved_text);
  BOOST_TEST(load("# in \xc5\n" + black_sphere).resolved_text == load(black_sphere).resolved_text);
  AFFRAY_CHECK_REFUSED(load("wavelengths:\n  min: 2000 \xc5\n"), "m.yaml:2:", "UTF-8");
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace affray::test

#include "model_file/files.hpp"

namespace affray::test {
namespace {

using namespace two_shells;

BOOST_AUTO_TEST_CASE(impossible_values_are_refused_with_their_line) {
  for (const auto& file :
       {std::pair{standart, ":4"}, {ddc, ":5"}, {csvy, ":13"}, {tardis, ":5"}, {sedona, ":5"}, {table, ":4"}}) {
    AFFRAY_CHECK_REFUSED(load_text(with(file.first, "1e-10", "-1e-10")), "modèl.txt", file.second, "density",
                         "negative");
    AFFRAY_CHECK_REFUSED(load_text(with(file.first, "1e-10", "nan")), file.second, "density", "finite");
  }
  for (const std::string& text : {artis, ddc, tardis, table}) {
    AFFRAY_CHECK_REFUSED(load_text(with(text, "10000", "3e5")), "speed of light");
    AFFRAY_CHECK_REFUSED(load_text(with(text, "10000", "0")), "no width");
  }
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "10000", "5000")), ":4", "no width");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "1.0", "0")), ":2", "time", "positive");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "0.5,", "50,")), ":3", "mass fraction", "50");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "0.5,", "-0.5,")), ":3", "mass fraction");
  AFFRAY_CHECK_REFUSED(load_text(with(superlite, "2.36", "-2.36")), ":5", "negative");
  AFFRAY_CHECK_REFUSED(load_text(with(sedona, "5e8", "0")), "static");
  AFFRAY_CHECK_REFUSED(load_text(with(sedona, "14.30", "14")), ":3", "Z.A");
  AFFRAY_CHECK_REFUSED(load_text(with(with(table, "1e-9", "0"), "1e-10", "0")), "no gas");
}

BOOST_AUTO_TEST_CASE(truncated_text_is_refused) {
  for (const std::string& text : {artis, standart, ddc, sedona, superlite}) {
    AFFRAY_CHECK_REFUSED(load_text(text.substr(0, text.rfind('\n', text.size() - 2))), "modèl.txt", "truncated");
  }
  for (const std::string& text : {artis, standart, ddc, csvy, tardis, sedona, superlite, table}) {
    AFFRAY_CHECK_REFUSED(load_text(text.substr(0, text.size() - 7)), "modèl.txt", "truncated");
  }
  AFFRAY_CHECK_REFUSED(load_text(csvy.substr(0, 60)), "truncated");
  AFFRAY_CHECK_REFUSED(load_text(artis, "", abundance_row(1, 1, 0)), "abundances.txt", "1 of 2", "truncated");
  AFFRAY_CHECK_REFUSED(load_text(""), "empty");
}

BOOST_AUTO_TEST_CASE(counts_must_match_and_stay_within_limits) {
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "2", "1000000000000")), ":1", "limit");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "2", "1000000 1000000")), ":1", "limit");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "2", "100000000")), "2 of 100000000");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "2", "1")), ":4", "goes on");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "2 10000", "3 10000")), ":4", "cell id");
  AFFRAY_CHECK_REFUSED(load_text("9\n1\n1e9\n"), ":1", "cubic");
  AFFRAY_CHECK_REFUSED(load_text(with(sedona, "2 0", "1e12 0")), ":2", "limit");
  AFFRAY_CHECK_REFUSED(load_text(with(superlite, "2 1 1", "10000 10000 10000")), "limit");
  AFFRAY_CHECK_REFUSED(load_text(artis + std::string(200000, '\n')), "blank lines");
  AFFRAY_CHECK_REFUSED(load_text(with(csvy, "1 day", std::string(5000, '[') + std::string(5000, ']'))), ":2",
                       "nested too deeply");
}

BOOST_AUTO_TEST_CASE(what_is_ambiguous_is_not_guessed) {
  AFFRAY_CHECK_REFUSED(load_text(with(table, " [km/s]", "")), ":2", "velocity", "needs a unit");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "time: 1 d", "")), "need a time");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "1 d", "1")), ":1", "needs a unit");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "Ni56", "si")), ":2", "two columns", "Si");
  AFFRAY_CHECK_REFUSED(load_text("time: 1 d\nvelocity [km/s]\tdensity\n5,000\t1e-9\n"), ":3", "thousands");
  AFFRAY_CHECK_REFUSED(load_text(with(artis, "1.0", "1,0")), ":2", "decimal point");
  AFFRAY_CHECK_REFUSED(load_text(with(csvy, "1 day", "1 fortnight")), ":2", "model_density_time_0", "fortnight");
  AFFRAY_CHECK_REFUSED(load_text(with(csvy, "isotope", "density")), "twice");
  AFFRAY_CHECK_REFUSED(load_text(with(csvy, "{name: density, ", "{")), ":8", "name", "missing");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "5000", "#N/A")), ":3", "#N/A");
  AFFRAY_CHECK_REFUSED(load_text(with(table, "0.5\n", "#DIV/0!\n")), ":3", "#DIV/0!");
  AFFRAY_CHECK_REFUSED(load_text("Dear colleague,\n"), "does not begin like");
  AFFRAY_CHECK_REFUSED(load_text(artis, "format: sedona"), ":2", "1D_sphere");
}

BOOST_AUTO_TEST_CASE(what_is_assumed_is_said_with_its_figure) {
  BOOST_TEST(log_of(table).empty());
  BOOST_TEST(contains(log_of(with(table, "0.5,0.5", "0.5,0.25")), {"warning", "sum to 0.75", "used as given"}));
  BOOST_TEST(contains(log_of(with(sedona, "5e8", "4.5e8")), {"not homologous", "1.111"}));
  BOOST_TEST(contains(log_of(with(csvy, "0, 7", "4e8, 7")), {"empty below 4000 km/s"}));
  BOOST_TEST(contains(log_of(with(table, "1 d", "1 s")), {"implausible"}));
  BOOST_TEST(contains(log_of(with(table, "Si", "Silicon")), {"Silicon", "ignored"}));
  BOOST_TEST(contains(log_of(artis), {"no abundances.txt"}));
  BOOST_TEST(contains(log_of("1\n1\n1e9\n1 -1e9 -1e9 7e15 1e-10 0 0 0 0 0\n"), {"coordinates do not match"}));
}

BOOST_AUTO_TEST_CASE(cuts_must_leave_some_gas) {
  AFFRAY_CHECK_REFUSED(load_text(table, "v_inner: 20000 km/s"), "v_inner", "outer edge");
  // Before the file is read.
  AFFRAY_CHECK_REFUSED(load_text("", "v_inner: 2000 km/s, v_outer: 1000 km/s"), "v_inner", "outer edge");
  AFFRAY_CHECK_REFUSED(load_text(table, "v_inner: model"), "v_inner", "no inner edge");
}

BOOST_AUTO_TEST_CASE(faults_in_hdf5_are_refused_with_their_dataset) {
  const Datasets good{
      {"time", {{}, {100}}}, {"v_max", {{}, {1e9}}}, {"density", {{2, 2, 2}, std::vector<double>(8, 1)}}};
  const auto changed = [&](const std::string& name, const Dataset& data) {
    Datasets datasets = good;
    datasets[name] = data;
    return load_hdf5(datasets);
  };
  AFFRAY_CHECK_REFUSED(changed("density", {{2, 2, 2}, {1, 1, 1, 1, -1, 1, 1, 1}}), "model.h5", "density", "[1, 0, 0]",
                       "negative");
  AFFRAY_CHECK_REFUSED(changed("temperature", {{2, 2, 2}, {1, NAN, 1, 1, 1, 1, 1, 1}}), "temperature", "not finite");
  AFFRAY_CHECK_REFUSED(changed("density", {{2, 2}}), "density", "three axes");
  AFFRAY_CHECK_REFUSED(changed("density", {{10000, 10000, 10000}}), "density", "limit");
  AFFRAY_CHECK_REFUSED(changed("density", {{512, 512, 512}}), "density", "never written");
  AFFRAY_CHECK_REFUSED(changed("temperature", {{2, 2, 3}}), "temperature", "[2, 2, 3]", "[2, 2, 2]");
  AFFRAY_CHECK_REFUSED(changed("mass_fraction/Si", {{8}}), "mass_fraction/Si", "shape");
  AFFRAY_CHECK_REFUSED(changed("mass_fraction/Xx", {{2, 2, 2}}), "mass_fraction/Xx", "not a species");
  AFFRAY_CHECK_REFUSED(changed("time", {{}, {0}}), "time", "positive");
  AFFRAY_CHECK_REFUSED(changed("v_max", {{}, {3e10}}), "v_max", "speed of light");
  AFFRAY_CHECK_REFUSED(changed("v_max", {{}, {2e10}}), "1.155 c", "v_outer");
  AFFRAY_CHECK_REFUSED(load_hdf5({{"v_max", {{}, {1e9}}}}), "time", "missing");
  AFFRAY_CHECK_REFUSED(load_hdf5({{"other", {}}}), "neither");

  const TempFolder folder;
  write_hdf5(folder / "model.h5", good);
  std::filesystem::resize_file(folder / "model.h5", std::filesystem::file_size(folder / "model.h5") - 10);
  AFFRAY_CHECK_REFUSED(load(folder / "model.h5"), "model.h5", "truncated");
}

/// Any other exception, or a crash, fails the test.
BOOST_AUTO_TEST_CASE(every_prefix_of_a_file_is_refused_or_holds_part_of_its_mass) {
  for (const std::string& text : {artis, standart, ddc, csvy, sedona, superlite, table}) {
    const double mass = *load_text(text)->info().mass;
    for (std::size_t length = 0; length < text.size(); ++length) {
      try {
        const double part = *load_text(text.substr(0, length))->info().mass;
        BOOST_TEST((part > 0 && part <= mass));
      } catch (const InputError& error) {
        BOOST_TEST(contains(error.what(), {"modèl.txt"}));
      }
    }
  }
}

}  // namespace
}  // namespace affray::test

// Each format is read as its own code reads it.
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/filter/zstd.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "affray/decay.hpp"
#include "model_file/files.hpp"

namespace affray::test {
namespace {

BOOST_AUTO_TEST_CASE(artis_rescales_element_rows_and_keeps_the_isotopes) {
  for (const double scale : {100.0, 0.5}) {
    const std::string rows = abundance_row(1, 0.5 * scale, 0.5 * scale) + abundance_row(2, scale, 0);
    check_two_shells(*load_text(two_shells::artis, "", rows), "artis_1d");
    check_two_shells(*load_text(two_shells::artis, "normalise: true", rows), "artis_1d");
    BOOST_TEST(contains(log_of(two_shells::artis, "", rows), {"abundances.txt:1", "rescaled"}));
  }
  const std::string half = abundance_row(1, 0.25, 0.25);
  const std::string cube = "1\n1\n1e9\n1 -8.64e13 -8.64e13 -8.64e13 1e-10 0.2 0.2 0 0 0\n";
  BOOST_TEST(Sample(*load_text(cube, "", half), {}).fraction("Si") == 0.25);
  BOOST_TEST(Sample(*load_text(cube, "normalise: true", half), {}).fraction("Si") == 0.5, tolerance(1e-6));
  BOOST_TEST(Sample(*load_text(cube, "normalise: true", half), {}).fraction("Ni56") == 0.2, tolerance(1e-6));
  BOOST_TEST(Sample(*load_text("1\n1\n1 5000 -9 0 0 0 0 0\n", "normalise: false", half), {}).fraction("Si") == 0.25);
}

BOOST_AUTO_TEST_CASE(artis_reads_no_more_than_it_needs) {
  const std::string& abundances = two_shells::artis_abundances;
  const std::string remarks = with(two_shells::artis, "2\n1.0\n", "2 shells\n1.0 days after 0\n") + "The end\n";
  check_two_shells(*load_text(remarks, "", abundances + abundance_row(3, 1, 0)), "artis_1d");
  check_two_shells(*load_text(two_shells::artis, "", abundance_row(1, 0.5, 0.5) + "2 0 0 0 0 0 0 0 0 0 0 0 0 0 1\n"),
                   "artis_1d");
  for (const char* empty : {"3 12000 -99\n", "3 12000 -99 nan nan nan nan nan\n"}) {
    const auto model = load_text(with(two_shells::artis, "2", "3") + empty, "", abundances + "3 nan\n");
    BOOST_TEST(*model->info().nickel56_mass == 0.5 * inner_mass, tolerance(1e-6));
  }
  BOOST_TEST(load_text("1 cell\n1 d\n1e9 ! vmax\n1 -8.64e13 -8.64e13 -8.64e13 1e-10 0 0 0 0 0\n")->info().format ==
             "artis_3d");
  AFFRAY_CHECK_REFUSED(load_text(with(two_shells::artis, "1.0", "24 h")), ":2", "days", "'h'");
  AFFRAY_CHECK_REFUSED(load_text(two_shells::artis, "", abundance_row(1, 0.5, 0.5) + "2 0 0.1\n"), ":2", "truncated");
}

BOOST_AUTO_TEST_CASE(artis_files_may_be_left_in_zstd) {
  const TempFolder folder;
  for (const auto& [name, text] :
       {std::pair{"model.txt.zst", two_shells::artis}, {"abundances.txt.zst", two_shells::artis_abundances}}) {
    boost::iostreams::filtering_ostream archive;
    archive.push(boost::iostreams::zstd_compressor());
    archive.push(boost::iostreams::file_sink((folder / name).string(), std::ios::binary));
    archive << text;
  }
  check_two_shells(*load(folder / "model.txt.zst"), "artis_1d");
}

BOOST_AUTO_TEST_CASE(a_csvy_header_wins_over_its_table_and_may_share_the_work_with_it) {
  const std::string velocity = "velocity: {start: 8000 km/s, stop: 16000 km/s, num: 4}\n";
  const std::string law =
      "density: {type: power_law, time_0: 2 day, rho_0: 4e-11 g/cm^3, v_0: 8000 km/s, exponent: -5}\n";
  const std::string abundance = "abundance: {type: uniform, Si: 0.75, O: 0.25, model_isotope_time_0: nan s}\n";
  const auto csvy = [](const std::string& sections, const std::string& table) {
    return "---\nmodel_density_time_0: 5 day\ndatatype: {fields: [{name: velocity, unit: km/s}]}\n" + sections +
           "---\n" + table;
  };
  const std::string overridden =
      csvy(velocity + law + abundance, "velocity,density,Si\n1,1,1\n2,1,1\n3,1,1\n4,1,1\n5,1,1\n");
  const std::string composition = "Si,O\n1,1\n0.75,0.25\n0.75,0.25\n0.75,0.25\n0.75,0.25\n";
  const std::vector<std::string> texts{
      overridden, csvy(velocity + law, composition), csvy(velocity + law + abundance, "# no velocity table\n"),
      csvy(law + abundance, "velocity\n8000\n10000\n12000\n14000\n16000\n"),
      csvy(law, "velocity,Si,O,C\n8000\n10000,0.75,0.25\n12000,0.75,0.25,nan\n14000,75,25,0\n16000,0.75,0.25,0\n")};
  for (const std::string& text : texts) {
    BOOST_TEST_CONTEXT(text) {
      const auto model = load_text(text);
      BOOST_TEST(*model->info().mass / cgs::solar_mass == 0.24642, tolerance(5e-5));
      BOOST_TEST(Sample(*model, {13000, 0, 0}).fraction("Si") == 0.75, tolerance(1e-6));
    }
  }
  BOOST_TEST(contains(log_of(overridden), {":4: velocity", ":5: density", ":6: abundance", "header wins"}));
  AFFRAY_CHECK_REFUSED(load_text(csvy(velocity + law, composition + "1,0\n")), "velocity.num", "5 rows", "has 6");
  AFFRAY_CHECK_REFUSED(load_text(csvy(velocity, composition)), "'density'");
}

BOOST_AUTO_TEST_CASE(a_radiation_temperature_is_diluted) {
  const std::string header = two_shells::csvy.substr(0, two_shells::csvy.find("velocity,density"));
  const std::string diluted = header + "velocity,density,t_rad,dilution_factor\n0,1,1,1\n5e8,1e-9,9000,0.0625\n";
  BOOST_TEST(Sample(*load_text(diluted), {}).temperature == 4500, tolerance(1e-12));
  BOOST_TEST(contains(log_of(diluted), {"dilution_factor^(1/4)"}));
  BOOST_TEST(Sample(*load_text(with(diluted, "t_rad", "t_electron")), {}).temperature == 9000);
}

BOOST_AUTO_TEST_CASE(tardis_skips_the_line_below_the_names_of_its_abundances) {
  for (const char* abundances :
       {"Index Si Ni56\n\n1 0.5 0.5\n2 1 0\n", "Index Si Ni-56\n# boundary\n0 0.5 0.5\n1 1 0\n",
        "Index Si Ni56\n\n0 1 1\n1 0.5 0.5\n2 1 0\n", "Si Ni56\n\n0.5 0.5\n1.0 0\n", "Si Ni56\n\n1 0.5 0.5\n2 1 0\n",
        "i,Si,Ni56\n0,0,0\n1,50,50\n2,100,0\n"}) {
    BOOST_TEST_CONTEXT(abundances) { check_two_shells(*load_text(two_shells::tardis, "", abundances), "tardis_ascii"); }
  }
  check_two_shells(*load_text("1 day\n0 0 7 a\n1 5000 1e-9 b\n2 10000 1e-10 c\n", "", two_shells::tardis_abundances),
                   "tardis_ascii");
  AFFRAY_CHECK_REFUSED(load_text(two_shells::tardis, "", "Index Si Ni56\n0 1 1\n1 0.5 0.5\n"), "1 of 2", "truncated");
}

/// One zone at two half-lives of 56Ni.
std::string sedona_zone(const std::string& cobalt_and_nickel) {
  return "1D_sphere SNR\n1 0 1049760 2\n27.56 28.56\n1e9 1e-13 9000 " + cobalt_and_nickel + "\n";
}

BOOST_AUTO_TEST_CASE(sedona_decays_from_the_explosion_unless_the_file_holds_the_daughters) {
  const auto nickel = [](const std::string& text, const std::string& keys = "") {
    return Sample(*load_text(text, keys), {}).fraction("Ni56");
  };
  BOOST_TEST(nickel(sedona_zone("0 1")) == 0.25, tolerance(1e-6));
  BOOST_TEST(nickel(sedona_zone("1e-4 1"), "epoch: 6.075 d") == 0.5, tolerance(1e-6));
  BOOST_TEST(nickel(sedona_zone("0 100")) == 0.25, tolerance(1e-6));
  BOOST_TEST(nickel(sedona_zone("0.75 0.25"), "epoch: 18.225 d") == 0.125, tolerance(1e-6));
  BOOST_TEST(nickel(sedona_zone("0.75 0.25"), "composition_time: 0 s") == 0.0625, tolerance(1e-6));
  BOOST_TEST(
      contains(log_of(sedona_zone("0 1")), {"hold at t = 0", "no Co56", "0.2436 Msun of Ni56, 0.06091 Msun are left"}));
  BOOST_TEST(contains(log_of(sedona_zone("0.75 0.25")), {"info", "the file's time, 12.15 d", "holds Co56"}));
  BOOST_TEST(contains(log_of(sedona_zone("0.1 0.9")), {"warning", "composition_time"}));
}

BOOST_AUTO_TEST_CASE(sedonas_toy_model_at_20_days_has_lost_its_nickel, *needs_data()) {
  BOOST_TEST(*load(data_path("sedona/toy_SNIa_1D_d20.mod"))->info().nickel56_mass / cgs::solar_mass == 0.05207,
             tolerance(2e-4));
}

BOOST_AUTO_TEST_CASE(a_static_model_is_called_static) {
  AFFRAY_CHECK_REFUSED(load_text("1D_sphere standard\n1 2e14 1.0 1\n1.1\n2.1e14 0.0 1e-11 2e4 1.0\n"),
                       "the model is static");
  AFFRAY_CHECK_REFUSED(load_text(with(with(two_shells::superlite, "5e8", "0"), "1e9", "0")), "the model is static");
  AFFRAY_CHECK_REFUSED(load_hdf5({{"time", {{1}, {1}}},
                                  {"dr", {{2}, {1e14, 1e14}}},
                                  {"vx", {{1, 1}, {0}}},
                                  {"vz", {{1, 1}, {0}}},
                                  {"rho", {{1, 1}, {1}}},
                                  {"Z", {{1}, {1}}},
                                  {"A", {{1}, {1}}},
                                  {"comp", {{1, 1, 1}, {1}}}}),
                       "the model is static");
}

BOOST_AUTO_TEST_CASE(a_wind_around_the_ejecta_takes_the_blame_and_can_be_cut_off) {
  const std::string text =
      "# 1D spherical\n# 3 1 1 8 2\n# x_left x_right vx_left vx_right mass temp h he\n"
      "2.592e14 3.456e14 3e8 4e8 2e33 8000 0.7 0.3\n3.456e14 4.32e14 4e8 5e8 1e33 8000 0.7 0.3\n"
      "4.32e14 7.776e14 5e8 2e7 1e31 8000 0.7 0.3\n";
  AFFRAY_CHECK_REFUSED(load_text(text), "shell 3", "200 km/s", "10 d", "'v_outer: 5000 km/s'");
  const ModelInfo info = load_text(text, "v_outer: 5000 km/s")->info();
  BOOST_TEST(info.time == 10 * cgs::day, tolerance(1e-12));
  BOOST_TEST(*info.mass == 3e33, tolerance(1e-12));

  const std::string fallback = with(two_shells::sedona, "5e8", "-1e7");
  AFFRAY_CHECK_REFUSED(load_text(fallback), "shell 1", "'v_inner: 5000 km/s'");
  BOOST_TEST(*load_text(fallback, "v_inner: 5000 km/s")->info().mass == 0.7 * inner_mass, tolerance(1e-12));
}

}  // namespace
}  // namespace affray::test

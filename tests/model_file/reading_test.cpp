#include <fmt/core.h>

#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filtering_stream.hpp>

#include "affray/decay.hpp"
#include "model_file/files.hpp"

namespace affray::test {
namespace {

BOOST_AUTO_TEST_CASE(all_formats_agree_on_two_shells) {
  using namespace two_shells;
  check_two_shells(*load_text(artis, "", artis_abundances), "artis_1d");
  check_two_shells(*load_text(standart), "standart_toy");
  check_two_shells(*load_text(ddc), "standart_ddc");
  check_two_shells(*load_text(csvy), "tardis_csvy");
  check_two_shells(*load_text(tardis, "", tardis_abundances), "tardis_ascii");
  check_two_shells(*load_text(sedona, "composition_time: 1 d"), "sedona");
  check_two_shells(*load_text(superlite), "superlite");
  check_two_shells(*load_text(table), "table");
  check_two_shells(*load_text("t0: 1 day\nIndex velocity densities Si Ni56\n- km/s g/cm^3 1 1\n0 0 7 0 0\n"
                              "1 5000 1e-9 0.5 0.5\n2 10000 1e-10 1 0\n"),
                   "tardis_cmfgen");
  check_two_shells(*load_hdf5({{"time", {{1}, {86400}}},
                               {"r_min", {{1}, {0}}},
                               {"r_out", {{2}, {4.32e13, 8.64e13}}},
                               {"v", {{2}, {5e8, 1e9}}},
                               {"rho", {{2}, {1e-9, 1e-10}}},
                               {"Z", {{2}, {28, 14}}},
                               {"A", {{2}, {56, 28}}},
                               {"comp", {{2, 2}, {0.5, 0.5, 0, 1}}}},
                              "composition_time: 1 d"),
                   "sedona");
}

BOOST_AUTO_TEST_CASE(files_as_people_save_them_give_the_clean_result) {
  for (const char* text :
       {"\xef\xbb\xbfMy model;;;;\r\nTime;1,0;days;;\r\n;;;;\r\n\"Velocity (km/s)\";\"Density\";SI;56Ni;\r\n"
        "5000;1,0E-09;0,5;0,5;\r\n10000;1,0E-10;1;;\r\n",
        "# time = 24 h\n# v [km s^-1]  rho [kg/m3] X_Si X_Ni56\n 5.0D+03 1.0D-06 .5 .5 # core\n\n 1.0D+04\t1.0D-07 1 0",
        "time: 1d\nv_mid [cm/s]\tdensity\tSi28\tNi56\n2.5e8\t1e-9\t0.5\t0.5\n7.5e8\t1e-10\t1\t\n",
        "time,86400,s\nv_inner [km/s],v_outer [km/s],rho,Si,Ni56\n0,5000,1e-9,0.5,0.5\n5000,10000,1e-10,1,0\n"}) {
    check_two_shells(*load_text(text), "table");
  }
  check_two_shells(*load_text("My model\n\n" + two_shells::artis + "\n\n", "", two_shells::artis_abundances),
                   "artis_1d");
  check_two_shells(*load_text("2\n1\n#inputcellid vel_r_max_kmps logrho X_Si30 Ye X_Ni56 X_Si28\n0 5000 -9\n"
                              "0.25 0.4 0.5 0.25\n1 10000 -10\n0 0.4 0 1\n"),
                   "artis_1d");
}

/// Octant (x, y, z), each 0 or 1, has the density 1 + x + 2y + 4z and a tenth of that in silicon.
void check_octants(const Model& model) {
  for (int octant = 0; octant < 8; ++octant) {
    const auto side = [&](int bit) { return (octant & bit) != 0 ? 3000.0 : -3000.0; };
    const Sample gas(model, {side(1), side(2), side(4)});
    BOOST_TEST(gas.density / Sample(model, {-3000, -3000, -3000}).density == 1 + octant, tolerance(1e-4));
    BOOST_TEST(gas.fraction("Si") == 0.1 * (1 + octant), tolerance(1e-6));
  }
  const Gas gas = map_onto_grid(model, spherical_grid(model.info(), 5, 2, 4));
  BOOST_TEST(gas.density[gas.grid.node(1, 0, 3)] / gas.density[gas.grid.node(1, 1, 1)] == 6.0 / 3, tolerance(1e-4));
  BOOST_TEST(grid_masses(gas).total == *model.info().mass, tolerance(3e-4));
}

Dataset scaled(Dataset data, double factor) {
  for (double& value : data.values) {
    value *= factor;
  }
  return data;
}

BOOST_AUTO_TEST_CASE(hdf5_models_come_back_the_same_way_round) {
  const Dataset cube{{2, 2, 2}, {1, 5, 3, 7, 2, 6, 4, 8}};
  check_octants(*load_hdf5(
      {{"time", {{}, {100}}}, {"v_max", {{}, {1e9}}}, {"density", cube}, {"mass_fraction/Si", scaled(cube, 0.1)}}));

  const Datasets sedona{{"time", {{1}, {100}}}, {"Z", {{1}, {14}}}, {"A", {{1}, {28}}}};
  const Dataset flow{{2, 2, 2}, std::vector<double>(8, 1e9)};
  Datasets cartesian{{"rho", cube},
                     {"comp", scaled({{2, 2, 2, 1}, cube.values}, 0.1)},
                     {"dr", {{3}, {1e11, 1e11, 1e11}}},
                     {"vx", flow},
                     {"vy", flow},
                     {"vz", flow}};
  cartesian.insert(sedona.begin(), sedona.end());
  check_octants(*load_hdf5(cartesian));
  BOOST_TEST(load_hdf5(cartesian)->info().cells_per_side == 2);

  const std::vector<double> wedges{8, 7, 5, 6, 4, 3, 1, 2};
  Datasets spherical{{"rho", {{1, 2, 4}, wedges}},
                     {"comp", scaled({{1, 2, 4, 1}, wedges}, 0.1)},
                     {"rmin", {{1}, {0}}},
                     {"r_out", {{1}, {1e11}}},
                     {"theta_out", {{2}, {pi / 2, pi}}},
                     {"phi_out", scaled({{4}, {1, 2, 3, 4}}, pi / 2)},
                     {"vr", {{1, 2, 4}, flow.values}}};
  spherical.insert(sedona.begin(), sedona.end());
  check_octants(*load_hdf5(spherical));
  for (const char* name : {"rmin", "r_out", "theta_out", "phi_out"}) {
    spherical.erase(name);
  }
  spherical["dr"] = {{3}, {1e11, pi / 2, pi / 2}};
  check_octants(*load_hdf5(spherical));
  BOOST_TEST(*load_hdf5(spherical)->info().mass == 4 * pi / 3 * 1e33 * 4.5, tolerance(1e-12));
  spherical["dr"].values[1] = 1;
  AFFRAY_CHECK_REFUSED(load_hdf5(spherical), "dr", "must end at 3.14159");
}

BOOST_AUTO_TEST_CASE(an_hdf5_model_may_be_compressed) {
  const TempFolder folder;
  boost::iostreams::filtering_ostream archive;
  archive.push(boost::iostreams::gzip_compressor(1));
  archive.push(boost::iostreams::file_sink((folder / "model.h5.gz").string(), std::ios::binary));
  archive << read_file(reference_path("lopsided.h5"));
  archive.reset();
  BOOST_TEST(*load(folder / "model.h5.gz")->info().mass == *load(reference_path("lopsided.h5"))->info().mass);
}

BOOST_AUTO_TEST_CASE(text_models_come_back_the_same_way_round) {
  std::string artis = "8\n1\n1e9\n";
  std::string reversed = artis;
  std::string abundances;
  std::string cartesian = "# cartesian\n# 2 2 2 8 1\n# xl xr yl yr zl zr mass si\n";
  std::string spherical = "# spherical\n# 1 2 4 8 1\n# xl xr yl yr zl zr mass si\n";
  std::string cylindrical = with(spherical, "spherical", "any title");
  for (int row = 0; row < 8; ++row) {
    const Vec3 low = 1e9 * Vec3{(row & 1) - 1.0, (row >> 1 & 1) - 1.0, (row >> 2) - 1.0};
    const Vec3 corner = cgs::day * low;
    artis += fmt::format("{} {} {} {} {}e-10 0 0 0 0 0\n", row + 1, corner.x, corner.y, corner.z, row + 1);
    reversed += fmt::format("{} {} {} {} {}e-10\n0 0 0 0 0 0 0\n", row + 1, corner.z, corner.y, corner.x, row + 1);
    abundances += abundance_row(row + 1, 0.1 * (row + 1), 0);
    cartesian += fmt::format("{} {} {} {} {} {} {}e32 0.{}\n", low.x, low.x + 1e9, low.y, low.y + 1e9, low.z,
                             low.z + 1e9, row + 1, row + 1);
    const int north = row % 2;
    const int quadrant = row / 2;
    const std::string rest = fmt::format("{0} {1} {2}e32 0.{2}\n", quadrant * pi / 2, (quadrant + 1) * pi / 2,
                                         std::array{4, 3, 1, 2}[quadrant] + 4 * north);
    spherical += fmt::format("0 1e9 {} {} {}", north - 1, north, rest);
    cylindrical += fmt::format("0 1e9 {}e9 {}e9 {}", north - 1, north, rest);
  }
  check_octants(*load_text(artis, "", abundances));
  check_octants(*load_text(reversed, "", abundances));
  for (const std::string& supernu : {cartesian, spherical, cylindrical}) {
    check_octants(*load_text(supernu, "epoch: 10 d"));
  }
}

BOOST_AUTO_TEST_CASE(cylindrical_models_have_their_radius_fastest_in_artis_only) {
  const auto artis = load_text(
      "2 2\n1\n1e9\n1 2.16e13 -4.32e13 1e-10 0 0 0 0 0\n2 6.48e13 -4.32e13 2e-10 0 0 0 0 0\n"
      "3 2.16e13 4.32e13 3e-10 0 0 0 0 0\n4 6.48e13 4.32e13 4e-10 0 0 0 0 0\n");
  const Dataset flow{{2, 2}, {1e9, 1e9, 1e9, 1e9}};
  const auto sedona = load_hdf5({{"time", {{1}, {86400}}},
                                 {"dr", {{2}, {4.32e13, 8.64e13}}},
                                 {"vx", flow},
                                 {"vz", flow},
                                 {"rho", {{2, 2}, {1e-10, 3e-10, 2e-10, 4e-10}}},
                                 {"Z", {{1}, {14}}},
                                 {"A", {{1}, {28}}},
                                 {"comp", {{2, 2, 1}, {1, 1, 1, 1}}}});
  for (const Model* model : {artis.get(), sedona.get()}) {
    BOOST_TEST(Sample(*model, {0, -7000, -100}).density == 2e-10);
    BOOST_TEST(Sample(*model, {3000, 3000, 9000}).density == 3e-10);
    BOOST_TEST(*model->info().mass == pi * std::pow(8.64e13, 3) * 5.5e-10, tolerance(1e-12));
  }
}

BOOST_AUTO_TEST_CASE(a_model_expands_cools_and_decays_to_the_epoch) {
  const auto model = load_text(two_shells::table, "epoch: 7.075 d");
  const Sample gas(*model, {1000, 0, 0});
  BOOST_TEST(gas.density / 1e-9 == std::pow(7.075, -3), tolerance(1e-12));
  BOOST_TEST(gas.temperature == 9000 / 7.075, tolerance(1e-12));
  BOOST_TEST(gas.fraction("Ni56") == 0.25, tolerance(1e-6));
  BOOST_TEST(gas.fraction("Co56") == 0.5 * nickel56_chain.after(6.075 * cgs::day).parent_as_daughter, tolerance(1e-6));
  BOOST_TEST(gas.fraction("Co56") + gas.fraction("Fe") == 0.25, tolerance(1e-6));
  BOOST_TEST(*model->info().mass == 1.7 * inner_mass, tolerance(1e-12));
  BOOST_TEST(*model->info().initial_nickel56_mass == 0.5 * inner_mass, tolerance(1e-6));
  BOOST_TEST(*model->info().nickel56_mass == 0.25 * inner_mass, tolerance(1e-6));

  const std::string later = fmt::format("time: 7.075 d\nvelocity [km/s],density,Ni56,Co56,Fe\n5000,1e-12,0.25,{},{}\n",
                                        gas.fraction("Co56"), gas.fraction("Fe"));
  BOOST_TEST(Sample(*load_text(later, "epoch: 1 d"), {}).fraction("Ni56") == 0.5, tolerance(1e-6));
  AFFRAY_CHECK_REFUSED(load_text(later, "epoch: 0.5 d"), "epoch", "Ni56", "too little Co56");
}

BOOST_AUTO_TEST_CASE(the_iron_and_chromium_chains_decay_too) {
  const std::string text = "time: 1 d\nvelocity [km/s],density,Fe52,Cr48\n5000,1e-9,0.25,0.75\n";
  const Sample gas(*load_text(text, "epoch: 16.9735 d"), {});
  BOOST_TEST(gas.fraction("Cr") == 0.25, tolerance(1e-6));
  BOOST_TEST(gas.fraction("V48") == 0.375 / (1 - 0.89833 / 15.9735), tolerance(1e-4));
  BOOST_TEST(gas.fraction("V48") + gas.fraction("Ti") == 0.75, tolerance(1e-4));
}

BOOST_AUTO_TEST_CASE(the_cobalt_of_a_standart_toy_model_is_radioactive) {
  const Sample gas(*load_text(with(two_shells::standart, "0.5 0.5 0 0.5", "0 0 1 0"), "epoch: 78.236 d"), {});
  BOOST_TEST(gas.fraction("Co56") == 0.5, tolerance(1e-6));
  BOOST_TEST(gas.fraction("Fe") == 0.5, tolerance(1e-6));
}

BOOST_AUTO_TEST_CASE(a_composition_may_have_its_own_time) {
  const auto model = load_text(with(two_shells::csvy, "86400 s", "0. d"), "epoch: 12.15 d");
  BOOST_TEST(Sample(*model, {}).fraction("Ni56") == 0.125, tolerance(1e-6));
}

BOOST_AUTO_TEST_CASE(fractions_are_rescaled_only_on_request) {
  const std::string text = with(two_shells::table, "0.5,0.5", "0.125,0.375");
  BOOST_TEST(Sample(*load_text(text), {}).fraction("Ni56") == 0.375);
  BOOST_TEST(Sample(*load_text(text, "normalise: true"), {}).fraction("Ni56") == 0.75);
  const std::string negative = "time: 1 d\nvelocity [km/s],density,Mn,Mn51,Si\n5000,1e-9,-0.25,0.5,0.75\n";
  BOOST_TEST(Sample(*load_text(negative), {}).fraction("Mn") == 0.25);
}

BOOST_AUTO_TEST_CASE(velocity_cuts_make_a_core_and_a_surface) {
  const auto shells = load_text(two_shells::table, "v_inner: 2500 km/s, v_outer: 7500 km/s");
  BOOST_TEST(shells->info().core_radius == 2.16e13, tolerance(1e-12));
  BOOST_TEST(*shells->info().mass == (0.875 + 0.2375) * inner_mass, tolerance(1e-12));

  const std::string hollow = with(two_shells::csvy, "0, 7", "4e8, 7");
  BOOST_TEST(load_text(hollow)->info().core_radius == 0);
  BOOST_TEST(load_text(hollow, "v_inner: model")->info().core_radius == 4e8 * cgs::day, tolerance(1e-12));

  const auto cube =
      load_hdf5({{"time", {{}, {100}}}, {"v_max", {{}, {1e9}}}, {"density", {{3, 3, 3}, std::vector<double>(27, 1)}}},
                "v_inner: 4000 km/s, v_outer: 9000 km/s");
  const double mass = 4 * pi / 3 * (729 - 64) * 1e30;
  BOOST_TEST(*cube->info().mass == mass, tolerance(6e-4));
  for (const Model* model : {shells.get(), cube.get()}) {
    for (const Grid& grid : {cubic_grid(model->info(), 8), spherical_grid(model->info(), 6, 3, 4)}) {
      BOOST_TEST(grid_masses(map_onto_grid(*model, grid)).total == (model == cube.get() ? mass : *model->info().mass),
                 tolerance(1e-6));
    }
  }
}

}  // namespace
}  // namespace affray::test

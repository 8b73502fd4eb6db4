#include "model_file/files.hpp"

namespace affray::test {
namespace {

const std::string names_and_rows = two_shells::table.substr(two_shells::table.find("velocity"));

BOOST_AUTO_TEST_CASE(comments_in_a_table_are_not_data) {
  for (const char* top :
       {"time: 1 d\n# time: 2 d", "# time: 2 d\ntime: 1 d", "# W7 velocity and density profile\ntime: 1 d",
        "W7 velocity and density profile\ntime: 1 d", "time: 1 d\n# The velocity is outer, the density is mean",
        "time: 1 d  # since explosion", "time: 1 d\n# Time: 14:32:05", "Time: 14:32:05\n# time [h] = 24",
        "time: 1 d\n# velocity [cm/s],density [kg/m3],temperature [kK],O,Ni56", "1.4 Msun model\ntime: 1 d",
        "W7 1984 2\ntime: 1 d\n1,2,3,4,5", "# time 3 of the list\n# time: 1 d"}) {
    BOOST_TEST_CONTEXT(top) { check_two_shells(*load_text(top + ("\n" + names_and_rows)), "table"); }
  }
  for (const char* comment : {"#IMPORTANT! look here", "\"# one, two\",,,,", "# 7000,1,1,0,1", ",,# a remark,,"}) {
    check_two_shells(*load_text(with(two_shells::table, "10000", comment + std::string("\n10000"))), "table");
  }
  AFFRAY_CHECK_REFUSED(load_text("time: 86,400 s\n" + names_and_rows), ":1", "86,400", "thousands");
  AFFRAY_CHECK_REFUSED(load_text("time: 86 400 s\n" + names_and_rows), ":1", "86 400");
  AFFRAY_CHECK_REFUSED(load_text("time: 2 d\n" + two_shells::table), ":2", "contradicts");
  AFFRAY_CHECK_REFUSED(load_text("# time: 1\n" + names_and_rows), ":1", "needs a unit");
}

BOOST_AUTO_TEST_CASE(a_table_may_run_inwards_and_give_its_units_in_many_ways) {
  for (const char* text : {
           "velocity [km/s],density,T,Si,Ni-56\n10000,1e-10,6000,1,0\n5000,1e-9,9000,0.5,0.5\n",
           "v_in[c] v_out[km/s] rho Si X(Ni56)\n0.016678205 10000 1e-10 1 0\n0 5000 1e-9 0.5 0.5\n",
           "v_mid_kms,rho,X(Si),^{56}Ni\n7500,1e-10,1,0\n2500,1e-9,0.5,0.5\n",
           "v,density,temperature,Si,Ni 56\ncm/s,kg/m3,kK,,%\n5e8,1e-6,9,0.5,50\n1e9,1e-7,6,1,0\n",
           "velocity density Si Ni_56\n[km s^-1] [g cm^-3] 1 1\n5000 1e-9 0.5 0.5\n10000 1e-10 1 0\n",
           "n,Velocity [km s$^{-1}$],ρ [cgs],XSi,⁵⁶Ni\n1,5000,1e-9,0.5,0.5\n2,10000,1e-10,1,0\n",
           "v_kms,rho,Si mass fraction,Ni(56)\n5000,1e-9,0.5,0.5\n10000,1e-10,1,0\n",
           "\tv\trho\tX[Si]\tNi–56\n\tkm/s\tkg/m3\t\t\n0\t5000\t1e-6\t0.5\t0.5\n1\t10000\t1e-7\t1\t\n",
           "# v [1000 km/s] log rho Si 56-Ni\n5 -9 0.5 0.5\n10 -10 1 0\n",
           "outer velocity (km/s)   mass density   Si   Ni56\n5000 1e-9 0.5 0.5\n10000 1e-10 1 0\n",
       }) {
    BOOST_TEST_CONTEXT(text) { check_two_shells(*load_text("time: 1 d\n" + std::string(text)), "table"); }
  }
  AFFRAY_CHECK_REFUSED(load_text("time: 1 d\nv[km/s] rho\n9 1\n7 1\n8 1\n"), ":4", "no width");
  AFFRAY_CHECK_REFUSED(load_text("time: 1 d\nv[km/s] rho\n0 1\n7 1\n"), ":3", "outer edge", "v_mid");
  AFFRAY_CHECK_REFUSED(load_text(with(two_shells::table, "5000,", "5,000,")), ":3", "6 fields", "commas");
}

BOOST_AUTO_TEST_CASE(a_foreign_format_is_named) {
  const std::string stella =
      "days post max Lbol   20.0\nzones   2\n\n  mass of cell (g)   cell center v (cm/s)   avg density   avg "
      "temperature   radiation temperature\n1 1e33 2e8 1e-12 9000 9000\n2 1e33 4e8 1e-13 6000 6000\n";
  AFFRAY_CHECK_REFUSED(load_text(stella), "STELLA", "not a model format that Affray reads");
  AFFRAY_CHECK_REFUSED(load_text("time: 20 d\n" + stella), "STELLA");
  AFFRAY_CHECK_REFUSED(load_text("1 2 3\nmodel_number num_zones star_age\n9 2 1e7\n\n1 2 3\nzone velocity logRho\n"
                                 "1 1e9 -9\n"),
                       "MESA");
  AFFRAY_CHECK_REFUSED(load_text("tardis_config_version: v1.0\n"), "TARDIS configuration");
  AFFRAY_CHECK_REFUSED(load_text("PK\x03\x04 and so on"), "spreadsheet", "CSV");
  check_two_shells(*load_text("days post max Lbol 20\n" + two_shells::table), "table");
}

}  // namespace
}  // namespace affray::test

#include "heating/heated_gas.hpp"

namespace affray::test {
namespace {

struct Tabulated {
  /// In erg/s.
  double power(const std::string& table, double days, const std::string& keys = "") {
    gas.model.time = days * cgs::day;
    const std::string path = folder.write("power.txt", table).string();
    return integral(gas, deposit("{plugin: heating_table, path: '" + path + "'" + keys + "}", gas));
  }

  TempFolder folder;
  Gas gas = ball_gas();
};

BOOST_FIXTURE_TEST_CASE(a_table_is_joined_by_power_laws_and_ends_with_its_last_row, Tabulated,
                        *boost::unit_test::tolerance(1e-10)) {
  const std::string table = "time [d], power [erg/s]\n1, 1e44\n100, 1e40\n200, 0\n300, 1e40\n";
  BOOST_TEST(power(table, 0.01) == 1e44);
  BOOST_TEST(power(table, 10) == 1e42);
  BOOST_TEST(power(table, 175) == 2.5e39);
  BOOST_TEST(power(table, 300) == 1e40);
  BOOST_TEST(power(table, 301) == 0);
  BOOST_TEST(power("t [d], L [erg/s]\n0, 4e40\n2, 2e40\n", 1) == 3e40);
}

BOOST_FIXTURE_TEST_CASE(a_table_may_spell_its_units_in_many_ways, Tabulated, *boost::unit_test::tolerance(1e-10)) {
  for (const char* table :
       {"L (W);t (h)\r\n1,0e37;24\r\n1,0e33;2400\r\n", "# time_days L_erg/s\n100 1e40\n1 1e44\n",
        "t L\nd erg/s\n1 1e44\n100 1e40\n", "t/s,v [km/s],log10(L) [erg s^-1]\n86400,5,44\n8640000,5,40\n",
        "time [d] power [1e42 erg/s]\n1 100\n100 0.01\n"}) {
    BOOST_TEST_INFO_SCOPE(table);
    BOOST_TEST(power(table, 10) == 1e42);
  }
  for (const std::string unit : {"erg/s/g", "erg/g/s", "erg s^-1 g^-1", "erg/(g*s)", "erg/(s g)", "1e-4 W/kg"}) {
    BOOST_TEST_INFO_SCOPE(unit);
    BOOST_TEST(power("t [d], q [" + unit + "]\n1, 1e10\n100, 1e6\n", 10, ", mass_fraction: 0.5") ==
               0.5e8 * ball_density * ball_volume);
  }
  BOOST_TEST(power("t [d], a [erg/s], b [erg/s]\n1, 1, 2\n2, 1, 2\n", 1.5, ", column: b") == 2);
}

BOOST_FIXTURE_TEST_CASE(a_bad_table_is_refused_by_line, Tabulated) {
  const std::string head = "t [d], L [erg/s]\n";
  AFFRAY_CHECK_REFUSED(power("1 1e44\n2 1e43\n", 1), "power.txt", "no column has a unit of time");
  AFFRAY_CHECK_REFUSED(power("t [d], L\n1, 1e44\n2, 1e43\n", 1), "power.txt:1", "no column has a unit of power");
  AFFRAY_CHECK_REFUSED(power("t [d], a [W], b [W]\n1, 1, 2\n", 1), "'a' and 'b'", "'column'");
  AFFRAY_CHECK_REFUSED(power(head + "1, 1\n2, 1\n", 1, ", column: b"), "the name 'b'");
  AFFRAY_CHECK_REFUSED(power(head + "1, 1\n", 1), "two rows");
  AFFRAY_CHECK_REFUSED(power(head + "1, 1\n3, 1\n2, 1\n", 1), "power.txt:4", "out of order");
  AFFRAY_CHECK_REFUSED(power(head + "1, 1\n2, -1\n", 1), "power.txt:3", "negative");
  AFFRAY_CHECK_REFUSED(power(head + "-5, 1\n2, 1\n", 1), "power.txt:2", "from the explosion");
  AFFRAY_CHECK_REFUSED(power(head + "1, 1\n2, nan\n", 1), "power.txt:3");
}

}  // namespace
}  // namespace affray::test

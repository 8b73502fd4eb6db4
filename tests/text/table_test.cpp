#include "affray/physics.hpp"
#include "affray/text_input.hpp"
#include "support/support.hpp"
#include "temperature_table.hpp"
#include "text/captured_log.hpp"

namespace affray::test {
namespace {

using boost::test_tools::tolerance;

thermal::TemperatureTable temperatures(const std::string& text) {
  const TempFolder folder;
  return thermal::TemperatureTable(folder.write("T.txt", text));
}

ColumnLabel first_label(const std::string& heading) {
  const TempFolder folder;
  TableReader table(folder.write("t.csv", heading + ",other\n1,2\n"));
  return table.read_header([](std::span<const ColumnLabel> labels) { return labels.size(); }).columns.at(0);
}

BOOST_AUTO_TEST_CASE(a_heading_gives_a_name_a_unit_and_a_logarithm) {
  const std::vector<std::tuple<std::string, std::string, std::string, double>> headings{
      {"v [km/s]", "v", "km/s", 0},
      {"\"Velocity (km s^-1)\"", "Velocity", "km s^-1", 0},
      {"v/(km/s)", "v", "km/s", 0},
      {"v_out_kms", "v_out", "kms", 0},
      {"v/c", "v", "c", 0},
      {"T_K", "T", "K", 0},
      {"X_K", "X_K", "", 0},
      {"X(Ni56) [%]", "X(Ni56)", "%", 0},
      {"log10(T/kK)", "T", "kK", 10},
      {"log(rho) (kg/m3)", "rho", "kg/m3", 10},
      {"logrho", "rho", "", 10},
      {"T [log K]", "T", "K", 10},
      {"ln T", "T", "", std::exp(1.0)},
      {"La", "La", "", 0}};
  for (const auto& [heading, name, unit, base] : headings) {
    const ColumnLabel label = first_label(heading);
    BOOST_TEST((label.name == name && label.unit == unit && label.log_base == base),
               heading << " gives " << label.name << ", " << label.unit << ", " << label.log_base);
  }
}

BOOST_AUTO_TEST_CASE(a_unit_may_be_abbreviated_or_scaled) {
  for (const char* unit : {"1000 km/s", "10^3 km s^{-1}", "1e8 cm / s", "10**6 m s⁻¹", "1e3kms"}) {
    BOOST_TEST(parse_unit(unit, Dimension::velocity).value_or(0) == 1e8, tolerance(1e-12));
  }
  BOOST_TEST(parse_unit("%", Dimension::none).value_or(0) == 0.01);
  for (const char* unit : {"", "K", "0 km/s", "-1 km/s", "km", "1e308 km/s", "1 2 km/s"}) {
    BOOST_TEST(!parse_unit(unit, Dimension::velocity), unit);
  }
}

BOOST_AUTO_TEST_CASE(temperature_tables_as_people_write_them_give_the_clean_result) {
  const char* ecsv =
      "# %ECSV 1.0\n# ---\n# datatype:\n# - {name: speed, unit: m / s, datatype: float64}\n# - name: T\n"
      "#   unit: kK\n# schema: astropy-2.0\nspeed T\n1e6 10\n3e6 1\n";
  for (const char* text : {
           "1000 10000\n3000\t1000\n",
           "1000,10000\n3000,1000\n",
           "v[km/s] T[kK]\n1000 10\n3000 1\n",
           "v [km/s]   log T\n1000 4\n3000 3\n",
           "T[K] v[km/s]\n1000 3000\n10000 1000\n",
           "temperature,velocity\n10000,1000\n1000,3000\n",
           "v Trad T\n1000 1 10000\n3000 1 1000\n",
           "My model\nv T\n1000 10000\n3000 1000\n",
           "Velocity and temperature of W7\n1000 10000\n3000 1000\n",
           "# my temperature\n1000 10000 # hot\n# 2000 1\n3000 1000\n",
           "# cm/s kK\n1e8 10\n3e8 1\n",
           "# toy06 at 20.1 d: temperature [kK], velocity [km/s]\n10 1000\n1 3000\n",
           "zone v log10(T)\n- [m/s] [kK]\n---- - -\n1 1e6 1\n2 3e6 0\n",
           "# v T\n# cm/s kK\n1e8 10\n3e8 1\n",
           "# v [cm/s] T [kK]\nv [km/s] T [K]\n1000 10000\n3000 1000\n",
           "sep=;\r\n\"v (1000 km/s)\";\"T (10^4 K)\";\r\n1,0;1;\r\n;;\r\n3;0,1;\r\n",
           "v [1000 km/s],T [kK]\n\"1,0\",10\n3,\"1,000\"\n",
           "\tv\tT\n\t\tkK\n0\t1000\t10\n1\t3000\t1\n",
           "\tmid velocity\tT (°K)\n1000\t10000\n3000\t1000\n",
           "t v_cgs T/1000K\n20 1e8 10\n20 3e8 1\n",
           "t[d] v lgT\n20 1000 4\n20 3000 3\n",
           "v_inner v_outer T\n0 2000 10000\n2000 4000 1000\n",
           "mid velocity\t\tgas temperature [kK]\n1000\t\t10\n3000 1\n",
           ecsv,
       }) {
    BOOST_TEST_CONTEXT(text) {
      const std::string log = captured_log([&] {
        const thermal::TemperatureTable table = temperatures(text);
        BOOST_TEST(table.slowest() == 1e8, tolerance(1e-12));
        BOOST_TEST(table.fastest() == 3e8, tolerance(1e-12));
        BOOST_TEST(table.at(1.5e8) == 7750, tolerance(1e-12));
      });
      BOOST_TEST(log == "");
    }
  }
}

BOOST_AUTO_TEST_CASE(a_doubtful_temperature_table_is_refused_or_gets_a_warning) {
  AFFRAY_CHECK_REFUSED(temperatures("v T[eV]\n1000 1\n"), "T.txt:1", "'eV'");
  AFFRAY_CHECK_REFUSED(temperatures("tau T\n1 9000\n"), "T.txt:1", "needs a velocity", "'tau'");
  AFFRAY_CHECK_REFUSED(temperatures("v T T\n1 9000 8000\n"), "T.txt:1", "two columns");
  AFFRAY_CHECK_REFUSED(temperatures("v T[kK]\nkm/s K\n1 9\n"), "T.txt:2", "contradicts");
  AFFRAY_CHECK_REFUSED(temperatures("v T[kK] W\n1 9\n"), "T.txt:2", "3 fields");
  AFFRAY_CHECK_REFUSED(temperatures("v logT\n1 9000\n"), "T.txt:2", "logarithm");
  AFFRAY_CHECK_REFUSED(temperatures("1 9000 3\n"), "T.txt:1", "two columns");
  // A faulty first row is no title.
  for (const char* row : {"1O00 9000", "n/a 9000", "1000 hot", "#N/A 9000", "#WERT! 9000"}) {
    AFFRAY_CHECK_REFUSED(temperatures(row + std::string("\n2000 8000\n")), "T.txt:1", "finite number");
    AFFRAY_CHECK_REFUSED(temperatures("v T\n" + std::string(row) + "\n2000 8000\n"), "T.txt:2", "finite number");
  }
  AFFRAY_CHECK_REFUSED(temperatures("v;T\n1.500;9000\n3000;8000,5\n"), "T.txt:3", "'1.500'", "thousands");
  AFFRAY_CHECK_REFUSED(temperatures("v;T\n1500.5;9,000\n"), "T.txt:2", "'9,000'", "thousands");
  for (const char* row : {"0,\"9,000\"", "0,\"9,000.5\"", "0;9.000,5", "0;9\u00a0000", "0;9'000"}) {
    AFFRAY_CHECK_REFUSED(temperatures("v,T\n" + std::string(row)), "T.txt:2", "between thousands");
  }
  BOOST_TEST(contains(captured_log([] { temperatures("0 12\n9000 9\n"); }), {"warning", "12 K", "kK"}));
  BOOST_TEST(contains(captured_log([] { temperatures("x T\n0 9000\n"); }), {"warning", "'x'", "velocity"}));
}

BOOST_AUTO_TEST_CASE(a_tables_radiation_temperature_is_diluted) {
  BOOST_TEST(temperatures("v t_rad w\n0 9000 0.0625\n").at(0) == 4500, tolerance(1e-12));
  BOOST_TEST(temperatures("v t_rad w t_electron\n0 9000 0.0625 8100\n").at(0) == 8100);
  AFFRAY_CHECK_REFUSED(temperatures("v t_rad w\n0 9000 -1\n"), "T.txt:2", "dilution factor");
}

BOOST_AUTO_TEST_CASE(a_header_has_a_limit) {
  std::string titles;
  for (int line = 0; line < 3000; ++line) {
    titles += "a title\n";
  }
  AFFRAY_CHECK_REFUSED(temperatures(titles + "0 9000\n"), "T.txt:2001", "no row of numbers");
  AFFRAY_CHECK_REFUSED(temperatures(std::string(1 << 20, 'x') + "\n0 9000\n"), "T.txt:1", "no row of numbers");
}

}  // namespace
}  // namespace affray::test

// Seeded, so that a failure repeats.
#include <fmt/core.h>

#include <random>

#include "affray/text_input.hpp"
#include "fuzz/parsers.hpp"
#include "log/console.hpp"
#include "model_file/files.hpp"
#include "temperature_table.hpp"

namespace affray::test {
namespace {

/// A byte, a word or a line is changed, dropped or repeated.
std::string mutated(std::string text, std::mt19937& random) {
  static const std::vector<std::string> words{"0",    "-1",   "1e308", "1e-320", "nan",  "inf", "1e12", "4294967297",
                                              "1e39", "",     "2",     "1e-30",  "{",    "]",   "#",    ",",
                                              "\"",   "\xff", "*grey", "null",   "Ni56", "3e10"};
  const std::size_t at = random() % (text.size() + 1);
  const char* bounds = random() % 3 == 0 ? "\n" : " \n,:[]{}";
  const std::size_t start = at == 0 ? 0 : text.find_last_of(bounds, at - 1) + 1;
  const std::size_t length = std::min(text.find_first_of(bounds, at), text.size()) - start;
  switch (random() % 8) {
    case 0:
      return text.replace(at, 1, 1, static_cast<char>(random()));
    case 1:
      return text.erase(start, length + 1);
    case 2:
      return text.insert(start, text.substr(start, length + 1));
    default:
      return text.replace(start, length, words[random() % words.size()]);
  }
}

BOOST_AUTO_TEST_CASE(a_damaged_file_is_refused_or_read_as_something_physical) {
  log_errors_only();
  for (const Parser& parser : parsers()) {
    const TempFolder folder;
    std::mt19937 random(1);
    int refused = 0;
    for (const std::string& seed : parser.seeds) {
      BOOST_TEST_CONTEXT(seed) { BOOST_CHECK_NO_THROW(parser.read(folder.path(), seed)); }
    }
    for (std::size_t trial = 0; trial < 300; ++trial) {
      std::string input = mutated(parser.seeds[trial % parser.seeds.size()], random);
      input = trial % 3 == 0 ? mutated(input, random) : input;
      try {
        parser.read(folder.path(), input);
      } catch (const InputError&) {
        ++refused;
      } catch (const std::exception& error) {
        BOOST_ERROR(parser.name << ": " << error.what() << " for\n" << input);
      }
    }
    BOOST_TEST(refused > 0, parser.name << " refuses nothing");
  }
}

BOOST_AUTO_TEST_CASE(a_printed_number_reads_back_exactly) {
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 5000; ++trial) {
    const double value =
        std::ldexp(std::uniform_real_distribution(-1.0, 1.0)(random), static_cast<int>(random() % 1800) - 900);
    const std::string text = fmt::format("{:+.17e}", value);
    BOOST_TEST((parse_number(text) == value && parse_number(with(text, "e", "D")) == value), text);
  }
}

BOOST_AUTO_TEST_CASE(a_table_reads_back_however_it_is_laid_out) {
  log_errors_only();
  std::mt19937 random(4);
  const auto any_of = [&](const std::vector<std::string>& choices) { return choices[random() % choices.size()]; };
  const TempFolder folder;
  for (int trial = 0; trial < 500; ++trial) {
    const std::string separator = any_of({",", ", ", ";", "\t", " ", "    "});
    const std::string quote = any_of({"", "\""});
    const std::string ending = any_of({"\n", "\r\n", "\n\n", " # a remark\n", "\n# v, T\n"});
    const bool swapped = random() % 2 == 0;
    const auto line = [&](const std::string& speed, const std::string& heat) {
      return fmt::format("{0}{1}{0}{2}{0}{3}{0}{4}", quote, swapped ? heat : speed, separator, swapped ? speed : heat,
                         ending);
    };
    const auto number = [&](double value) {
      const std::string text = fmt::format("{:.17e}", value);
      return separator == ";" && trial % 2 == 0 ? with(text, ".", ",") : text;
    };
    std::string text = any_of({"", "\xef\xbb\xbf", "Model 7 of 2024\n\n", "# velocity and temperature\n"});
    text += random() % 2 == 0 ? line("v [m/s]", "T (kK)") : line("velocity", "temperature") + line("m/s", "kK");
    std::vector<std::pair<double, double>> rows(1 + random() % 5);
    const double step = random() % 2 == 0 ? 1e7 : -1e7;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      rows[i] = {1e9 + step * i, 1000 + random() % 20000};
      text += line(number(rows[i].first / 100), number(rows[i].second / 1000));
    }
    BOOST_TEST_CONTEXT(text) {
      const thermal::TemperatureTable table(folder.write("T.txt", text));
      for (const auto& [velocity, temperature] : rows) {
        BOOST_TEST(table.at(velocity) == temperature, tolerance(1e-9));
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(random_shells_keep_their_mass_through_every_format_and_grid) {
  log_errors_only();
  std::mt19937 random(3);
  std::uniform_real_distribution<double> share(0.01, 1);
  for (int trial = 0; trial < 20; ++trial) {
    const int shells = 1 + static_cast<int>(random() % 12);
    std::vector<std::string> texts{
        fmt::format("{}\n1.0\n", shells), "time: 1 d\nvelocity [km/s],density,Ni56,Si\n",
        fmt::format("1D_sphere SNR\n{} 0 86400 2\n14.28 28.56\n", shells),
        two_shells::csvy.substr(0, two_shells::csvy.find("velocity,density")) + "velocity,density,Ni56,Si\n0,1,0,1\n"};
    double speed = 0;
    double mass = 0;
    double nickel = 0;
    for (int shell = 1; shell <= shells; ++shell) {
      const double inner = std::exchange(speed, speed + 3e8 * share(random));
      const double density = std::pow(1e-20, 0.3 + share(random) / 2);
      const double fraction = share(random);
      const double added = density * 4 * pi / 3 * (std::pow(speed * cgs::day, 3) - std::pow(inner * cgs::day, 3));
      mass += added;
      nickel += fraction * added;
      texts[0] += fmt::format("{} {} {} {} {} 0 0 0\n", shell, speed / 1e5, std::log10(density), fraction, fraction);
      texts[1] += fmt::format("{},{},{},{}\n", speed / 1e5, density, fraction, 1 - fraction);
      texts[2] += fmt::format("{} {} 9000 {} {}\n", speed, density, 1 - fraction, fraction);
      texts[3] += fmt::format("{},{},{},{}\n", speed, density, fraction, 1 - fraction);
    }
    for (const std::string& text : texts) {
      const auto model = load_text(text, "composition_time: 1 d");
      for (const Grid& grid :
           {cubic_grid(model->info(), 2 + random() % 12), spherical_grid(model->info(), 2 + random() % 20, 2, 3)}) {
        const GridMasses masses = grid_masses(map_onto_grid(*model, grid));
        BOOST_TEST_CONTEXT(text) {
          BOOST_TEST(masses.total == mass, tolerance(1e-5));
          BOOST_TEST(masses.nickel56 == nickel, tolerance(1e-5));
        }
      }
    }
  }
}

}  // namespace
}  // namespace affray::test

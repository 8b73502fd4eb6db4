#include <H5Cpp.h>
#include <fmt/core.h>

#include <algorithm>

#include "data/builtin.hpp"
#include "data/cache.hpp"
#include "data/readers.hpp"
#include "model_file/samples.hpp"
#include "sample.hpp"

namespace affray::lte {
namespace {

struct ListedLevel {
  double energy;
  int id;
  int weight;
};

/// A small folder in SuperNu's layout.
class SupernuFolder {
 public:
  /// An ion without line `rows` is in data.ion alone.
  void add(int code, const std::string& name, double limit, const std::vector<ListedLevel>& levels,
           const std::vector<std::string>& rows) {
    const std::string header =
        fmt::format(" cutoff: -3,  ionization potential (Ky): {:.3f}\n a remark\n {} {}  counts\n", limit,
                    levels.size(), rows.size());
    std::string atom = " a title\n" + header;
    ions_ += fmt::format("{:04}\n{}", code, header);
    for (const ListedLevel& level : levels) {
      atom += fmt::format("{:11.3f}3d6 (5D)4s 12{:5}{:5}\n", level.energy, level.id, level.weight);
      ions_ += fmt::format("{:12.3f}  3d6 (5D)4s 1{:5}{:5}     F\n", level.energy, level.id, level.weight);
    }
    for (const std::string& row : rows) {
      atom += row + "\n";
    }
    folder_.write("data.ion", ions_);
    folder_.write(rows.empty() ? "Atoms/other" : "Atoms/data.atom." + name, atom);
  }

  void edit(const std::string& file, const std::string& from, const std::string& to) {
    std::string text = test::read_file(folder_ / file);
    folder_.write(file, text.replace(text.find(from), from.size(), to));
  }

  Element load(int atomic_number) const { return load_elements(folder_.path(), std::vector{atomic_number}).front(); }

 private:
  test::TempFolder folder_;
  std::string ions_;
};

void add_iron(SupernuFolder& folder) {
  folder.add(2600, "fe1", 63737, {{0, 20007, 9}, {-25000, 3, 11}, {45000, 10001, 7}},
             {"    320007 -1.000 -4000.", "10001    3-10.000  4998."});
}

/// The summed gf of the lines within `reach` Å of a wavelength.
double gf_near(const Ion& ion, double angstroms, double reach) {
  double gf = 0;
  for (const Line& line : ion.lines) {
    gf += std::abs(line.wavelength / cgs::angstrom - angstroms) < reach ? std::pow(10.0, line.log_gf) : 0;
  }
  return gf;
}

/// The summed gf of the close neighbours of `line` that rise from the same term.
double multiplet_gf(Ion ion, const Line& line) {
  std::erase_if(ion.lines, [&](const Line& other) { return std::abs(other.lower_energy - line.lower_energy) > 150; });
  const double angstroms = line.wavelength / cgs::angstrom;
  return gf_near(ion, angstroms, 2.2e-3 * angstroms);
}

std::vector<Element> hydrogen_to_zinc(const std::optional<std::filesystem::path>& path) {
  std::vector<int> atomic_numbers;
  for (int z = 1; z <= 30; ++z) {
    atomic_numbers.push_back(z);
  }
  return load_elements(path, atomic_numbers);
}

std::string gfall_row(double nanometres, double log_gf, double code, Level first, Level second,
                      double log_hyperfine = 0, double log_isotope = 0) {
  return fmt::format(
      "{:11.4f}{:7.3f}{:6.2f}{:12.3f}{:5.1f} a label   {:12.3f}{:5.1f} a label   "
      "  8.00 -5.00 -7.00REF  0 0  0{:6.3f}  0{:6.3f}\n",
      nanometres, log_gf, code, first.energy, (first.weight - 1) / 2, second.energy, (second.weight - 1) / 2,
      log_hyperfine, log_isotope);
}

using Datasets = std::map<std::string, std::vector<double>>;

/// Two shells of hydrogen and Lyman α in Sedona's layout, but for the `changes`. An empty change is left out.
std::filesystem::path write_sedona(const test::TempFolder& folder, Datasets changes = {}) {
  changes.merge(Datasets{{"ion_chi", {13.598, 1e8}},
                         {"level_E", {0, 10.1988, 0}},
                         {"level_g", {2, 8, 0}},
                         {"level_i", {0, 0, 1}},
                         {"line_l", {0}},
                         {"line_u", {1}},
                         {"line_A", {4.699e8}}});
  const H5::Group group = H5::H5File((folder / "atoms.h5").string(), H5F_ACC_TRUNC).createGroup("1");
  for (const auto& [name, values] : changes) {
    if (const hsize_t size = values.size(); size > 0) {
      const H5::PredType& type = H5::PredType::NATIVE_DOUBLE;
      group.createDataSet(name, type, H5::DataSpace(1, &size)).write(values.data(), type);
    }
  }
  return folder / "atoms.h5";
}

Element load_one(const std::filesystem::path& path, int atomic_number) {
  return load_elements(path, std::vector{atomic_number}).front();
}

}  // namespace

BOOST_AUTO_TEST_CASE(supernu_rows_have_touching_fields_ids_in_any_order_log_f_and_predicted_levels) {
  SupernuFolder folder;
  add_iron(folder);
  const Ion iron = folder.load(26).ions[0];
  BOOST_TEST(iron.ionisation_energy == 63737);
  BOOST_TEST(iron.levels[1].energy == 25000);
  BOOST_TEST(is_near(gf_near(iron, 4000, 0.01), 0.9, 1e-6));
  BOOST_TEST(is_near(gf_near(iron, 5000, 0.01), 11e-10, 1e-5));
  BOOST_TEST(iron.lines.at(1).lower_energy == 25000);
}

BOOST_AUTO_TEST_CASE(supernu_hydrogen_loses_deuterium_and_one_electron_ions_get_true_weights) {
  SupernuFolder folder;
  folder.add(100, "h1", 109678.766,
             {{0, 1, 2}, {82259.105, 2, 4}, {82281.662, 3, 4}, {97492.302, 4, 6}, {97518.841, 29, 6}},
             {"    4    2 0.108", "   29    3 0.108", "    2    1-0.381"});
  folder.add(200, "he1", 198310, {{0, 1, 1}}, {});
  folder.add(201, "he2", 438908, {{0, 1, 4}, {329182.3, 10, 4}}, {"    1   10 -0.682  3.0378E+02"});
  const Ion hydrogen = folder.load(1).ions[0];
  BOOST_TEST(is_near(gf_near(hydrogen, 6564, 5), 5.13, 1e-3));
  BOOST_TEST(is_near(gf_near(hydrogen, 1215.7, 1), 0.832, 1e-3));
  BOOST_TEST(hydrogen.levels[1].weight == 8);
  const Ion helium = folder.load(2).ions[1];
  BOOST_TEST(boltzmann_sum(helium.levels, 5000) == 2);
  BOOST_TEST(is_near(gf_near(helium, 303.8, 1), 0.832, 1e-3));
}

BOOST_AUTO_TEST_CASE(supernu_repeated_ground_levels_count_once) {
  SupernuFolder folder;
  folder.add(300, "li1", 43487, {{0, 3, 54}, {-0.0, 1, 2}, {0, 4, 10}, {14903.6, 9, 4}},
             {"    1    9  0.178  6.7078E+03", "    4    9 -0.521  6.7078E+03"});
  folder.add(1300, "al1", 48278, {{0, 1, 2}, {112.1, 2, 8}}, {});
  const Ion lithium = folder.load(3).ions[0];
  BOOST_TEST(is_near(boltzmann_sum(lithium.levels, 1000), 2, 1e-6));
  BOOST_TEST(is_near(gf_near(lithium, 6710, 1), 1.5, 1e-5));
  BOOST_TEST(folder.load(13).ions[0].levels[1].weight == 4);
}

BOOST_AUTO_TEST_CASE(supernu_ions_without_lines_still_ionise_and_other_elements_are_not_read) {
  SupernuFolder folder;
  folder.add(1700, "cl1", 104591, {{0, 856, 4}, {882.351, 857, 2}}, {});
  add_iron(folder);
  folder.edit("Atoms/data.atom.fe1", "-1.000", "broken");
  const Element chlorine = folder.load(17);
  BOOST_TEST(chlorine.ions[0].ionisation_energy == 104591);
  BOOST_TEST(chlorine.ions.size() == 18);
  BOOST_TEST(count_lines({&chlorine, 1}) == 0);
}

BOOST_AUTO_TEST_CASE(damaged_supernu_files_are_refused_with_their_line) {
  const auto load_edited = [](const std::string& file, const std::string& from, const std::string& to) {
    SupernuFolder folder;
    add_iron(folder);
    folder.edit(file, from, to);
    return folder.load(26);
  };
  const std::string atom = "Atoms/data.atom.fe1";
  AFFRAY_CHECK_REFUSED(load_edited(atom, "-1.000", "-1.O00"), "data.atom.fe1:8", "log f");
  AFFRAY_CHECK_REFUSED(load_edited(atom, "-1.000", "99.000"), "data.atom.fe1:8", "log gf");
  AFFRAY_CHECK_REFUSED(load_edited(atom, "0.000  4998.\n", "0.00"), "data.atom.fe1:9", "cut short");
  AFFRAY_CHECK_REFUSED(load_edited(atom, "10001    3-", "10002    3-"), "data.atom.fe1:9", "10002");
  AFFRAY_CHECK_REFUSED(load_edited(atom, "10001    3-", "    3    3-"), "data.atom.fe1:9", "same energy");
  AFFRAY_CHECK_REFUSED(load_edited(atom, "10001    7", "    3    7"), "data.atom.fe1:7", "twice");
  AFFRAY_CHECK_REFUSED(load_edited(atom, " 3 2 ", " 3 900000000 "), "data.atom.fe1:9", "ends early");
  AFFRAY_CHECK_REFUSED(load_edited(atom, " 3 2 ", " 3 1 "), "data.atom.fe1:9", "goes on");
  AFFRAY_CHECK_REFUSED(load_edited("data.ion", "(Ky)", "(eV)"), "data.ion:2", "ionisation energy");
  AFFRAY_CHECK_REFUSED(load_edited("data.ion", "2600", "2601"), "data.ion:1", "out of turn");
  AFFRAY_CHECK_REFUSED(load_edited("data.ion", "2600", "2500"), "data.atom.fe1", "data.ion lacks");
  AFFRAY_CHECK_REFUSED(load_edited("data.ion", "   0.000", "   5.000"), "data.ion:4", "Fe I has no ground");
  AFFRAY_CHECK_REFUSED(load_edited("data.ion", "    9 ", "    0 "), "data.ion:5", "weight");
  AFFRAY_CHECK_REFUSED(SupernuFolder().load(26), "data.ion and Atoms/");
}

BOOST_AUTO_TEST_CASE(the_kurucz_list_has_its_lines, *test::needs_data()) {
  const std::vector<Element> elements = hydrogen_to_zinc(test::data_path("atomic/kurucz_supernu"));
  BOOST_TEST(count_lines(elements) == 781930 - 10);
  BOOST_TEST(is_near(gf_near(elements[0].ions[0], 6564.6, 5), 8 * 0.6407, 2e-3));
  BOOST_TEST(is_near(gf_near(elements[0].ions[0], 1215.67, 2), 2 * 0.4162, 2e-3));
  BOOST_TEST(is_near(gf_near(elements[1].ions[1], 4687.0, 0.5), 18 * 0.8421, 3e-3));
  BOOST_TEST(is_near(gf_near(elements[10].ions[0], 5891.58, 0.1), 1.28, 0.05));
  BOOST_TEST(is_near(gf_near(elements[13].ions[1], 6348.86, 0.04), 1.8, 0.05));
  BOOST_TEST(is_near(gf_near(elements[19].ions[1], 3934.78, 0.1), 1.3, 0.05));
  BOOST_TEST(gf_near(elements[25].ions[1], 5170.47, 0.1) > 0.03);
  BOOST_TEST(count_lines({&elements[16], 1}) == 0);
}

BOOST_AUTO_TEST_CASE(the_builtin_table_agrees_with_the_kurucz_list, *test::needs_data()) {
  const std::vector<Element> listed = hydrogen_to_zinc(test::data_path("atomic/kurucz_supernu"));
  for (const Element& element : hydrogen_to_zinc(std::nullopt)) {
    for (int charge = 0; charge < std::min(element.atomic_number, 4); ++charge) {
      BOOST_TEST_INFO_SCOPE(ion_name(element.atomic_number, charge));
      const Ion& ion = element.ions[charge];
      const Ion& reference = listed[element.atomic_number - 1].ions[charge];
      BOOST_TEST(is_near(ion.ionisation_energy, reference.ionisation_energy, 0.01));
      // A supernova holds an ion mostly where kT is 1/30 to 1/20 of its ionisation energy.
      for (const double ratio : {20.0, 30.0}) {
        const double temperature = std::min(ion.ionisation_energy * cgs::second_radiation_constant / ratio, 2e4);
        BOOST_TEST(is_near(boltzmann_sum(ion.levels, temperature), boltzmann_sum(reference.levels, temperature), 0.25));
      }
      for (const Line& line : ion.lines) {
        BOOST_TEST(std::abs(std::log10(multiplet_gf(reference, line) / multiplet_gf(ion, line))) < 0.3,
                   line.wavelength);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(estimated_ionisation_energies_are_near_the_measured_ones) {
  Element iron{26};
  add_higher_stages(iron);
  BOOST_REQUIRE(iron.ions.size() == 27);
  // In eV, from the NIST Atomic Spectra Database.
  for (const auto& [charge, energy] :
       std::map<int, double>{{5, 99}, {7, 151}, {9, 262}, {16, 1263}, {23, 2046}, {25, 9278}}) {
    BOOST_TEST(is_near(iron.ions[charge].ionisation_energy / wavenumber_per_electron_volt, energy, 0.25));
  }
}

BOOST_AUTO_TEST_CASE(gfall_wavelengths_are_in_air_above_200_nm_and_either_level_may_be_the_lower) {
  const test::TempFolder folder;
  const std::string rows = "\n\n" + gfall_row(393.3663, 0.134, 20.01, {0, 2}, {25414.4, 4}) +
                           gfall_row(854.2091, -0.362, 20.01, {-25414.41, 4}, {13710.88, 6}) +
                           gfall_row(866.2141, -0.623, 20.01, {13650.19, 4}, {25191.51, 2}) +
                           gfall_row(-184.0061, -0.5, 20.01, {13710.88, 6}, {68056.9, 8}) +
                           gfall_row(500, 0, 26.01, {0, 10}, {20000, 10});
  const Ion calcium = load_one(folder.write("gfall.dat", rows), 20).ions[1];
  BOOST_REQUIRE(calcium.lines.size() == 4);
  BOOST_TEST(is_near(calcium.lines[0].wavelength, 1 / 25414.4, 1e-6));
  BOOST_TEST(is_near(calcium.lines[1].wavelength, 1 / (25414.41 - 13710.88), 1e-6));
  BOOST_TEST(is_near(calcium.lines[3].wavelength, 1840.061e-8, 1e-9));
  BOOST_TEST(calcium.lines[0].log_gf == 0.134F);
  BOOST_TEST(calcium.lines[1].lower_energy == 13710.88F);
  BOOST_TEST(calcium.levels.size() == 6);
  BOOST_TEST(is_near(calcium.ionisation_energy, 95752, 1e-4));
}

BOOST_AUTO_TEST_CASE(gfall_components_share_their_gf_and_an_excerpt_keeps_builtin_levels) {
  const test::TempFolder folder;
  const std::string rows = gfall_row(656.2797, 0.71, 1, {82259.105, 4}, {97492.302, 6}) +
                           gfall_row(656.1010, 0.71, 1, {82281.662, 4}, {97518.841, 6}) +
                           gfall_row(516.9033, -1, 26.01, {23317.6, 6}, {42658.2, 8}, -0.301) +
                           gfall_row(516.9035, -1, 26.01, {23317.6, 6}, {42658.2, 8}, 0, -0.301);
  const auto elements = load_elements(folder.write("gf.all", rows), std::vector{1, 26});
  BOOST_TEST(is_near(gf_near(elements[0].ions[0], 6564, 5), 5.13, 1e-3));
  BOOST_TEST(elements[0].ions[0].levels[1].weight == 8);
  BOOST_TEST(is_near(gf_near(elements[1].ions[1], 5170.47, 0.1), 0.1, 1e-3));
  BOOST_TEST(is_near(boltzmann_sum(elements[1].ions[1].levels, 1e4), 67, 0.05));
}

BOOST_AUTO_TEST_CASE(the_three_editions_of_gfall_give_the_same_wavelengths) {
  const test::TempFolder folder;
  // The levels of the second row are too rough to show the edition, so it follows the first, of another element.
  const std::vector<std::array<double, 3>> editions{
      {393.3663, 634.7109, 180.8013}, {393.4777, 634.8864, 180.8013}, {25414.40, 15750.85, 55309.35}};
  for (const auto& [calcium, red, ultraviolet] : editions) {
    const std::string rows = gfall_row(calcium, 0.134, 20.01, {0, 2}, {25414.4, 4}) +
                             gfall_row(red, 0, 14.01, {65500, 2}, {80000, 4}) +
                             gfall_row(ultraviolet, -2, 14.01, {0, 2}, {55309.35, 4});
    const Ion silicon = load_one(folder.write("gfall.dat", rows), 14).ions[1];
    BOOST_TEST(is_near(silicon.lines.at(0).wavelength, 6348.864e-8, 1e-6));
    BOOST_TEST(is_near(silicon.lines.at(1).wavelength, 1808.013e-8, 1e-6));
  }
  const std::string joined = gfall_row(634.7109, 0, 14.01, {65500.47, 2}, {81251.32, 4}) +
                             gfall_row(634.8864, 0, 14.01, {65500.47, 2}, {81251.32, 4}, -0.301).substr(1);
  BOOST_TEST(is_near(gf_near(load_one(folder.write("gfall.dat", joined), 14).ions[1], 6348.864, 0.01), 1.5, 1e-4));
}

BOOST_AUTO_TEST_CASE(gfall_rows_of_the_coronal_approximation_are_skipped) {
  const test::TempFolder folder;
  const std::string row = gfall_row(393.3663, 0, 20.01, {0, 2}, {25414.4, 4});
  const auto of_type = [&](const char* type) { return fmt::format("{:141}{}\n", row.substr(0, row.size() - 1), type); };
  BOOST_TEST(load_one(folder.write("gfall.dat", row + of_type("COR") + of_type("AUT")), 20).ions[1].lines.size() == 2);
}

BOOST_AUTO_TEST_CASE(the_cache_follows_the_content_and_survives_damage) {
  const test::TempFolder folder;
  setenv("AFFRAY_CACHE", (folder / "cache").c_str(), 1);
  std::vector<int> parsed;
  const auto read = [&](const std::string& digest, std::vector<Element> elements) {
    parsed.clear();
    read_through_cache(digest, elements, [&](std::span<Element> missing) {
      for (Element& element : missing) {
        parsed.push_back(element.atomic_number);
        element.ions = {{7, {{1, 2}}, {{3, 4, 5}}, true}};
      }
    });
    const Ion& ion = elements.front().ions.at(0);
    BOOST_TEST((ion.ionisation_energy == 7 && ion.levels.at(0).weight == 2 && ion.lines.at(0).lower_energy == 5 &&
                ion.lacks_file));
    return parsed;
  };
  BOOST_TEST(read("a", {{26}}) == std::vector{26});
  BOOST_TEST(read("a", {{26}}).empty());
  BOOST_TEST(read("a", {{26}, {14}}) == std::vector{14});
  const std::filesystem::path set = *std::filesystem::directory_iterator(folder / "cache/atoms");
  std::filesystem::resize_file(set / "Fe", std::filesystem::file_size(set / "Fe") - 1);
  BOOST_TEST(read("a", {{26}, {14}}) == std::vector{26});
  for (const char* other : {"b", "c", "d", "e", "f", "g", "h", "i"}) {
    BOOST_TEST(read(other, {{26}}) == std::vector{26});
  }
  BOOST_TEST(std::distance(std::filesystem::directory_iterator(folder / "cache/atoms"), {}) == 8);

  for (const double log_gf : {-1.0, -2.0, -1.0}) {
    const auto file = folder.write("gf.all", gfall_row(500, log_gf, 26.01, {0, 10}, {19994, 8}));
    BOOST_TEST(load_one(file, 26).ions[1].lines.at(0).log_gf == log_gf);
  }
  setenv("AFFRAY_CACHE", (folder / "gf.all/no folder").c_str(), 1);
  BOOST_TEST(read("a", {{26}}) == std::vector{26});
  setenv("AFFRAY_CACHE", "", 1);
}

BOOST_AUTO_TEST_CASE(damaged_gfall_files_are_refused_with_their_line) {
  const test::TempFolder folder;
  const auto load = [&](const std::string& text) { return load_one(folder.write("gfall.dat", text), 20); };
  const std::string good = gfall_row(393.3663, 0.134, 20.01, {0, 2}, {25414.4, 4});
  AFFRAY_CHECK_REFUSED(load(good + good.substr(0, 60)), "gfall.dat:2", "cut short");
  AFFRAY_CHECK_REFUSED(load(good + gfall_row(0, 0, 20.01, {0, 2}, {1, 4})), "gfall.dat:2", "wavelength");
  AFFRAY_CHECK_REFUSED(load(good + gfall_row(1, 0, 20.25, {0, 2}, {1, 4})), "gfall.dat:2", "20.25");
  AFFRAY_CHECK_REFUSED(load(good + gfall_row(1, 0, 20.01, {0, -2}, {1, 4})), "gfall.dat:2", "J");
  AFFRAY_CHECK_REFUSED(load("wavelength,gf\n"), "gfall.dat:1", "not atomic data");
  AFFRAY_CHECK_REFUSED(load("\n"), "empty");
}

BOOST_AUTO_TEST_CASE(the_gfall_sample_is_read, *test::needs_data()) {
  const auto elements = hydrogen_to_zinc(test::data_path("atomic/kurucz_gfall_sample/gftest.all"));
  constexpr std::size_t continuum_rows = 1;
  BOOST_TEST(count_lines(elements) == 61 - continuum_rows);
  BOOST_TEST(is_near(gf_near(elements[3].ions[2], 1e8 / (983369.8 - 956501.9), 0.02), std::pow(10, -0.455), 1e-5));
}

BOOST_AUTO_TEST_CASE(sedona_rates_become_oscillator_strengths) {
  const test::TempFolder folder;
  const auto elements = load_elements(write_sedona(folder), std::vector{1, 2});
  BOOST_TEST(is_near(gf_near(elements[0].ions[0], 1215.67, 0.05), 2 * 0.4162, 2e-3));
  BOOST_TEST(is_near(elements[0].ions[0].ionisation_energy, 109675, 1e-5));
  BOOST_TEST(elements[0].ions.at(1).levels.at(0).weight == 1);
  BOOST_TEST(count_lines(elements) == 1);
  BOOST_TEST(
      load_one(write_sedona(folder, {{"line_l", {}}, {"line_u", {}}, {"line_A", {}}}), 1).ions[0].levels.size() == 2);
}

BOOST_AUTO_TEST_CASE(sedonas_second_version_has_a_group_for_each_ion) {
  const test::TempFolder folder;
  // Ca I is absent, and the second line ends in a level that was cut off.
  test::Datasets datasets{{"20/n_ions", {{}, {2}}},        {"20/1/level_E", {{2}, {0, 3.150984}}},
                          {"20/1/level_g", {{2}, {2, 4}}}, {"20/1/line_l", {{2}, {0, 0}}},
                          {"20/1/line_u", {{2}, {1, 7}}},  {"20/1/line_A", {{2}, {1.47e8, 1}}}};
  const auto load = [&] {
    test::write_hdf5(folder / "atoms.h5", datasets);
    return load_one(folder / "atoms.h5", 20);
  };
  const Element calcium = load();
  BOOST_TEST(count_lines({&calcium, 1}) == 1);
  BOOST_TEST(is_near(gf_near(calcium.ions[1], 3934.777, 0.01), 1.365, 1e-3));
  BOOST_TEST(is_near(calcium.ions[0].ionisation_energy / wavenumber_per_electron_volt, 6.113, 1e-3));
  BOOST_TEST(is_near(calcium.ions[1].ionisation_energy / wavenumber_per_electron_volt, 11.872, 1e-3));
  datasets["version"] = {{}, {2}};
  datasets["20/1/ion_chi"] = {{}, {12}};
  BOOST_TEST(is_near(load().ions[1].ionisation_energy / wavenumber_per_electron_volt, 12, 1e-12));
  datasets["20/1/ion_chi"] = {{}, {95752}};
  AFFRAY_CHECK_REFUSED(load(), "20/1/ion_chi", "eV");
  datasets["version"] = {{}, {3}};
  AFFRAY_CHECK_REFUSED(load(), "version", "1 and 2");
}

BOOST_AUTO_TEST_CASE(damaged_sedona_files_are_refused_with_their_dataset) {
  const test::TempFolder folder;
  const auto load = [&](const Datasets& changes) { return load_one(write_sedona(folder, changes), 1); };
  AFFRAY_CHECK_REFUSED(load({{"level_g", {}}}), "atoms.h5", "1/level_g", "missing");
  AFFRAY_CHECK_REFUSED(load({{"level_g", {2, 8}}}), "1/level_g", "2 entries");
  AFFRAY_CHECK_REFUSED(load({{"line_A", {-1}}}), "1/line_A", "negative");
  AFFRAY_CHECK_REFUSED(load({{"line_u", {3}}}), "1/line_u", "below 3");
  AFFRAY_CHECK_REFUSED(load({{"line_u", {2}}}), "1/line_u", "same ion");
  AFFRAY_CHECK_REFUSED(load({{"level_E", {1, 10, 0}}}), "H I has no ground");
  const std::string cut = test::read_file(write_sedona(folder)).substr(0, 1000);
  AFFRAY_CHECK_REFUSED(load_one(folder.write("cut.h5", cut), 1), "cut.h5", "truncated");
}

BOOST_AUTO_TEST_CASE(compressed_sedona_data_give_the_depths_of_the_kurucz_list, *test::needs_data()) {
  const std::filesystem::path sedona = test::data_path("atomic/sedona/cmfgen_levelcap100.hdf5.xz");
  constexpr std::size_t lines_with_no_rate = 2174;
  BOOST_TEST(count_lines(hydrogen_to_zinc(sedona)) == 148540 - lines_with_no_rate);
  const Composition mixture = {{"H", 0.5F}, {"Si", 0.4F}, {"Ca", 0.1F}};
  Sample cmfgen(mixture, {{1e-13, 7000}}, {{"atomic_data", sedona.string()}});
  Sample kurucz(mixture, {{1e-13, 7000}}, {{"atomic_data", test::data_path("atomic/kurucz_supernu").string()}});
  BOOST_TEST(is_near(cmfgen.absorption(6564.6), kurucz.absorption(6564.6), 0.01));
  BOOST_TEST(is_near(cmfgen.absorption(3934.8), kurucz.absorption(3934.8), 0.1));
  BOOST_TEST(is_near(cmfgen.absorption(6348.9), kurucz.absorption(6348.9), 0.3));
}

}  // namespace affray::lte

#pragma once

#include "grid/grids.hpp"
#include "model_file/samples.hpp"
#include "text/captured_log.hpp"

// Writes and loads small model files.
namespace affray::test {

inline std::unique_ptr<Model> load(const std::filesystem::path& path, const std::string& keys = "") {
  return create_plugin<Model>("{plugin: model_file, path: '" + path.string() + "', " + keys + "}");
}

inline std::unique_ptr<Model> load_text(const std::string& text, const std::string& keys = "",
                                        const std::string& abundances = "") {
  const TempFolder folder;
  if (!abundances.empty()) {
    folder.write("abundances.txt", abundances);
    folder.write("abundances.dat", abundances);
  }
  return load(folder.write("my modèl.txt", text), keys);
}

inline std::unique_ptr<Model> load_hdf5(const Datasets& datasets, const std::string& keys = "") {
  const TempFolder folder;
  write_hdf5(folder / "model.h5", datasets);
  return load(folder / "model.h5", keys);
}

inline std::string log_of(const std::string& text, const std::string& keys = "", const std::string& abundances = "") {
  return captured_log([&] { load_text(text, keys, abundances); });
}

inline const double inner_mass = 4 * pi / 3 * std::pow(4.32e13, 3) * 1e-9;

/// That this is the model of `two_shells`.
inline void check_two_shells(const Model& model, const std::string& format) {
  BOOST_TEST_CONTEXT(format) {
    const ModelInfo& info = model.info();
    BOOST_TEST(info.format == format);
    BOOST_TEST(info.stored_cells == 2);
    BOOST_TEST(info.spherical);
    BOOST_TEST(info.time == cgs::day, tolerance(1e-12));
    BOOST_TEST(info.gas_radius == 8.64e13, tolerance(1e-12));
    BOOST_TEST(*info.mass == 1.7 * inner_mass, tolerance(1e-6));
    BOOST_TEST(*info.nickel56_mass == 0.5 * inner_mass, tolerance(1e-6));
    BOOST_TEST((info.species == std::vector<Species>{{14, 0}, {28, 56}}));
    BOOST_TEST(Sample(model, {0, 4990, 0}).fraction("Si") == 0.5);
    BOOST_TEST(Sample(model, {-5010, 0, 0}).density / 1e-10 == 1, tolerance(1e-6));
    BOOST_TEST(Sample(model, {0, 0, 100}).temperature == (info.has_temperature ? 9000 : 0));
    BOOST_TEST(Sample(model, {0, 0, 10010}).density == 0);
  }
}

/// `text` with the first `from` replaced.
inline std::string with(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace affray::test

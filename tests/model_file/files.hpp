#pragma once

#include "grid/grids.hpp"
#include "model_file/samples.hpp"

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

/// `text` with the first `from` replaced.
inline std::string with(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

}  // namespace affray::test

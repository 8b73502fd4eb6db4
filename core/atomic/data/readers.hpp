#pragma once

#include <filesystem>
#include <optional>
#include <span>
#include <vector>

#include "data/atomic_data.hpp"

namespace affray::lte {

/// These elements, in this order, from the data at `path` or else the built-in table. Each has all its stages, the
/// last with no ionisation energy; or none, if nothing is known of it.
std::vector<Element> load_elements(const std::optional<std::filesystem::path>& path,
                                   std::span<const int> atomic_numbers);

// Each reader fills in the ions of those `elements` that it finds, and skips the rest of the data.

/// SuperNu's folder: data.ion and Atoms/data.atom.*.
void read_supernu(const std::filesystem::path& folder, std::span<Element> elements);
/// Of the files that read_supernu() may read.
std::string supernu_digest(const std::filesystem::path& folder);
void warn_of_missing_files(const std::filesystem::path& folder, const Element& element);
/// Kurucz's gfall. It lists no ionisation energies, so the stages are those of add_higher_stages().
void read_gfall(const std::filesystem::path& file, std::span<Element> elements);
/// Sedona's HDF5 file.
void read_sedona(const std::filesystem::path& file, std::span<Element> elements);

}  // namespace affray::lte

#pragma once

#include <filesystem>

#include "affray/job.hpp"
#include "manifest/manifest.hpp"
#include "system/output_file.hpp"

namespace affray {

/// A checksum of all that decides a run's answer: the manifest, the files that it names, and the gas made from them.
std::string fingerprint(const Manifest& manifest, const Gas& gas);

void write_checkpoint(const OutputFile& file, const std::string& inputs, const SavedState& state);
/// Throws an InputError if the file is damaged, of a later format, or from other `inputs`.
SavedState read_checkpoint(const std::filesystem::path& path, const std::string& inputs);

}  // namespace affray

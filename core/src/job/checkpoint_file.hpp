#pragma once

#include <filesystem>

#include "affray/job.hpp"
#include "job/provenance.hpp"
#include "system/output_file.hpp"

namespace affray {

/// A digest of the manifest and of the files read. The plugins are left out, so that a later release can resume.
std::string fingerprint(const Manifest& manifest, const Provenance& provenance);

void write_checkpoint(const OutputFile& file, const std::string& inputs, SavedState state);
/// Throws an InputError if the file is damaged, of a later format, or from other `inputs`.
SavedState read_checkpoint(const std::filesystem::path& path, const std::string& inputs);

}  // namespace affray

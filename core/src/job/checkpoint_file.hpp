#pragma once

#include <filesystem>

#include "affray/job.hpp"
#include "job/run_inputs.hpp"
#include "system/output_file.hpp"

namespace affray {

void write_checkpoint(const OutputFile& file, const RunInputs& inputs, SavedState state);
/// Throws an InputError if the file is damaged, of a later format, or from other `inputs`.
SavedState read_checkpoint(const std::filesystem::path& path, const RunInputs& inputs);

}  // namespace affray

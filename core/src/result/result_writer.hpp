#pragma once

#include "result/result.hpp"
#include "system/output_file.hpp"

namespace affray {

/// The root attribute `affray_result`.
inline constexpr int result_format = 1;

AFFRAY_API std::string program_version();
/// Stores it as HDF5, marked with the format and the program's version.
AFFRAY_API void write_result(const OutputFile& output, Result result);

}  // namespace affray

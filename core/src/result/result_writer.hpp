#pragma once

#include "result/result.hpp"
#include "system/output_file.hpp"

namespace affray {

/// The root attribute `affray_result`.
inline constexpr int result_format = 1;

AFFRAY_API std::string program_version();
/// It as an HDF5 file, marked with the format and the program's version, but without the checksum.
std::string result_image(Result result);
AFFRAY_API void write_result(const OutputFile& output, Result result);

}  // namespace affray

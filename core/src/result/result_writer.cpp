#include "result/result_writer.hpp"

#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"

namespace affray {

std::string program_version() { return AFFRAY_VERSION; }

std::string result_image(Result result) {
  Hdf5Image file;
  file.set_attribute("affray_result", result_format);
  file.set_attribute("version", program_version());
  for (const auto& attribute : result.attributes) {
    std::visit([&](const auto& value) { file.set_attribute(attribute.first, value); }, attribute.second);
  }
  for (Dataset& dataset : std::move(result).take_datasets()) {
    // Each is freed as the image takes it.
    const Dataset::Values values = std::move(dataset.values);
    std::visit([&](const auto& typed) { file.add(dataset.path, dataset.unit, typed, dataset.shape); }, values);
  }
  return file.bytes();
}

void write_result(const OutputFile& output, Result result) {
  const std::string image = result_image(std::move(result));
  output.write(image, checksum_trailer(image));
}

}  // namespace affray

#include "job/checkpoint_file.hpp"

#include <fmt/core.h>

#include <sstream>

#include "affray/error.hpp"
#include "result/checksum.hpp"
#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"

namespace affray {
namespace {

constexpr int checkpoint_format = 1;

}  // namespace

void write_checkpoint(const OutputFile& file, const RunInputs& inputs, SavedState state) {
  Hdf5Image image;
  image.set_attribute("affray_checkpoint", checkpoint_format);
  image.set_attribute("version", program_version());
  image.set_attribute("manifest", inputs.manifest);
  image.set_attribute("input_digests", inputs.files);
  std::string names;
  while (!state.empty()) {
    // Each piece is freed as the image takes it.
    const auto piece = state.extract(state.begin());
    image.add_bytes("state/" + piece.key(), piece.mapped());
    names += piece.key() + '\n';
  }
  image.add_bytes("names", names);
  const std::string contents = image.bytes();
  file.write(contents, checksum_trailer(contents));
}

SavedState read_checkpoint(const std::filesystem::path& path, const RunInputs& inputs) {
  const auto refuse = [&](const std::string& cause) {
    return InputError({.file = path.string()}, "cannot resume: " + cause + "; run without --resume to start afresh");
  };
  if (verify_checksum(path) != Checksum::right) {
    throw refuse("its checksum is wrong, so it is damaged or no checkpoint");
  }
  const Hdf5Reader file(path);
  if (file.integer_attribute("affray_checkpoint") != checkpoint_format) {
    throw refuse(fmt::format("it was written by Affray {}, in a later format", file.text_attribute("version")));
  }
  if (const auto change =
          first_change({file.text_attribute("manifest"), file.text_attribute("input_digests")}, inputs)) {
    throw refuse("it is from other inputs: " + *change);
  }
  SavedState state;
  std::istringstream names(file.bytes("names"));
  for (std::string name; std::getline(names, name);) {
    state[name] = file.bytes("state/" + name);
  }
  return state;
}

}  // namespace affray

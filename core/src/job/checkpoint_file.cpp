#include "job/checkpoint_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>
#include <sstream>

#include "result/hdf5_file.hpp"
#include "result/result_writer.hpp"

namespace affray {
namespace {

constexpr int checkpoint_format = 1;

/// The checksum follows the HDF5 image, so that no damaged byte reaches the library.
std::string trailer(std::uint32_t checksum) { return fmt::format("\naffray crc32 {:08x}\n", checksum); }

void add_contents(std::istream& stream, std::uintmax_t bytes, boost::crc_32_type& checksum) {
  std::string buffer(1 << 16, '\0');
  while (bytes > 0 && stream) {
    stream.read(buffer.data(), static_cast<std::streamsize>(std::min<std::uintmax_t>(bytes, buffer.size())));
    checksum.process_bytes(buffer.data(), stream.gcount());
    bytes -= stream.gcount();
  }
}

bool is_intact(const std::filesystem::path& path) {
  const std::uintmax_t size = std::filesystem::file_size(path);
  std::ifstream stream(path, std::ios::binary);
  boost::crc_32_type checksum;
  add_contents(stream, size - std::min<std::uintmax_t>(size, trailer(0).size()), checksum);
  return std::string(std::istreambuf_iterator<char>(stream), {}) == trailer(checksum());
}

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
  boost::crc_32_type checksum;
  checksum.process_bytes(contents.data(), contents.size());
  file.write(contents, trailer(checksum()));
}

SavedState read_checkpoint(const std::filesystem::path& path, const RunInputs& inputs) {
  const auto refuse = [&](const std::string& cause) {
    return InputError({.file = path.string()}, "cannot resume: " + cause + "; run without --resume to start afresh");
  };
  if (!std::filesystem::is_regular_file(path) || !is_intact(path)) {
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

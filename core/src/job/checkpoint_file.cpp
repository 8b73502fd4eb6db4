#include "job/checkpoint_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>
#include <limits>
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

std::string fingerprint(const Manifest& manifest, const Gas& gas) {
  boost::crc_32_type settings;
  std::istringstream text(manifest.resolved_text);
  for (std::string line; std::getline(text, line);) {
    // This key only divides the work among ranks, whose number may change.
    if (line.find(" wavelength_clusters:") == std::string::npos) {
      settings.process_bytes(line.data(), line.size());
    }
  }
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& input : manifest.named_files) {
    files.push_back(input);
    if (std::filesystem::is_directory(input)) {
      files.insert(files.end(), std::filesystem::recursive_directory_iterator(input), {});
    }
  }
  std::ranges::sort(files);
  boost::crc_32_type contents;
  for (const std::filesystem::path& file : files) {
    if (std::filesystem::is_regular_file(file)) {
      std::ifstream stream(file, std::ios::binary);
      add_contents(stream, std::numeric_limits<std::uintmax_t>::max(), contents);
    }
  }
  // A model may take its composition from a file that the manifest does not name.
  std::vector<double> masses(gas.model.species.size());
  for (std::size_t i = 0; i < gas.mass_fraction.size(); ++i) {
    masses[i % masses.size()] += gas.mass_fraction[i] * gas.density[i / masses.size()] * gas.volume[i / masses.size()];
  }
  for (const double mass : masses) {
    const std::string rounded = fmt::format("{:.5e}", mass);
    contents.process_bytes(rounded.data(), rounded.size());
  }
  return fmt::format("{:08x}-{:08x}", settings(), contents());
}

void write_checkpoint(const OutputFile& file, const std::string& inputs, const SavedState& state) {
  Hdf5Image image;
  image.set_attribute("affray_checkpoint", checkpoint_format);
  image.set_attribute("version", program_version());
  image.set_attribute("inputs", inputs);
  std::string names;
  for (const auto& [name, bytes] : state) {
    image.add_bytes("state/" + name, bytes);
    names += name + '\n';
  }
  image.add_bytes("names", names);
  std::string contents = image.bytes();
  boost::crc_32_type checksum;
  checksum.process_bytes(contents.data(), contents.size());
  file.write(contents += trailer(checksum()));
}

SavedState read_checkpoint(const std::filesystem::path& path, const std::string& inputs) {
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
  if (const std::string theirs = file.text_attribute("inputs"); theirs != inputs) {
    const bool same_manifest = theirs.starts_with(inputs.substr(0, inputs.find('-')));
    throw refuse(same_manifest ? "it is from other inputs: a file that the run reads has changed"
                               : "it is from other inputs: the manifest, or what --set makes of it, has changed");
  }
  SavedState state;
  std::istringstream names(file.bytes("names"));
  for (std::string name; std::getline(names, name);) {
    state[name] = file.bytes("state/" + name);
  }
  return state;
}

}  // namespace affray

#include "result/checksum.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/crc.hpp>
#include <fstream>

namespace affray {
namespace {

constexpr std::string_view trailer_prefix = "\naffray crc32 ";

std::string trailer_of(const boost::crc_32_type& checksum) {
  return fmt::format("{}{:08x}\n", trailer_prefix, checksum());
}

std::string bytes_at(std::istream& stream, std::uintmax_t place, std::size_t count) {
  std::string bytes(count, '\0');
  stream.seekg(static_cast<std::streamoff>(place)).read(bytes.data(), static_cast<std::streamsize>(count));
  return bytes;
}

/// The end-of-file address in the HDF5 superblock, whose place depends on its version.
std::uintmax_t image_bytes(std::istream& stream) {
  const std::string address = bytes_at(stream, bytes_at(stream, 8, 1)[0] == 0 ? 40 : 28, 8);
  std::uintmax_t bytes = 0;
  for (std::size_t i = 0; i < address.size(); ++i) {
    bytes |= std::uintmax_t{static_cast<unsigned char>(address[i])} << (8 * i);
  }
  return bytes;
}

}  // namespace

std::string checksum_trailer(std::string_view image) {
  boost::crc_32_type checksum;
  checksum.process_bytes(image.data(), image.size());
  return trailer_of(checksum);
}

Checksum verify_checksum(const std::filesystem::path& path) {
  constexpr std::size_t block = 1 << 20;
  boost::crc_32_type checksum;
  const std::size_t trailer_bytes = trailer_of(checksum).size();
  std::error_code irregular;
  const std::uintmax_t size = std::filesystem::file_size(path, irregular);
  if (irregular || size <= trailer_bytes) {
    return Checksum::absent;
  }
  const std::uintmax_t covered = size - trailer_bytes;
  std::ifstream stream(path, std::ios::binary);
  const std::string trailer = bytes_at(stream, covered, trailer_bytes);
  // The damage may have hit the trailer itself.
  if (!trailer.starts_with(trailer_prefix) && image_bytes(stream) != covered) {
    return Checksum::absent;
  }
  for (std::uintmax_t done = 0; done < covered; done += block) {
    const std::string bytes = bytes_at(stream, done, std::min<std::uintmax_t>(block, covered - done));
    checksum.process_bytes(bytes.data(), bytes.size());
  }
  return trailer == trailer_of(checksum) ? Checksum::right : Checksum::wrong;
}

}  // namespace affray

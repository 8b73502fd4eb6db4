#include "text/byte_source.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <boost/iostreams/device/file.hpp>
#include <boost/iostreams/filter/gzip.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filtering_streambuf.hpp>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "affray/error.hpp"
#include "text/reading_log.hpp"
#include "text/zstd_source.hpp"

namespace affray {
namespace {

namespace io = boost::iostreams;

constexpr std::streamsize block_size = 1 << 16;
constexpr std::uint64_t mebibyte = 1 << 20;
constexpr std::uint64_t largest_text = 16384 * mebibyte;
// An archive may always expand to the first figure, and beyond it by the second factor.
constexpr std::uint64_t unquestioned_text = 256 * mebibyte;
constexpr std::uint64_t largest_expansion = 4000;

std::string first_bytes(const std::filesystem::path& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) {
    throw InputError({path.string()}, "cannot be read: " + error.message());
  }
  if (!is_regular_file(status)) {
    throw InputError({path.string()}, is_directory(status) ? "is a folder, not a file" : "is not a regular file");
  }
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw InputError({path.string()}, "cannot be read: " + std::generic_category().message(errno));
  }
  std::string bytes(6, '\0');
  file.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  return bytes;
}

void refuse_other_archives(const std::string& file, std::string_view magic) {
  if (magic.starts_with("PK\x03\x04") || magic.starts_with("\xd0\xcf\x11\xe0")) {
    throw InputError({file}, "is a spreadsheet or a zip archive; save the table as CSV, or unpack the file");
  }
  if (magic.starts_with("BZh") && magic.ends_with("1A")) {
    throw InputError({file}, "is compressed with bzip2; unpack it, or use xz, gzip or zstd");
  }
}

}  // namespace

ByteSource::ByteSource(const std::filesystem::path& path) : file_(path.string()) {
  const std::string magic = first_bytes(path);
  ReadingLog::note(path);
  limit_ = std::clamp(largest_expansion * std::filesystem::file_size(path), unquestioned_text, largest_text);
  refuse_other_archives(file_, magic);
  // The second is the skippable frame with which pzstd begins.
  if (magic.starts_with("\x28\xb5\x2f\xfd") || magic.starts_with("\x50\x2a\x4d\x18")) {
    compression_ = "zstd";
    stream_ = open_zstd(file_);
    return;
  }
  auto stream = std::make_unique<io::filtering_istreambuf>();
  if (magic.starts_with("\x1f\x8b")) {
    compression_ = "gzip";
    stream->push(io::gzip_decompressor(), block_size);
  } else if (magic.starts_with("\xfd\x37zXZ")) {
    compression_ = "xz";
    stream->push(io::lzma_decompressor(), block_size);
  }
  stream->push(io::file_source(file_, std::ios::binary), block_size);
  stream_ = std::move(stream);
}

std::string ByteSource::read_block() {
  std::string block(block_size, '\0');
  try {
    block.resize(stream_->sgetn(block.data(), block_size));
  } catch (const std::ios_base::failure&) {
    throw InputError({file_}, compression_.empty() ? "cannot be read to its end"
                                                   : "the " + compression_ + " archive is truncated or corrupt");
  }
  delivered_ += block.size();
  if (delivered_ > limit_) {
    throw InputError(
        {file_}, fmt::format("holds more than {} MiB of text, the limit for a file of its size", limit_ / mebibyte));
  }
  return block;
}

}  // namespace affray

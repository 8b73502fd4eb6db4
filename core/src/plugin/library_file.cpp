#include "plugin/library_file.hpp"

#include <fmt/core.h>
#include <link.h>

#include <algorithm>
#include <cstring>
#include <fstream>

namespace affray {
namespace {

template <class Record>
bool read_record(std::istream& stream, std::uint64_t place, Record& record) {
  return !stream.seekg(static_cast<std::streamoff>(place))
              .read(reinterpret_cast<char*>(&record), sizeof(record))
              .fail();
}

}  // namespace

std::optional<std::string> library_defect(const std::filesystem::path& file) {
  std::error_code irregular;
  const std::uint64_t size = std::filesystem::file_size(file, irregular);
  if (irregular) {
    return "it is not a regular file";
  }
  std::ifstream stream(file, std::ios::binary);
  ElfW(Ehdr) header{};
  ElfW(Phdr) segment{};
  // The loader has words of its own for a file of another kind.
  if (!read_record(stream, 0, header) || std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0 ||
      header.e_phentsize != sizeof(segment)) {
    return std::nullopt;
  }
  std::uint64_t needed = header.e_shoff + std::uint64_t{header.e_shnum} * header.e_shentsize;
  for (std::size_t i = 0; i < header.e_phnum && read_record(stream, header.e_phoff + i * sizeof(segment), segment);
       ++i) {
    needed = std::max<std::uint64_t>(needed, segment.p_offset + segment.p_filesz);
  }
  if (needed > size) {
    return fmt::format("it is truncated, with {} of its {} bytes; copy or build it anew", size, needed);
  }
  // A copy that stopped after it had made room leaves zeros, where the last section's header should be.
  ElfW(Shdr) last{};
  if (header.e_shnum > 1 && read_record(stream, header.e_shoff + (header.e_shnum - 1) * sizeof(last), last) &&
      last.sh_type == SHT_NULL) {
    return "it is truncated, and filled up with zeros; copy or build it anew";
  }
  return std::nullopt;
}

}  // namespace affray

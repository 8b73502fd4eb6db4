#include "affray/text_input.hpp"
#include "text/byte_source.hpp"

namespace affray {

std::string read_bytes(const std::filesystem::path& path, std::size_t most) {
  ByteSource source(path);
  std::string bytes;
  while (bytes.size() < most) {
    const std::string block = source.read_block();
    if (block.empty()) {
      break;
    }
    bytes.append(block, 0, most - bytes.size());
  }
  return bytes;
}

}  // namespace affray

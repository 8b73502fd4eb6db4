#pragma once

#include <string>

namespace affray {

/// Turns the blocks of a file into UTF-8 without a byte-order mark. The first block decides the encoding.
class TextDecoder {
 public:
  /// Throws std::range_error, with the cause, if the block is not text.
  std::string decode(std::string block);

 private:
  enum class Encoding { unknown, utf8, utf16_little_endian, utf16_big_endian };

  void recognise(std::string& block);
  std::string from_utf16(const std::string& block);

  Encoding encoding_ = Encoding::unknown;
  char32_t high_surrogate_ = 0;
};

}  // namespace affray

#include "text/text_decoder.hpp"

#include <boost/locale/utf.hpp>
#include <iterator>
#include <stdexcept>

namespace affray {

std::string TextDecoder::decode(std::string block) {
  if (encoding_ == Encoding::unknown) {
    recognise(block);
  }
  if (encoding_ != Encoding::utf8) {
    block = from_utf16(block);
  }
  if (block.find('\0') != std::string::npos) {
    throw std::range_error("holds zero bytes, so it is not text in UTF-8 or UTF-16");
  }
  return block;
}

void TextDecoder::recognise(std::string& block) {
  // UTF-16 without a mark shows in the zero halves of its first two ASCII characters.
  const auto zeros_at = [&](std::size_t at) {
    return block.size() >= 4 && block[at] == 0 && block[at + 2] == 0 && block[1 - at] != 0 && block[3 - at] != 0;
  };
  if (block.starts_with("\xff\xfe") || zeros_at(1)) {
    encoding_ = Encoding::utf16_little_endian;
  } else if (block.starts_with("\xfe\xff") || zeros_at(0)) {
    encoding_ = Encoding::utf16_big_endian;
  } else {
    encoding_ = Encoding::utf8;
  }
  for (const std::string_view mark : {"\xef\xbb\xbf", "\xff\xfe", "\xfe\xff"}) {
    if (block.starts_with(mark)) {
      block.erase(0, mark.size());
    }
  }
}

std::string TextDecoder::from_utf16(const std::string& block) {
  namespace utf = boost::locale::utf;
  using Utf16 = utf::utf_traits<char16_t>;
  if (block.size() % 2 != 0) {
    throw std::range_error("ends in the middle of a UTF-16 character");
  }
  const std::size_t high_byte = encoding_ == Encoding::utf16_little_endian ? 1 : 0;
  std::string text;
  for (std::size_t at = 0; at < block.size(); at += 2) {
    utf::code_point code =
        static_cast<unsigned char>(block[at + high_byte]) << 8 | static_cast<unsigned char>(block[at + 1 - high_byte]);
    if (high_surrogate_ == 0 && Utf16::is_first_surrogate(code)) {
      high_surrogate_ = code;
      continue;
    }
    if ((high_surrogate_ != 0) != Utf16::is_second_surrogate(code)) {
      throw std::range_error("is not valid UTF-16");
    }
    if (high_surrogate_ != 0) {
      code = Utf16::combine_surrogate(high_surrogate_, code);
      high_surrogate_ = 0;
    }
    utf::utf_traits<char>::encode(code, std::back_inserter(text));
  }
  return text;
}

}  // namespace affray

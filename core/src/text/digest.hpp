#pragma once

#include <string>
#include <string_view>

namespace affray {

/// As content_digest() gives for a file of this text.
std::string text_digest(std::string_view text);

}  // namespace affray

#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "affray/api.hpp"

namespace affray {

/// Such as "1.5 GB".
AFFRAY_API std::string format_bytes(double bytes);
/// Such as "40 s" or "2.5 h".
AFFRAY_API std::string format_duration(double seconds);
/// "a, b or c", with `last` as the last link.
std::string enumerate(const std::vector<std::string>& words, std::string_view last = "or");
/// The choice of which `word` is most likely a misspelling, if any.
std::optional<std::string> nearest_word(std::string_view word, const std::vector<std::string>& choices);
/// "did you mean 'x'?" if one of the choices is close to `word`; otherwise the list of them.
AFFRAY_API std::string suggest(std::string_view word, const std::vector<std::string>& choices);
std::string lower_case(std::string_view text);

}  // namespace affray

#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <string_view>

#include "affray/text_input.hpp"
#include "data/atomic_data.hpp"

namespace affray::lte {

/// A field of a fixed-width record. Characters count from 1, and both ends are included.
struct Column {
  std::size_t first;
  std::size_t last;
  std::string_view what;

  bool is_in(std::string_view row) const { return row.size() >= last; }

  std::string_view text(const TextReader& reader, std::string_view row) const {
    if (!is_in(row)) {
      throw InputError(reader.place(),
                       fmt::format("the line is cut short: expected {} in characters {}-{}", what, first, last));
    }
    return row.substr(first - 1, last - first + 1);
  }

  double number(const TextReader& reader, std::string_view row) const { return reader.number(text(reader, row), what); }
};

inline bool is_blank(std::string_view text) { return text.find_first_not_of(" \t") == std::string_view::npos; }

inline void check_log_gf(const TextReader& reader, double log_gf) {
  if (log_gf > greatest_log_gf) {
    throw InputError(reader.place(), fmt::format("log gf is {:g}, which no line can have", log_gf));
  }
}

}  // namespace affray::lte

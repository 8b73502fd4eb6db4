#pragma once

#include <string_view>
#include <vector>

#include "affray/text_input.hpp"
#include "text/table_line.hpp"

// The headings of a table's columns.
namespace affray::table {

/// split_at(), but what stands in brackets stays together.
Fields split_headings(std::string_view line, char separator);
/// One label for each column. Between blanks, "log T [K]" is one.
std::vector<ColumnLabel> parse_labels(std::string_view line, char separator);
/// Whether this is a unit of velocity, density or temperature, perhaps in brackets or after "log".
bool is_known_unit(std::string_view text);
/// Gives a label the unit that stands for it in another line, unless it has one. False if the two disagree.
bool adopt_unit(ColumnLabel& label, std::string_view text);

}  // namespace affray::table

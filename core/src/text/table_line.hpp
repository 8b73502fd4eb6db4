#pragma once

#include <string_view>
#include <vector>

// One line of a table: its comment, its separator and its fields.
namespace affray::table {

using Fields = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text, std::string_view characters = " \t");
/// The line up to its comment: empty if it is all comment. A # within quotes is none, nor is a spreadsheet's #N/A.
std::string_view without_comment(std::string_view line);
/// A blank as `separator` stands for any run of blanks and tabs. So does a tab, if that alone gives `columns` fields.
Fields split_at(std::string_view data, char separator, std::size_t columns = 0);
/// Whether there are `count` fields, and beyond them only empty ones.
bool has_count(const Fields& fields, std::size_t count);
/// Whether a field was meant as a number, even if with a decimal comma or as NaN.
bool is_numeric(std::string_view field);
/// The semicolon, tab, comma or blank that makes the most numbers of a row.
char separator_of_row(std::string_view data);

}  // namespace affray::table

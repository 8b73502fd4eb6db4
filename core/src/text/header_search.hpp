#pragma once

#include <deque>
#include <string>
#include <vector>

#include "affray/text_input.hpp"
#include "text/table_line.hpp"

namespace affray::table {

struct NumberedLine {
  std::string text;
  std::size_t number;
};

/// Tells the column names from the titles, comments and units that stand above a table's rows.
class HeaderSearch {
 public:
  struct Outcome {
    TableHeader header{};
    char separator = ' ';
    /// The lines already read that are rows, or must be refused as such.
    std::deque<NumberedLine> rows{};
  };

  HeaderSearch(std::string file, const TableReader::Rating& rating, TableReader::Names names)
      : file_(std::move(file)), rating_(rating), numeric_titles_left_(names == TableReader::Names::required ? 5 : 0) {}

  /// False once the line is a row of numbers.
  bool take(NumberedLine line);
  Outcome finish() const;

 private:
  /// One way to read a line as column names.
  struct Reading {
    std::size_t line;
    bool is_comment;
    char separator;
    std::vector<ColumnLabel> labels;
    std::size_t rating;
  };

  std::vector<Reading> readings_of(std::size_t line) const;
  bool is_row(std::size_t line) const;
  bool fits(const Reading& reading, std::string_view row) const;
  bool fits_first_row(const Reading& reading) const;
  const Reading* best_reading() const;
  Fields units_in(std::size_t line, const Reading& names) const;
  bool is_faulty_row(std::size_t line, const Reading* names) const;

  std::string file_;
  const TableReader::Rating& rating_;
  std::size_t numeric_titles_left_;
  std::vector<NumberedLine> lines_;
  std::vector<Reading> readings_;
  std::size_t bytes_ = 0;
  bool ends_with_row_ = false;
};

}  // namespace affray::table

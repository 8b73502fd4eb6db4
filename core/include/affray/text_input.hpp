#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "affray/api.hpp"
#include "affray/error.hpp"
#include "affray/parameters.hpp"

namespace affray {

/// Reads a user's text file line by line, as UTF-8. Compression (xz, gzip, zstd), byte-order marks, UTF-16 and line
/// endings are recognised by content. Whatever goes wrong is an InputError.
class AFFRAY_API TextReader {
 public:
  explicit TextReader(const std::filesystem::path& path);
  ~TextReader();
  TextReader(const TextReader&) = delete;
  TextReader& operator=(const TextReader&) = delete;

  /// The next line without its ending, valid until the next call; nothing at the end of the file.
  std::optional<std::string_view> next_line();
  /// The line last read.
  Place place(std::string key = "") const;
  /// parse_number(), or an error that names the line and `what` was expected.
  double number(std::string_view field, std::string_view what) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A column's heading, such as "v [km/s]", "T_K" or "log10(rho)", with the unit from a row of units if there is one.
struct ColumnLabel {
  std::size_t field = 0;
  std::string name{};
  std::string unit{};
  double log_base = 0;  ///< 0 unless the column holds logarithms
};

/// What stands above the rows of a table.
struct TableHeader {
  struct Note {
    std::string text;
    Place place;
    bool is_comment;
  };

  /// Empty if no line names them.
  std::vector<ColumnLabel> columns{};
  Place place{};
  bool is_comment = false;
  /// Whether the first row has a field for each column.
  bool fits_rows = false;
  /// The other lines, such as titles.
  std::vector<Note> notes{};
};

/// Reads records of numbers, as people, programs and spreadsheets write them. # starts a comment.
///
///     TableReader table(path);
///     const TableHeader header = table.read_header(count_known_names);
///     const ColumnLabel& speed = header.columns.at(0);
///     const double unit = unit_size(speed.unit, Dimension::velocity, header.place);
///     while (table.next_record()) {
///       table.require_fields(header.columns.size());
///       speeds.push_back(table.number(speed, unit, "the velocity"));
///     }
class AFFRAY_API TableReader {
 public:
  /// 0 if these cannot be the table's columns, and otherwise more for a better match.
  using Rating = std::function<std::size_t(std::span<const ColumnLabel>)>;
  /// Where the columns must have names, a few lines of numbers above them are taken for titles.
  enum class Names { optional, required };

  explicit TableReader(const std::filesystem::path& path);
  ~TableReader();
  TableReader(const TableReader&) = delete;
  TableReader& operator=(const TableReader&) = delete;

  /// Reads up to the first row of numbers, and learns from it whether commas, semicolons, tabs or blanks separate the
  /// fields. Without this call, blanks do. Of the lines that may name the columns, it prefers one with as many names
  /// as that row has fields, then one that is no comment, then the best rated, then the last.
  TableHeader read_header(const Rating& rating, Names names = Names::optional);
  /// Moves to the next line that is not blank, without splitting it. False at the end.
  bool next_line();
  /// Moves to the next line that is neither blank nor a comment, and splits it. False at the end.
  bool next_record();

  std::string_view line() const;
  const std::vector<std::string_view>& fields() const;
  /// Those that next_record() last passed, without the #.
  const std::vector<std::string>& comments() const;
  Place place(std::string key = "") const;

  /// Refuses a record with fewer fields, or with more that are not empty.
  void require_fields(std::size_t count);
  /// Between semicolons or tabs, or in quotes between commas, a number may have a decimal comma. An error names `what`
  /// was expected.
  double number(std::size_t field, std::string_view what) const;
  /// The same times `unit`, with any logarithm undone.
  double number(const ColumnLabel& column, double unit, std::string_view what) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// The size in cgs of a unit as files spell it, perhaps with a factor: "km s^-1", "kms", "10^4 K", "%".
AFFRAY_API std::optional<double> parse_unit(std::string_view unit, Dimension dimension);
/// parse_unit(), or an InputError that lists the known units.
AFFRAY_API double unit_size(std::string_view unit, Dimension dimension, const Place& place);

/// `path` if it exists, or else that name with .xz, .gz or .zst.
AFFRAY_API std::optional<std::filesystem::path> find_plain_or_compressed(const std::filesystem::path& path);

/// A binary file's contents, decompressed as by TextReader, up to `most` bytes.
AFFRAY_API std::string read_bytes(const std::filesystem::path& path, std::size_t most = std::string::npos);

/// Whether there is such a file or folder. Use it in place of std::filesystem::exists for a file that the manifest does
/// not name: found or not, it is then an input, which no output may replace and whose arrival a batch sees.
AFFRAY_API bool look_for_input(const std::filesystem::path& path);

/// 32 hexadecimal digits that change with the bytes of a file, or with the names and bytes below a folder. A plugin
/// that reads a file in its own way, and not from a path parameter, calls this so that a batch sees the file change.
AFFRAY_API std::string content_digest(const std::filesystem::path& path);

/// A finite number that fills `text` but for blanks around it, in any locale. Fortran's 1.0D+05 is understood.
AFFRAY_API std::optional<double> parse_number(std::string_view text);
/// The fields between blanks and tabs.
AFFRAY_API std::vector<std::string_view> split_fields(std::string_view line);

}  // namespace affray

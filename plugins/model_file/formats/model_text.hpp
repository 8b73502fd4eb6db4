#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "affray/text_input.hpp"
#include "cell_model.hpp"
#include "formats/units.hpp"

namespace affray::model_file {

/// A model's text, as lines of fields, with the checks that all formats need. Each failure names the line.
class ModelText {
 public:
  explicit ModelText(const std::filesystem::path& path, std::filesystem::path abundances = {});

  /// Moves to the next line that is not blank. False at the end.
  bool next_line();
  /// Moves to the next line that is not a # comment, and splits it.
  bool next_record();
  /// next_record(), where the end of the file would mean that `what` is missing.
  void require_record(std::string_view what);
  /// The record for a cell, counted from 0, of the `cells` that the header announced.
  void require_cell(std::size_t cell, std::size_t cells);
  void require_end(std::size_t cells);
  void require_fields(std::size_t count) const;
  /// From now on, fields are split at this character and not at blanks. Beside any other than a comma, numbers may
  /// have a decimal comma.
  void use_separator(char separator);

  /// Without blanks around it.
  std::string_view line() const { return line_; }
  /// With its indentation.
  std::string_view raw_line() const { return raw_line_; }
  const std::vector<std::string_view>& fields() const { return fields_; }
  /// Those that next_record() last passed, in lower case and without the #.
  const std::vector<std::string>& comments() const { return comments_; }

  double number(std::size_t field, std::string_view what) const;
  double positive(std::size_t field, std::string_view what) const;
  double not_negative(std::size_t field, std::string_view what) const;
  /// A whole number from 1 to most_cells.
  std::size_t count(std::size_t field, std::string_view what) const;
  float mass_fraction(std::size_t field) const;
  /// Appends the outer edge of a shell, which must lie beyond the last one and below the speed of light.
  void add_edge(std::vector<double>& edges, double velocity) const;

  Place place(std::string key = "") const { return reader_.place(std::move(key)); }
  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place(), cause); }

  /// The abundance file that the user named, or else `name` beside the model, plain or compressed. If there is none, a
  /// warning and an empty path.
  std::filesystem::path abundance_file(const std::string& name) const;

 private:
  void split();

  TextReader reader_;
  std::filesystem::path abundances_;
  char separator_ = ' ';
  std::string_view raw_line_;
  std::string_view line_;
  std::vector<std::string_view> fields_;
  std::vector<std::string> comments_;
};

std::string_view trimmed(std::string_view text, std::string_view characters = " \t");
/// The fields of the first lines of `head` that are not comments.
std::vector<std::vector<std::string_view>> first_records(std::span<const std::string> head, std::size_t count);
/// What the first and the last of a list of central velocities are.
enum class Ends { centres, edges };
/// Shell edges halfway between central velocities.
std::vector<double> edges_around(const ModelText& text, const std::vector<double>& velocities, Ends ends);
/// The number of cells of a mesh, or an InputError if there are too many.
std::size_t checked_size(const std::array<std::size_t, 3>& counts, const Place& place);

}  // namespace affray::model_file

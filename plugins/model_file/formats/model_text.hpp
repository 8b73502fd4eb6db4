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

/// The manifest's keys that bear on how a file is read.
struct ReadOptions {
  std::filesystem::path abundances{};
  std::optional<bool> normalise{};
};

/// A model's text, with the checks that all formats need. Each failure names the line.
class ModelText : public TableReader {
 public:
  explicit ModelText(const std::filesystem::path& path, ReadOptions options = {});

  /// next_record(), where the end of the file would mean that `what` is missing.
  void require_record(std::string_view what);
  /// The record for a cell, counted from 0, of the `cells` that the header announced.
  void require_cell(std::size_t cell, std::size_t cells);
  /// Refuses further numbers. Words below the last cell are taken for remarks.
  void require_end(std::size_t cells);
  std::vector<std::string> lower_case_comments() const;

  double positive(std::size_t field, std::string_view what) const;
  double not_negative(std::size_t field, std::string_view what) const;
  /// A whole number from 1 to most_cells.
  std::size_t count(std::size_t field, std::string_view what) const;
  /// Checks the value of a field.
  float mass_fraction(double value, std::size_t field) const;
  /// For the formats whose own code rescales them, mass fractions may exceed 1, unless `normalise` is false.
  void allow_relative_fractions() { relative_fractions_ = options_.normalise.value_or(true); }
  void add_edge(std::vector<double>& edges, double velocity) const;

  [[noreturn]] void fail(const std::string& cause) const { throw InputError(place(), cause); }

  const ReadOptions& options() const { return options_; }
  /// The abundance file that the user named, or else `name` beside the model, plain or compressed. If there is none, a
  /// warning and an empty path.
  std::filesystem::path abundance_file(const std::string& name) const;

 private:
  ReadOptions options_;
  bool relative_fractions_;
};

std::string_view trimmed(std::string_view text, std::string_view characters = " \t");
/// The fields of the first lines of `head` that are not comments.
std::vector<std::vector<std::string_view>> first_records(std::span<const std::string> head, std::size_t count);
/// How many of the fields are numbers, before the first that is none.
std::size_t leading_numbers(std::span<const std::string_view> fields);
/// Appends the outer edge of a shell, which must lie beyond the last one and below the speed of light.
void add_edge(std::vector<double>& edges, double velocity, const Place& place);
/// What the first and the last of a list of central velocities are.
enum class Ends { centres, edges };
/// Shell edges halfway between central velocities.
std::vector<double> edges_around(const ModelText& text, const std::vector<double>& velocities, Ends ends);
/// The number of cells of a mesh, or an InputError if there are too many.
std::size_t checked_size(const std::array<std::size_t, 3>& counts, const Place& place);

}  // namespace affray::model_file

// ARTIS: model.txt in one, two or three dimensions, and abundances.txt beside it.
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

constexpr double vacuum_log_density = -90;
/// The columns after the density in a file that does not name them. The last two are optional.
constexpr std::string_view usual_names = "x_fegroup x_ni56 x_co56 x_fe52 x_cr48 x_ni57 x_co57";

/// Checks that cell ids count up from 0 or 1.
class CellIds {
 public:
  void check(const ModelText& text, std::size_t cell) {
    const double id = text.number(0, "the cell id");
    first_ = cell == 0 && id == 0 ? 0 : first_;
    if (id != static_cast<double>(first_ + cell)) {
      text.fail(fmt::format("expected the cell id {}, but found {:g}; a record is missing or out of order",
                            first_ + cell, id));
    }
  }

 private:
  std::size_t first_ = 1;
};

class ArtisReader {
 public:
  explicit ArtisReader(ModelText& text) : text_(text) {}

  CellModel read() {
    read_header();
    CellIds ids;
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      if (cell > 0) {
        text_.require_cell(cell, cells_);
      }
      ids.check(text_, cell);
      read_record(cell);
    }
    text_.require_end(cells_);
    if (dimensions_ == 1) {
      model_.mesh = Mesh::shells(std::move(edges_));
    }
    warn_of_coordinates();
    if (const auto abundances = text_.abundance_file("abundances.txt"); !abundances.empty()) {
      read_abundances(abundances);
    }
    model_.composition = composition_.finish(cells_, Elements::include_isotopes);
    return std::move(model_);
  }

 private:
  /// Stops on the first cell's record.
  void read_header() {
    require_header_record("the number of cells");
    const bool two_counts = text_.fields().size() == 2;
    text_.require_fields(two_counts ? 2 : 1);
    const std::size_t first = text_.count(0, "the number of cells");
    const std::size_t second = two_counts ? text_.count(1, "the number of cells along z") : 1;
    const Place counts = text_.place();
    cells_ = checked_size({first, second, 1}, counts);
    require_header_record("the time");
    text_.require_fields(1);
    model_.time = text_.positive(0, "the time in days") * cgs::day;
    require_header_record("the first cell");
    dimensions_ = two_counts ? 2 : (text_.fields().size() == 1 ? 3 : 1);
    model_.format = fmt::format("artis_{}d", dimensions_);
    if (dimensions_ == 1) {
      return;
    }
    text_.require_fields(1);
    text_.add_edge(edges_, text_.positive(0, "the half width in cm/s"));
    const double half_width = edges_.back();
    const auto side = static_cast<std::size_t>(std::lround(std::cbrt(cells_)));
    if (dimensions_ == 3 && side * side * side != cells_) {
      throw InputError(counts, fmt::format("a 3D model needs a cubic number of cells, not {}", cells_));
    }
    model_.mesh = two_counts
                      ? Mesh::rings(even_edges(0, half_width, first), even_edges(-half_width, half_width, second))
                      : Mesh::cube(half_width, {side, side, side});
    model_.mesh.first_axis_fastest = true;
    require_header_record("the first cell");
  }

  void require_header_record(std::string_view what) {
    text_.require_record(what);
    for (const std::string& comment : text_.comments()) {
      names_ = comment.starts_with("inputcellid") ? comment : names_;
    }
  }

  /// The id, the velocity or the coordinates, and the density.
  std::size_t leading_fields() const { return dimensions_ + 2; }

  void read_record(std::size_t cell) {
    if (cell == 0) {
      is_split_ = text_.fields().size() == leading_fields() && split_fields(names_).size() != leading_fields();
    }
    if (is_split_ || cell > 0) {
      text_.require_fields(is_split_ ? leading_fields() : fields_);
    }
    if (dimensions_ == 1) {
      text_.add_edge(edges_, text_.number(1, "the outer velocity") * cgs::kilometre);
      const double log_density = text_.number(2, "the logarithm of the density");
      if (log_density > 30) {
        text_.fail(fmt::format("the third field must be the logarithm of the density, but is {:g}", log_density));
      }
      model_.density.push_back(log_density > vacuum_log_density ? std::pow(10, log_density) : 0);
    } else {
      compare_coordinates(cell);
      model_.density.push_back(text_.not_negative(leading_fields() - 1, "the density"));
    }
    if (is_split_) {
      text_.require_cell(cell, cells_);
    }
    if (cell == 0) {
      name_fractions();
    }
    text_.require_fields(fields_);
    fractions_.read(text_, cell);
  }

  void name_fractions() {
    const std::size_t first = is_split_ ? 0 : leading_fields();
    std::vector<std::string_view> names = split_fields(names_.empty() ? usual_names : names_);
    if (names_.empty()) {
      names.resize(text_.fields().size() < first + names.size() ? names.size() - 2 : names.size());
    } else {
      names.erase(names.begin(), names.begin() + std::min(leading_fields(), names.size()));
    }
    fields_ = first + names.size();
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (const auto species = species_of_label(names[i]); species && names[i].starts_with("x_")) {
        fractions_.add(text_, first + i, *species);
      }
    }
  }

  /// Cells are placed by row, as ARTIS does it. Their coordinates, in either order, only serve as a check.
  void compare_coordinates(std::size_t cell) {
    const auto index = model_.mesh.indices(cell);
    const auto matches = [&](double coordinate, std::size_t axis) {
      const std::vector<double>& edges = model_.mesh.edges[axis];
      const double offset = (coordinate / model_.time - edges[index[axis]]) / (edges[1] - edges[0]);
      return offset > -0.25 && offset < 0.75;
    };
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      const double coordinate = text_.number(1 + axis, "a coordinate");
      in_order_ = in_order_ && matches(coordinate, axis);
      in_reverse_ = in_reverse_ && dimensions_ == 3 && matches(coordinate, 2 - axis);
    }
  }

  void warn_of_coordinates() const {
    const bool named_x_first = names_.find("pos_x") < names_.find("pos_z");
    if (!in_order_ && (!in_reverse_ || named_x_first)) {
      warn({text_.place().file},
           "the coordinates do not match the order of the rows, or the time and half width; "
           "cells are placed by row, first axis fastest, as in ARTIS");
    }
  }

  void read_abundances(const std::filesystem::path& path) {
    ModelText table(path);
    FractionFields elements(composition_);
    CellIds ids;
    std::size_t fields = 0;
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      table.require_cell(cell, cells_);
      if (cell == 0) {
        elements.add_elements(table, 1);
        fields = table.fields().size();
      }
      table.require_fields(fields);
      ids.check(table, cell);
      elements.read(table, cell);
    }
    table.require_end(cells_);
  }

  ModelText& text_;
  CellModel model_;
  CompositionBuilder composition_;
  FractionFields fractions_{composition_};
  std::vector<double> edges_{0};
  std::string names_;
  std::size_t dimensions_ = 1;
  std::size_t cells_ = 0;
  std::size_t fields_ = 0;  ///< of the line that holds the fractions
  bool is_split_ = false;   ///< whether that is a second line
  bool in_order_ = true;
  bool in_reverse_ = true;
};

}  // namespace

bool is_artis(Head head) {
  const auto records = first_records(head, 2);
  const auto is_number = [](std::string_view field) { return parse_number(field).has_value(); };
  return !records[0].empty() && records[0].size() <= 2 && std::ranges::all_of(records[0], is_number) &&
         records[1].size() == 1;
}

CellModel read_artis(ModelText& text) { return ArtisReader(text).read(); }

}  // namespace affray::model_file

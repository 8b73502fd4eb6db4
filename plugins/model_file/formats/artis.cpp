// ARTIS: model.txt in one, two or three dimensions, and abundances.txt beside it.
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/artis_abundances.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

constexpr double vacuum_log_density = -90;
/// The columns after the density in a file that does not name them. The last two are optional.
constexpr std::string_view usual_names = "x_fegroup x_ni56 x_co56 x_fe52 x_cr48 x_ni57 x_co57";

bool is_lone_number_and_remark(std::span<const std::string_view> fields) {
  return leading_numbers(fields) == 1 && (fields.size() < 3 || !parse_number(fields[2]));
}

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
      read_artis_abundances(abundances, model_.density, ids, text_.options().normalise.value_or(dimensions_ < 3),
                            composition_);
    }
    model_.composition = composition_.finish(cells_, Elements::include_isotopes);
    return std::move(model_);
  }

 private:
  /// Stops on the first cell's record.
  void read_header() {
    require_header_record("the number of cells");
    // ARTIS reads no further than the numbers that it needs, so the header's lines may end in remarks.
    const bool two_counts = leading_numbers(text_.fields()) >= 2;
    const std::size_t first = text_.count(0, "the number of cells");
    const std::size_t second = two_counts ? text_.count(1, "the number of cells along z") : 1;
    const Place counts = text_.place();
    cells_ = checked_size({first, second, 1}, counts);
    require_header_record("the time");
    model_.time = text_.positive(0, "the time in days") * cgs::day;
    refuse_other_unit(Dimension::time, cgs::day, "days");
    require_header_record("the first cell");
    dimensions_ = two_counts ? 2 : (text_.fields().size() == 1 || is_lone_number_and_remark(text_.fields()) ? 3 : 1);
    model_.format = fmt::format("artis_{}d", dimensions_);
    if (dimensions_ == 1) {
      return;
    }
    if (!is_lone_number_and_remark(text_.fields())) {
      text_.require_fields(1);
    }
    refuse_other_unit(Dimension::velocity, 1, "cm/s");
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

  void refuse_other_unit(Dimension dimension, double size, std::string_view name) const {
    const std::string_view remark = text_.fields().size() > 1 ? trimmed(text_.fields()[1], "[]()") : "";
    if (!parse_number(remark) && parse_unit(remark, dimension).value_or(size) != size) {
      text_.fail(fmt::format("ARTIS takes this number in {}, but '{}' stands beside it", name, remark));
    }
  }

  void require_header_record(std::string_view what) {
    text_.require_record(what);
    for (const std::string& comment : text_.lower_case_comments()) {
      names_ = comment.starts_with("inputcellid") ? comment : names_;
    }
  }

  /// The id, the velocity or the coordinates, and the density.
  std::size_t leading_fields() const { return dimensions_ + 2; }

  void read_record(std::size_t cell) {
    if (cell == 0) {
      is_split_ = text_.fields().size() == leading_fields() && split_fields(names_).size() != leading_fields();
    }
    if (is_split_) {
      text_.require_fields(leading_fields());
    } else if (text_.fields().size() < leading_fields()) {
      text_.require_fields(std::max(fields_, leading_fields()));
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
    // Converters leave 0/0, or nothing, in empty cells.
    if (model_.density.back() > 0) {
      text_.require_fields(fields_);
      fractions_.read(text_, cell);
    }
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
        fractions_.add(text_.place(), {first + i}, *species);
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
  const auto records = first_records(head, 3);
  const std::size_t counts = leading_numbers(records[0]);
  const bool has_remarks = counts < records[0].size() || records[1].size() > 1;
  return counts >= 1 && counts <= 2 && (records[1].size() == 1 || leading_numbers(records[1]) == 1) &&
         (!has_remarks ||
          (leading_numbers(records[1]) == 1 && leading_numbers(records[2]) > 0 && !is_tardis_ascii(head)));
}

CellModel read_artis(ModelText& text) { return ArtisReader(text).read(); }

}  // namespace affray::model_file

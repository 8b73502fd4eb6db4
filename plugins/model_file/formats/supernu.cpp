// The input.str of SuperNu (velocities and masses, no time) and of SuperLite (radii beside the velocities).
#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"
#include "formats/readers.hpp"
#include "homology.hpp"

namespace affray::model_file {
namespace {

/// The second header line: nx, ny, nz, the number of columns and the number of composition columns.
std::optional<std::array<std::size_t, 5>> parse_sizes(std::string_view line) {
  const auto fields = split_fields(trimmed(line, "# \t"));
  std::array<std::size_t, 5> sizes{};
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double value = fields.size() >= sizes.size() ? parse_number(fields[i]).value_or(-1) : -1;
    if (value < 0 || value > 1e18 || value != std::floor(value)) {
      return std::nullopt;
    }
    sizes[i] = static_cast<std::size_t>(value);
  }
  return sizes;
}

class SupernuReader {
 public:
  explicit SupernuReader(ModelText& text) : text_(text) {}

  CellModel read() {
    read_header();
    const std::optional<std::size_t> temperature = column("temp");
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      if (cell > 0) {
        text_.require_cell(cell, cells_);
      }
      text_.require_fields(names_.size());
      read_edges(cell);
      model_.density.push_back(text_.not_negative(mass_, "the mass"));
      if (temperature) {
        model_.temperature.push_back(text_.not_negative(*temperature, "the temperature"));
      }
      fractions_.read(text_, cell);
    }
    text_.require_end(cells_);
    model_.composition = composition_.finish(cells_, Elements::include_isotopes);
    make_mesh();
    for (std::size_t cell = 0; cell < cells_; ++cell) {
      model_.density[cell] /= model_.mesh.volume(cell) * std::pow(model_.time, 3);
    }
    return std::move(model_);
  }

 private:
  std::optional<std::size_t> column(std::string_view name) const {
    const auto found = std::ranges::find(names_, name);
    return found != names_.end() ? std::optional<std::size_t>(found - names_.begin()) : std::nullopt;
  }

  void read_header() {
    text_.require_record("the first cell");
    const std::vector<std::string> header = text_.lower_case_comments();
    const auto sizes = header.size() >= 2 ? parse_sizes(header[header.size() - 2]) : std::nullopt;
    if (!sizes) {
      text_.fail("expected # lines above with nx, ny, nz and two column counts, and then the column labels");
    }
    title_ = header.size() >= 3 ? header[header.size() - 3] : "";
    std::copy_n(sizes->begin(), 3, counts_.begin());
    cells_ = checked_size(counts_, text_.place());
    for (const std::string_view name : split_fields(header.back())) {
      names_.emplace_back(name);
    }
    const std::size_t species_columns = (*sizes)[4];
    if (names_.size() != (*sizes)[3] || species_columns >= names_.size() || !column("mass")) {
      text_.fail(fmt::format("the header announces {} columns, 'mass' among them, but has {} labels", (*sizes)[3],
                             names_.size()));
    }
    mass_ = *column("mass");
    speed_ = column("vx_right");
    edge_columns_ = speed_ ? column("vx_left").value_or(*speed_) : mass_;
    if (edge_columns_ < (counts_[2] > 1 ? 6U : (counts_[1] > 1 ? 4U : 1U)) || (speed_ && cells_ != counts_[0])) {
      text_.fail(speed_ ? "only one-dimensional SuperLite models are read"
                        : "too few edge columns stand before 'mass'");
    }
    for (std::size_t field = names_.size() - species_columns; field < names_.size(); ++field) {
      const auto species = species_of_label(names_[field]);
      if (!species) {
        text_.fail(fmt::format("the composition label '{}' is not an element or isotope", names_[field]));
      }
      fractions_.add(text_.place(), {field}, *species);
    }
  }

  std::size_t axes() const { return std::clamp<std::size_t>(edge_columns_ / 2, 1, 3); }

  /// The first cell to reach an edge defines it, and all later ones must agree.
  void read_edges(std::size_t cell) {
    const std::array index{cell % counts_[0], cell / counts_[0] % counts_[1], cell / counts_[0] / counts_[1]};
    for (std::size_t axis = 0; axis < axes(); ++axis) {
      std::vector<double>& edges = edges_[axis];
      const std::size_t i = index[axis];
      const double right = text_.number(edge_columns_ == 1 ? 0 : 2 * axis + 1, "a cell's upper edge");
      const double left = edge_columns_ > 1 ? text_.number(2 * axis, "a cell's lower edge") : (cell > 0 ? edges[i] : 0);
      if (right <= left) {
        text_.fail(fmt::format("the cell has no width: it spans {:g} to {:g}", left, right));
      }
      if (edges.empty()) {
        edges.push_back(left);
      }
      if (edges.size() == i + 1) {
        edges.push_back(right);
      }
      if (std::abs(left - edges[i]) + std::abs(right - edges[i + 1]) > 0.1 * (right - left)) {
        text_.fail(
            fmt::format("the cell spans {:g} to {:g}, but its place in the file implies {:g} to {:g}; x must vary "
                        "fastest, then y, then z",
                        left, right, edges[i], edges[i + 1]));
      }
    }
    if (speed_) {
      model_.stored_speeds.push_back(text_.number(*speed_, "the velocity"));
    }
  }

  /// SuperNu takes the geometry from another file, but the ranges of the edges give it away.
  void make_mesh() {
    const Place file{text_.place().file};
    const bool is_radius = edges_[0].front() >= 0;
    const auto spans = [&](std::size_t axis, double from, double to) {
      return axis >= axes() ||
             (std::abs(edges_[axis].front() - from) < 1e-3 && std::abs(edges_[axis].back() - to) < 1e-3);
    };
    Mesh& mesh = model_.mesh;
    if (is_radius && spans(1, -1, 1) && spans(2, 0, 2 * pi)) {
      mesh = Mesh::shells(edges_[0]);
      if (counts_[1] > 1) {
        use_polar_cosines();
      }
    } else if (is_radius && spans(2, 0, 2 * pi)) {
      mesh = Mesh::rings(edges_[0], edges_[1]);
    } else if (axes() == 3 && title_.find("spher") == std::string::npos && title_.find("cylind") == std::string::npos) {
      mesh = {Mesh::Shape::cartesian, edges_};
      mesh.snap_to_cube();
    } else {
      throw InputError(file, "the edges fit no spherical, cylindrical or Cartesian grid that surrounds the centre");
    }
    if (mesh.shape != Mesh::Shape::cartesian && counts_[2] > 1) {
      mesh.edges[2] = edges_[2];
      mesh.edges[2].front() = 0;
      mesh.edges[2].back() = 2 * pi;
    }
    mesh.first_axis_fastest = true;
    model_.format = speed_ ? "superlite" : "supernu";
    model_.states_time = speed_.has_value();
    if (speed_) {
      refuse_if_static(model_.stored_speeds, file);
      model_.time = time_of_flow(std::span(edges_[0]).subspan(1), model_.stored_speeds, model_.density);
      mesh.edges[0] = homologous_edges(edges_[0], model_.time);
    } else {
      model_.time = cgs::day;
      model_.composition_time = 0;
    }
  }

  /// The file runs from the south pole to the north, and a mesh the other way.
  void use_polar_cosines() {
    std::vector<double>& angles = model_.mesh.edges[1];
    angles.assign(edges_[1].rbegin(), edges_[1].rend());
    for (double& angle : angles) {
      angle = std::acos(std::clamp(angle, -1.0, 1.0));
    }
    angles.front() = 0;
    angles.back() = pi;
    const auto flip = [&](auto& values) {
      const auto row = [&](std::size_t j, std::size_t k) { return values.begin() + (k * counts_[1] + j) * counts_[0]; };
      for (std::size_t k = 0; k < counts_[2] && !values.empty(); ++k) {
        for (std::size_t j = 0; j < counts_[1] / 2; ++j) {
          std::swap_ranges(row(j, k), row(j + 1, k), row(counts_[1] - 1 - j, k));
        }
      }
    };
    flip(model_.density);
    flip(model_.temperature);
    for (SpeciesColumn& species : model_.composition) {
      flip(species.fraction);
    }
  }

  ModelText& text_;
  CellModel model_;
  CompositionBuilder composition_;
  FractionFields fractions_{composition_};
  std::string title_;
  std::vector<std::string> names_;
  std::array<std::size_t, 3> counts_{};
  std::size_t cells_ = 0;
  std::size_t edge_columns_ = 0;
  std::size_t mass_ = 0;
  std::optional<std::size_t> speed_;  ///< the column that marks a SuperLite file
  std::array<std::vector<double>, 3> edges_;
};

}  // namespace

bool is_supernu(Head head) {
  const auto data = std::ranges::find_if(head, [](const std::string& line) { return !line.starts_with('#'); });
  return data - head.begin() >= 2 && parse_sizes(data[-2]) && data[-1].find("mass") != std::string::npos;
}

CellModel read_supernu(ModelText& text) { return SupernuReader(text).read(); }

}  // namespace affray::model_file

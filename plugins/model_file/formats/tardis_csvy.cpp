// TARDIS's CSVY: a YAML header between two --- lines, then a table. As in TARDIS, the velocities, density law and
// abundances of the header win over the table's.
#include <fmt/core.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <set>

#include "affray/log.hpp"
#include "affray/physics.hpp"
#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::size_t longest_header = 1 << 20;
constexpr const char* isotope_time_key = "model_isotope_time_0";
constexpr double most_analytic_shells = 1e5;

bool is_fence(std::string_view line) { return trimmed(line, ",; \t") == "---"; }

/// A mapping of the header. Only what is asked for is visited, so aliases cannot blow up.
class Section {
 public:
  Section(const YAML::Node& node, std::string file, std::string path)
      : node_(node), file_(std::move(file)), path_(std::move(path)) {
    if (!node_.IsMap()) {
      throw InputError({file_, 0, path_}, "expected keys and values");
    }
    for (const auto& entry : node_) {
      if (!entry.first.IsScalar()) {
        throw InputError({file_, static_cast<std::size_t>(entry.first.Mark().line + 1), path_},
                         "a key is missing or is no plain word");
      }
      if (!keys_.insert(entry.first.Scalar()).second) {
        throw InputError(place(entry.first.Scalar()), "is given twice");
      }
    }
  }

  const std::set<std::string>& keys() const { return keys_; }
  bool has(const std::string& key) const { return keys_.contains(key); }
  Place place(const std::string& key) const {
    const std::size_t line = (has(key) ? node_[key] : node_).Mark().line + 1;
    return {file_, line, path_.empty() ? key : path_ + "." + key};
  }
  YAML::Node at(const std::string& key) const {
    if (!has(key)) {
      throw InputError(place(key), "is missing");
    }
    return node_[key];
  }
  Section section(const std::string& key) const { return {at(key), file_, place(key).key}; }
  std::string text(const std::string& key) const { return at(key).Scalar(); }

  double number(const std::string& key) const {
    const auto value = parse_number(text(key));
    if (!value) {
      throw InputError(place(key), "expected a finite number");
    }
    return *value;
  }
  double not_negative(const std::string& key, Dimension dimension) const {
    const double value = parse_quantity(text(key), dimension, place(key));
    if (value < 0) {
      throw InputError(place(key), "is negative");
    }
    return value;
  }
  double positive(const std::string& key, Dimension dimension) const {
    const double value = not_negative(key, dimension);
    if (value == 0) {
      throw InputError(place(key), "must be positive");
    }
    return value;
  }

 private:
  YAML::Node node_;
  std::string file_;
  std::string path_;
  std::set<std::string> keys_;
};

Section read_header(ModelText& text) {
  if (!text.next_line() || !is_fence(text.line())) {
    text.fail("expected the --- that opens the YAML header");
  }
  std::string yaml;
  for (std::size_t lines = 0; text.next_line() && yaml.size() < longest_header;) {
    if (is_fence(text.line())) {
      try {
        return {YAML::Load(yaml), text.place().file, ""};
      } catch (const YAML::Exception& error) {
        const bool deep = dynamic_cast<const YAML::DeepRecursion*>(&error) != nullptr;
        throw InputError({text.place().file, static_cast<std::size_t>(error.mark.line + 1)},
                         deep ? "the header is nested too deeply" : "the header is not valid YAML: " + error.msg);
      }
    }
    // Skipped lines are put back, so that the parser counts as the file does.
    yaml.append(text.place().line - 1 - lines, '\n').append(text.line());
    lines = text.place().line - 1;
  }
  text.fail("found no --- that closes the YAML header within 1 MiB; the file may be truncated");
}

std::size_t count_known_names(std::span<const ColumnLabel> labels) {
  const auto is_known = [](const ColumnLabel& label) {
    return ShellColumns::is_velocity(label) || ShellColumns::is_density(label) || species_of_label(label.name) ||
           label.name == "t_rad";
  };
  return std::ranges::count_if(labels, is_known);
}

void adopt_units(const Section& datatype, TableHeader& table) {
  const YAML::Node fields = datatype.at("fields");
  if (!fields.IsSequence()) {
    throw InputError(datatype.place("fields"), "expected a list");
  }
  for (const YAML::Node& node : fields) {
    const Section field(node, table.place.file, "datatype.fields");
    const std::string name = lower_case(field.text("name"));
    for (ColumnLabel& label : table.columns) {
      label.unit = field.has("unit") && lower_case(label.name) == name ? field.text("unit") : label.unit;
    }
  }
}

/// Takes the names of the columns that a section of the header overrides, so that they are not read.
void drop_overridden(const Section& header, const std::string& key, bool (*is_overridden)(const ColumnLabel&),
                     TableHeader& table) {
  if (!header.has(key) || std::ranges::none_of(table.columns, is_overridden)) {
    return;
  }
  warn(header.place(key), "the table gives this too; the header wins, as in TARDIS");
  for (ColumnLabel& label : table.columns) {
    label.name = is_overridden(label) ? "" : label.name;
  }
}

/// Returns the number of shells in the table, or nothing if there is none.
std::optional<std::size_t> read_table_below(const Section& header, ModelText& text, CellModel& model) {
  TableHeader table = text.read_header(count_known_names);
  const auto is_comment = [](const TableHeader::Note& note) { return note.is_comment; };
  if (table.columns.empty() && (text.next_record() || !std::ranges::all_of(table.notes, is_comment))) {
    text.fail("no line names the table's columns, such as 'velocity,density,Si'; the file may be truncated");
  }
  if (table.columns.empty() || (table.is_comment && !table.fits_rows && !text.next_record())) {
    return std::nullopt;
  }
  if (header.has("datatype")) {
    adopt_units(header.section("datatype"), table);
  }
  drop_overridden(header, "velocity", ShellColumns::is_velocity, table);
  drop_overridden(header, "density", ShellColumns::is_density, table);
  drop_overridden(
      header, "abundance", [](const ColumnLabel& label) { return species_of_label(label.name).has_value(); }, table);
  const ShellColumns columns(table);
  if (!header.has("velocity")) {
    require_column(columns, columns.velocity, "velocity");
  }
  if (!header.has("density")) {
    require_column(columns, columns.density, "density");
  }
  return read_shell_rows(text, columns, ShellLayout::tardis, model);
}

// The constants of TARDIS's fit to W7.
constexpr double w7_density = 3e29;
constexpr double w7_time = 0.000231481 * cgs::day;

double density_at(const Section& law, double velocity) {
  const std::string type = law.text("type");
  if (type == "uniform") {
    return law.not_negative("value", Dimension::density);
  }
  if (type == "branch85_w7") {
    const double scale = law.has("w7_v_0") ? law.positive("w7_v_0", Dimension::velocity) : cgs::kilometre;
    return (law.has("w7_rho_0") ? law.positive("w7_rho_0", Dimension::density) : w7_density) *
           std::pow(velocity / scale, -7);
  }
  if (type != "power_law" && type != "exponential") {
    throw InputError(law.place("type"), "must be uniform, power_law, exponential or branch85_w7");
  }
  const double ratio = velocity / law.positive("v_0", Dimension::velocity);
  return law.not_negative("rho_0", Dimension::density) *
         (type == "power_law" ? std::pow(ratio, law.number("exponent")) : std::exp(-ratio));
}

Mesh even_shells(const Section& velocity) {
  const double start = velocity.not_negative("start", Dimension::velocity);
  const double stop = velocity.positive("stop", Dimension::velocity);
  const double shells = velocity.number("num");
  if (stop <= start) {
    throw InputError(velocity.place("stop"), "must be above start");
  }
  if (shells < 1 || shells > most_analytic_shells || shells != std::floor(shells)) {
    throw InputError(velocity.place("num"),
                     fmt::format("must be a whole number from 1 to the limit of {}", most_analytic_shells));
  }
  return Mesh::shells(even_edges(start, stop, static_cast<std::size_t>(shells)));
}

void follow_density_law(const Section& header, CellModel& model) {
  const std::vector<double>& edges = model.mesh.edges[0];
  const Section law = header.section("density");
  for (std::size_t shell = 0; shell < model.mesh.size(); ++shell) {
    model.density.push_back(density_at(law, (edges[shell] + edges[shell + 1]) / 2));
  }
  if (law.text("type") == "branch85_w7") {
    model.time = law.has("w7_time_0") ? law.positive("w7_time_0", Dimension::time) : w7_time;
  } else if (law.has("time_0")) {
    model.time = law.positive("time_0", Dimension::time);
  } else {
    model.time = header.positive("model_density_time_0", Dimension::time);
    warn(law.place("time_0"),
         fmt::format("is absent, so the density is taken to hold at model_density_time_0 ({:g} d); "
                     "TARDIS would take the epoch of the run",
                     model.time / cgs::day));
  }
}

std::vector<SpeciesColumn> uniform_composition(const Section& abundance, std::size_t shells) {
  CompositionBuilder composition;
  for (const std::string& key : abundance.keys()) {
    if (key == "type" || key == isotope_time_key) {
      continue;
    }
    const auto species = species_of_label(key);
    const auto fraction = as_mass_fraction(abundance.number(key));
    if (!species || !fraction) {
      throw InputError(abundance.place(key), species ? "must be from 0 to 1" : "is not an element or isotope");
    }
    for (std::size_t shell = 0; shell < shells; ++shell) {
      CompositionBuilder::add(composition.column_for(*species), shell, *fraction);
    }
  }
  return composition.finish(shells, Elements::exclude_isotopes);
}

/// TARDIS's schema allows the key among the abundances too, where NaN means that it is not set.
std::optional<double> isotope_time(const Section& header) {
  const Section holder =
      !header.has(isotope_time_key) && header.has("abundance") ? header.section("abundance") : header;
  if (!holder.has(isotope_time_key) || lower_case(holder.text(isotope_time_key)).starts_with("nan")) {
    return std::nullopt;
  }
  return holder.not_negative(isotope_time_key, Dimension::time);
}

}  // namespace

bool is_csvy(Head head) { return is_fence(head.front()); }

CellModel read_csvy(ModelText& text) {
  const Section header = read_header(text);
  CellModel model{"tardis_csvy"};
  const std::optional<std::size_t> listed_shells = read_table_below(header, text, model);
  if (header.has("velocity")) {
    model.mesh = even_shells(header.section("velocity"));
  } else if (!listed_shells) {
    text.fail("there is neither a table nor a 'velocity' section; the file may be truncated");
  }
  if (listed_shells && *listed_shells != model.mesh.size()) {
    throw InputError(header.section("velocity").place("num"),
                     fmt::format("{} shells need {} rows, the first for the inner boundary, but the table has {}",
                                 model.mesh.size(), model.mesh.size() + 1, *listed_shells + 1));
  }
  if (model.density.empty()) {
    follow_density_law(header, model);
  } else {
    model.time = header.positive("model_density_time_0", Dimension::time);
  }
  if (header.has("abundance")) {
    model.composition = uniform_composition(header.section("abundance"), model.density.size());
  }
  model.composition_time = isotope_time(header);
  if (header.has("v_inner_boundary") || header.has("v_outer_boundary")) {
    log_info(text.place().file +
             ": the header's velocity boundaries are not applied; set v_inner and v_outer for cuts");
  }
  return model;
}

}  // namespace affray::model_file

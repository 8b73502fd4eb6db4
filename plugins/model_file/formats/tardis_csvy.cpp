// TARDIS's CSVY: a YAML header between two --- lines, then a table. The header may give a density law instead.
#include <fmt/core.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <set>

#include "affray/log.hpp"
#include "affray/physics.hpp"
#include "formats/readers.hpp"
#include "formats/shell_rows.hpp"

namespace affray::model_file {
namespace {

constexpr std::size_t longest_header = 1 << 20;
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
    yaml.append(text.place().line - 1 - lines, '\n').append(text.raw_line());
    lines = text.place().line - 1;
  }
  text.fail("found no --- that closes the YAML header within 1 MiB; the file may be truncated");
}

std::vector<ColumnLabel> read_labels(ModelText& text, const Section& header) {
  text.use_separator(separator_of(text.line()));
  std::vector<ColumnLabel> labels;
  for (const std::string_view name : text.fields()) {
    labels.push_back({std::string(name)});
  }
  const YAML::Node fields = header.section("datatype").at("fields");
  if (!fields.IsSequence()) {
    throw InputError(header.section("datatype").place("fields"), "expected a list");
  }
  for (const YAML::Node& node : fields) {
    const Section field(node, text.place().file, "datatype.fields");
    const std::string name = lower_case(field.text("name"));
    for (ColumnLabel& label : labels) {
      label.unit = field.has("unit") && lower_case(label.name) == name ? field.text("unit") : label.unit;
    }
  }
  return labels;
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

void make_analytic_shells(const Section& header, CellModel& model) {
  const Section velocity = header.section("velocity");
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
  model.mesh = Mesh::shells(even_edges(start, stop, static_cast<std::size_t>(shells)));
  const Section law = header.section("density");
  for (std::size_t shell = 0; shell < model.mesh.size(); ++shell) {
    model.density.push_back(density_at(law, std::lerp(start, stop, (shell + 0.5) / shells)));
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
    if (key == "type") {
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

}  // namespace

bool is_csvy(Head head) { return is_fence(head.front()); }

CellModel read_csvy(ModelText& text) {
  const Section header = read_header(text);
  CellModel model{"tardis_csvy"};
  if (text.next_record()) {
    model.time = header.positive("model_density_time_0", Dimension::time);
    read_shell_rows(text, read_labels(text, header), FirstRow::inner_boundary, model);
  } else if (header.has("velocity")) {
    make_analytic_shells(header, model);
  } else {
    text.fail("there is neither a table nor a 'velocity' section; the file may be truncated");
  }
  if (model.composition.empty() && header.has("abundance")) {
    model.composition = uniform_composition(header.section("abundance"), model.density.size());
  }
  if (header.has("model_isotope_time_0")) {
    model.composition_time = header.not_negative("model_isotope_time_0", Dimension::time);
  }
  if (header.has("v_inner_boundary") || header.has("v_outer_boundary")) {
    log_info(text.place().file +
             ": the header's velocity boundaries are not applied; set v_inner and v_outer for cuts");
  }
  return model;
}

}  // namespace affray::model_file

// Sedona's one-dimensional .mod files: a stream of tokens in which line breaks mean nothing.
#include <fmt/core.h>

#include <charconv>

#include "formats/readers.hpp"
#include "homology.hpp"

namespace affray::model_file {
namespace {

class Tokens {
 public:
  explicit Tokens(ModelText& text) : text_(text) {}

  /// The next token's field in the current record.
  std::size_t next(std::string_view what) {
    if (next_ >= text_.fields().size()) {
      text_.require_record(what);
      next_ = 0;
    }
    return next_++;
  }

  std::string word(std::string_view what) {
    const std::size_t field = next(what);
    return lower_case(text_.fields()[field]);
  }
  double positive(std::string_view what) { return text_.positive(next(what), what); }
  double not_negative(std::string_view what) { return text_.not_negative(next(what), what); }
  double number(std::string_view what) { return text_.number(next(what), what); }
  std::size_t count(std::string_view what) { return text_.count(next(what), what); }
  bool line_is_spent() const { return next_ >= text_.fields().size(); }

 private:
  ModelText& text_;
  std::size_t next_ = 0;
};

/// "Z.A" is split as text: as a number, 10.20 would lose a digit.
Species parse_isotope(const ModelText& text, const std::string& label) {
  Species species;
  const char* const end = label.data() + label.size();
  const char* const point = std::from_chars(label.data(), end, species.atomic_number).ptr;
  const bool whole = point != end && *point == '.' && std::from_chars(point + 1, end, species.mass_number).ptr == end;
  if (!whole || species.atomic_number < 1 || species.atomic_number > 118 ||
      species.mass_number < species.atomic_number) {
    text.fail(fmt::format("expected an isotope as Z.A, such as 28.56, but found '{}'", label.substr(0, 40)));
  }
  return species;
}

}  // namespace

bool is_sedona_text(Head head) {
  const auto records = first_records(head, 1);
  return !records[0].empty() && records[0].front() == "1d_sphere";
}

CellModel read_sedona_text(ModelText& text) {
  Tokens tokens(text);
  const std::string geometry = tokens.word("the geometry");
  const std::string layout = tokens.word("the layout");
  if (geometry != "1d_sphere" || (layout != "standard" && layout != "snr")) {
    text.fail("expected '1D_sphere standard' or '1D_sphere SNR'");
  }
  const bool has_radii = layout == "standard";
  const std::size_t zones = tokens.count("the number of zones");
  std::vector<double> radii{tokens.not_negative("the inner radius")};
  CellModel model{"sedona"};
  model.time = tokens.not_negative("the time");
  if (model.time == 0) {
    text.fail("the time is 0 s: the model is static, and Affray needs homologous expansion");
  }
  CompositionBuilder composition;
  std::vector<CompositionBuilder::Column*> columns;
  for (std::size_t left = tokens.count("the number of species"); left > 0; --left) {
    columns.push_back(&composition.column_for(parse_isotope(text, tokens.word("the species"))));
  }

  std::vector<double> edges;
  if (!has_radii) {
    text.add_edge(edges, radii.front() / model.time);
  }
  text.allow_relative_fractions();
  for (std::size_t zone = 0; zone < zones; ++zone) {
    if (has_radii) {
      radii.push_back(tokens.positive("a zone's radius"));
      if (radii[zone + 1] <= radii[zone]) {
        text.fail(fmt::format("radii must rise, but {:g} cm follows {:g} cm: the shell has no width", radii[zone + 1],
                              radii[zone]));
      }
      model.stored_speeds.push_back(tokens.number("a zone's velocity"));
    } else {
      text.add_edge(edges, tokens.not_negative("a zone's velocity"));
    }
    model.density.push_back(tokens.not_negative("a zone's density"));
    model.temperature.push_back(tokens.not_negative("a zone's temperature"));
    for (CompositionBuilder::Column* column : columns) {
      const std::size_t field = tokens.next("a zone's mass fractions");
      CompositionBuilder::add(*column, zone, text.mass_fraction(text.number(field, "a mass fraction"), field));
    }
  }
  if (!tokens.line_is_spent()) {
    text.fail(fmt::format("the line goes on after the model's {} cells", zones));
  }
  text.require_end(zones);
  if (has_radii) {
    refuse_if_static(model.stored_speeds, {text.place().file});
  }
  model.mesh = Mesh::shells(has_radii ? homologous_edges(radii, model.time) : edges);
  model.composition = composition.finish(zones, Elements::exclude_isotopes);
  return model;
}

}  // namespace affray::model_file

#include "line_selection.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "affray/log.hpp"
#include "affray/species.hpp"
#include "affray/text_input.hpp"

namespace affray::lte {
namespace {

std::optional<int> parse_charge(std::string_view numeral, int atomic_number) {
  const auto upper = [](unsigned char letter) { return std::toupper(letter); };
  for (int charge = 0; charge < atomic_number; ++charge) {
    if (std::ranges::equal(numeral, stage_numeral(charge), {}, upper)) {
      return charge;
    }
  }
  return std::nullopt;
}

}  // namespace

LineSelection::LineSelection(const Settings& settings)
    : includes_all_(!settings.has("include")),
      included_(parse(settings, "include")),
      excluded_(parse(settings, "exclude")) {
  for (const Choice& in : included_) {
    for (const Choice& out : excluded_) {
      if (out.covers(in.atomic_number, in.charge)) {
        throw InputError(settings.place("exclude"),
                         fmt::format("excluding {} contradicts including {}", out.text, in.text));
      }
    }
  }
}

std::vector<LineSelection::Choice> LineSelection::parse(const Settings& settings, const std::string& key) {
  std::vector<Choice> choices;
  if (!settings.has(key)) {
    return choices;
  }
  for (const std::string& text : settings.texts(key)) {
    const auto fields = split_fields(text);
    const Species species = parse_species(fields.empty() ? "" : fields[0]).value_or(Species{});
    const auto charge = fields.size() == 2 ? parse_charge(fields[1], species.atomic_number) : std::nullopt;
    if (species.atomic_number == 0 || species.mass_number != 0 || (fields.size() > 1 && !charge)) {
      throw InputError(
          settings.place(key),
          fmt::format("\"{}\" is neither an element, such as \"Fe\", nor an ion, such as \"Si II\"", text));
    }
    choices.push_back({text, species.atomic_number, charge});
  }
  return choices;
}

bool LineSelection::keeps(int atomic_number, int charge) const {
  const auto covers = [&](const Choice& choice) { return choice.covers(atomic_number, charge); };
  return (includes_all_ || std::ranges::any_of(included_, covers)) && std::ranges::none_of(excluded_, covers);
}

void LineSelection::apply(std::span<Element> elements) const {
  std::vector<Choice> unmatched = included_;
  for (Element& element : elements) {
    for (int charge = 0; charge < std::ssize(element.ions); ++charge) {
      std::vector<Line>& lines = element.ions[charge].lines;
      if (!keeps(element.atomic_number, charge)) {
        lines = std::vector<Line>();
      } else if (!lines.empty()) {
        std::erase_if(unmatched, [&](const Choice& choice) { return choice.covers(element.atomic_number, charge); });
      }
    }
  }
  for (const Choice& choice : unmatched) {
    log_warning(fmt::format("opacity_lte includes {}, but the model or the atomic data lack it", choice.text));
  }
}

}  // namespace affray::lte

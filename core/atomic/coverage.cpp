#include "coverage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>

#include "affray/warning.hpp"

namespace affray::lte {

Coverage::Coverage(std::span<const Element> elements, std::string source, Place place)
    : source_(std::move(source)), place_(std::move(place)) {
  for (std::size_t i = 0; i < elements.size(); ++i) {
    if (std::ranges::all_of(elements[i].ions, [](const Ion& ion) { return ion.lines.empty(); })) {
      gaps_.push_back({i, element_name(elements[i].atomic_number), !elements[i].ions.empty()});
    }
  }
}

void Coverage::check(std::span<const double> mass_shares) const {
  constexpr std::size_t most_named = 6;
  const auto share = [&](const Gap& gap) { return mass_shares[gap.element]; };
  std::vector<Gap> gaps = gaps_;
  std::erase_if(gaps, [&](const Gap& gap) { return share(gap) == 0; });
  if (gaps.empty()) {
    return;
  }
  std::ranges::sort(gaps, std::greater(), share);
  std::string names;
  double total = 0;
  double inert = 0;
  for (std::size_t i = 0; i < gaps.size(); ++i) {
    total += share(gaps[i]);
    inert += gaps[i].ionises ? 0 : share(gaps[i]);
    if (i < most_named) {
      names += fmt::format("{}{} ({:.3g}%)", i == 0 ? "" : ", ", gaps[i].name, 100 * share(gaps[i]));
    }
  }
  if (gaps.size() > most_named) {
    names += fmt::format(" and {} more", gaps.size() - most_named);
  }
  std::string message = fmt::format("{} has no lines for {:.3g}% of the model's mass: {}", source_, 100 * total, names);
  if (inert > 0) {
    message += fmt::format("; {:.3g}% of the mass has no ionisation data either, and gives no electrons", 100 * inert);
  }
  if (total > 0.5) {
    throw InputError(place_, message + ". Give atomic_data that cover these elements, or use opacity_grey");
  }
  log_warning(Doubt::ingredient, message, total);
}

}  // namespace affray::lte

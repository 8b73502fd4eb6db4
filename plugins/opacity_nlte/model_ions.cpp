#include "model_ions.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "affray/log.hpp"
#include "affray/toolkit/parallel.hpp"

namespace affray::nlte {
namespace {

/// In 1/cm. The iron group's levels are many, and its light is a blend of them all.
double group_width(int atomic_number) {
  constexpr int calcium = 20;
  return atomic_number > calcium ? 8000 : 500;
}

}  // namespace

std::vector<ModelIon> make_model_ions(std::span<const lte::Element> elements, const lte::IonisationStages& stages,
                                      const Settings& settings, double bin_width) {
  constexpr int helium = 2;
  std::vector<ModelIon> ions(stages.ion_count());
  std::vector<std::string> tabulated_ions(ions.size());
  toolkit::parallel_for(elements.size(), [&](std::size_t index) {
    const lte::Element& element = elements[index];
    const bool is_photoionised =
        element.atomic_number <= helium && settings.is("ionisation", "nebular") && settings.flag("photoionisation");
    for (int charge = 0; charge < std::ssize(element.ions); ++charge) {
      const bool has_continuum = is_photoionised && charge + 1 < std::ssize(element.ions);
      const TabulatedIon tabulated =
          settings.has("cmfgen_data")
              ? read_cmfgen_ion(settings.path("cmfgen_data"), element.atomic_number, charge, has_continuum)
              : TabulatedIon{};
      const std::size_t ion = stages.first_ion[index] + charge;
      ions[ion] = ModelIon(element.ions[charge],
                           {charge, charge + 1 == element.atomic_number,
                            group_width(element.atomic_number) / settings.number("group_refinement"),
                            has_continuum ? std::optional(bin_width / 2) : std::nullopt},
                           tabulated);
      tabulated_ions[ion] = ions[ion].collisions().empty() ? "" : lte::ion_name(element.atomic_number, charge);
    }
  });
  std::erase(tabulated_ions, "");
  if (!tabulated_ions.empty()) {
    log_info(fmt::format("opacity_nlte: CMFGEN's files serve {}", fmt::join(tabulated_ions, ", ")));
  } else if (settings.has("cmfgen_data")) {
    throw InputError(
        settings.place("cmfgen_data"),
        "it holds no collisions for any ion of this model; expected CMFGEN's folders, such as HYD/I/5dec96, unpacked");
  }
  return ions;
}

}  // namespace affray::nlte

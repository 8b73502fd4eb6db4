#include "manifest/refinement.hpp"

#include <fmt/core.h>

#include "affray/heat_balance.hpp"
#include "affray/physics.hpp"
#include "manifest/manifest.hpp"
#include "plugin/extensions.hpp"

namespace affray {

RefinementChoice read_refinement(YamlNode& section, const std::optional<CurveChoice>& curve, SectionReader& reader) {
  if (!curve) {
    throw InputError(section.place, "this section refines a light curve, and so needs the run's 'times'");
  }
  section.expect_keys({"times", Opacity::kind});
  YamlNode* const times = section.find("times");
  YamlNode* const opacity = section.find(Opacity::kind);
  if (times == nullptr || opacity == nullptr) {
    throw InputError(section.place, "give both keys, as in {times: [19 d], opacity: {plugin: opacity_nlte}}");
  }
  const bool is_list_of_one = opacity->kind == YamlNode::Kind::list && opacity->children.size() == 1;
  RefinementChoice choice{
      read_times(*times, reader),
      read_plugin_section(is_list_of_one ? opacity->children.front() : *opacity, Opacity::kind, reader)};
  if (choice.times.front() < curve->times.front() || choice.times.back() > curve->times.back()) {
    throw InputError(times->place, fmt::format("they must lie within the light curve's, from {:g} to {:g} d",
                                               curve->times.front() / cgs::day, curve->times.back() / cgs::day));
  }
  require_extension(choice.opacity, BalancingOpacity::id, opacity->place, "a refinement");
  return choice;
}

}  // namespace affray

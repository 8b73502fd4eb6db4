#include "job/run_inputs.hpp"

#include <fmt/core.h>

#include <map>

#include "job/provenance.hpp"
#include "manifest/manifest.hpp"

namespace affray {
namespace {

using NamedValues = std::map<std::string, std::string>;

void add_values(const YamlNode& node, NamedValues& values) {
  // An empty list counts too: it need not mean the same as none.
  if (node.children.empty()) {
    values[node.place.key] = node.text;
  }
  for (const YamlNode& child : node.children) {
    add_values(child, values);
  }
}

NamedValues settings_by_key(const std::string& resolved_manifest) {
  NamedValues values;
  add_values(parse_yaml(resolved_manifest, "its manifest"), values);
  // These fit the work to the machine, which may be another one.
  values.erase("solver.wavelength_clusters");
  values.erase("solver.instructions");
  return values;
}

NamedValues digests_by_file(const std::string& listing) {
  auto entries = listed_digests(listing);
  // Releases differ in the files that they look for.
  std::erase_if(entries, [](const auto& entry) { return entry.second == absent_digest; });
  return {entries.begin(), entries.end()};
}

std::optional<std::string> first_differing_name(const NamedValues& earlier, const NamedValues& now) {
  for (const auto& [one, other] : {std::pair{&earlier, &now}, {&now, &earlier}}) {
    for (const auto& [name, value] : *one) {
      if (const auto found = other->find(name); found == other->end() || found->second != value) {
        return name;
      }
    }
  }
  return std::nullopt;
}

std::string describe(const NamedValues& values, const std::string& name) {
  return values.contains(name) ? fmt::format("'{}'", values.at(name)) : "absent";
}

}  // namespace

std::optional<std::string> first_change(const RunInputs& earlier, const RunInputs& now) {
  NamedValues were;
  try {
    were = settings_by_key(resolve_manifest(parse_yaml(earlier.manifest, "its manifest"), "/").resolved_text);
  } catch (const InputError& error) {
    return error.what();
  }
  const NamedValues are = settings_by_key(now.manifest);
  if (const auto key = first_differing_name(were, are)) {
    return fmt::format("{} was {}, and is now {}", *key, describe(were, *key), describe(are, *key));
  }
  if (const auto file = first_differing_name(digests_by_file(earlier.files), digests_by_file(now.files))) {
    return fmt::format("{} has changed", *file);
  }
  return std::nullopt;
}

}  // namespace affray

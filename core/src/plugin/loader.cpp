#include "plugin/loader.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>
#include <boost/dll/runtime_symbol_info.hpp>
#include <boost/dll/shared_library.hpp>
#include <cstdlib>
#include <map>
#include <mutex>
#include <set>
#include <sstream>

#include "affray/heating.hpp"
#include "affray/log.hpp"
#include "affray/plugin.hpp"
#include "affray/solver.hpp"
#include "affray/warning.hpp"
#include "log/wording.hpp"
#include "plugin/extension_table.hpp"
#include "plugin/library_file.hpp"

namespace affray {
namespace {

namespace fs = std::filesystem;

/// Every NAME.so in the folders, by name, in order of precedence.
std::map<std::string, std::vector<fs::path>> candidate_files() {
  std::map<std::string, std::vector<fs::path>> files;
  for (const fs::path& folder : plugin_folders()) {
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, unreadable)) {
      if (entry.path().extension() == ".so") {
        files[entry.path().stem().string()].push_back(entry.path());
      }
    }
  }
  return files;
}

boost::dll::shared_library open_library(const fs::path& file, const Place& place) {
  if (const std::optional<std::string> defect = library_defect(file)) {
    throw InputError(place, fmt::format("cannot load the plugin {}: {}", file.string(), *defect));
  }
  // Never unloaded: exceptions and thread-local data may outlive the objects that a plugin made.
  const auto mode = boost::dll::load_mode::rtld_now | static_cast<boost::dll::load_mode::type>(RTLD_NODELETE);
  boost::dll::shared_library library;
  try {
    library.load(file.string(), mode);
  } catch (const std::exception& error) {
    throw InputError(place, fmt::format("cannot load the plugin {}: {}", file.string(), error.what()));
  }
  if (!library.has("affray_plugin")) {
    throw InputError(place, file.string() + " is not an Affray plugin: it lacks the descriptor of AFFRAY_PLUGIN()");
  }
  return library;
}

void check_descriptor(const AffrayPluginDescriptor& descriptor, const fs::path& file, const Place& place) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(place, fmt::format("the plugin {} {}", file.string(), cause));
  };
  // Under another ABI, nothing beyond this first field may be read.
  if (descriptor.abi_version != AFFRAY_ABI_VERSION) {
    refuse(fmt::format("was built for ABI {}, but this program has ABI {}; rebuild it against this program's headers",
                       descriptor.abi_version, AFFRAY_ABI_VERSION));
  }
  if (descriptor.cxx_runtime == nullptr || descriptor.kind == nullptr || descriptor.name == nullptr ||
      descriptor.summary == nullptr || descriptor.declare == nullptr || descriptor.create == nullptr) {
    refuse("has an incomplete descriptor; export it with AFFRAY_PLUGIN()");
  }
  if (std::string_view(descriptor.cxx_runtime) != AFFRAY_CXX_RUNTIME) {
    refuse(fmt::format("was built with the C++ runtime {}, whose ABI is not that of this program's {}; rebuild it",
                       descriptor.cxx_runtime, AFFRAY_CXX_RUNTIME));
  }
  const std::vector<std::string>& kinds = plugin_kinds();
  if (std::ranges::find(kinds, descriptor.kind) == kinds.end()) {
    refuse(fmt::format("is of the unknown kind '{}'; expected {}", descriptor.kind, enumerate(kinds)));
  }
  if (file.stem() != descriptor.name) {
    refuse(fmt::format("calls itself '{0}'; its file must be named {0}.so", descriptor.name));
  }
}

/// The plain data that a plugin exports.
struct Exports {
  const AffrayPluginDescriptor& descriptor;
  std::vector<AffrayExtension> extensions{};
};

Exports checked_exports(const fs::path& file, const Place& place) {
  const boost::dll::shared_library library = open_library(file, place);
  Exports exports{library.get<const AffrayPluginDescriptor>("affray_plugin")};
  check_descriptor(exports.descriptor, file, place);
  if (library.has("affray_extensions")) {
    exports.extensions = read_extension_table(&library.get<const char>("affray_extensions"), file, place);
  }
  return exports;
}

const AffrayExtension* find_entry(const std::vector<AffrayExtension>& table, ExtensionId id) {
  const auto found = std::ranges::find_if(table, [&](const AffrayExtension& entry) {
    return id == ExtensionId{entry.name, entry.version};
  });
  return found == table.end() ? nullptr : &*found;
}

Plugin read_plugin(const Exports& exports, const fs::path& file) {
  const AffrayPluginDescriptor& descriptor = exports.descriptor;
  Plugin plugin{descriptor.name, descriptor.kind, descriptor.summary, file, {}, descriptor.create, exports.extensions};
  blaming(plugin.name, [&] { descriptor.declare(&plugin.parameters); });
  std::set<std::string> names{"plugin"};
  for (const Parameter& parameter : plugin.parameters) {
    if (!names.insert(parameter.name).second) {
      throw PluginError(plugin.name, fmt::format("declares the key '{}', which is already taken", parameter.name));
    }
  }
  return plugin;
}

}  // namespace

const AffrayExtension* Plugin::extension(ExtensionId id) const { return find_entry(extensions, id); }

const std::vector<std::string>& plugin_kinds() {
  static const std::vector<std::string> kinds{Model::kind,   Geometry::kind,       Opacity::kind,
                                              Heating::kind, SourceFunction::kind, TransferSolver::kind};
  return kinds;
}

std::vector<fs::path> plugin_folders() {
  std::vector<fs::path> folders;
  const auto add = [&](const fs::path& folder) {
    std::error_code missing;
    const fs::path real = fs::canonical(folder, missing);
    if (!missing && std::ranges::find(folders, real) == folders.end()) {
      folders.push_back(real);
    }
  };
  const char* variable = std::getenv("AFFRAY_PLUGIN_PATH");
  std::istringstream entries(variable != nullptr ? variable : "");
  for (std::string entry; std::getline(entries, entry, ':');) {
    add(entry);
  }
  add(fs::path(boost::dll::this_line_location().string()).parent_path() / "affray");
  add(fs::path(boost::dll::program_location().string()).parent_path() / "../lib/affray");
  return folders;
}

std::vector<std::string> plugin_names(const std::string& kind) {
  std::vector<std::string> names;
  for (const auto& [name, files] : candidate_files()) {
    try {
      if (kind.empty() || checked_exports(files.front(), {}).descriptor.kind == kind) {
        names.push_back(name);
      }
    } catch (const InputError& error) {
      log_debug(error.what());
    }
  }
  return names;
}

bool offers_extension(const std::string& name, ExtensionId id) {
  return find_entry(checked_exports(candidate_files().at(name).front(), {}).extensions, id) != nullptr;
}

const Plugin& load_plugin(const std::string& name, const std::string& kind, const Place& place) {
  const auto candidates = candidate_files();
  const auto found = candidates.find(name);
  if (found == candidates.end()) {
    throw InputError(place, fmt::format("there is no plugin '{:.80}' beside the program or on AFFRAY_PLUGIN_PATH; {}",
                                        name, suggest(name, plugin_names(kind))));
  }
  const fs::path& file = found->second.front();
  const Exports exports = checked_exports(file, place);
  const AffrayPluginDescriptor& descriptor = exports.descriptor;
  if (!kind.empty() && descriptor.kind != kind) {
    throw InputError(place, fmt::format("the plugin '{}' is of the kind '{}', but the kind '{}' is needed here: {}",
                                        name, descriptor.kind, kind, enumerate(plugin_names(kind))));
  }

  static std::mutex mutex;
  static std::map<fs::path, Plugin> loaded;
  const std::scoped_lock lock(mutex);
  if (!loaded.contains(file)) {
    if (found->second.size() > 1) {
      log_warning(Doubt::job, fmt::format("the plugin {} hides {}", file.string(), found->second[1].string()));
    }
    loaded.emplace(file, read_plugin(exports, file));
  }
  return loaded.at(file);
}

}  // namespace affray

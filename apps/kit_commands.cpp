// The commands for a plugin's author.
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>

#include "affray/text_input.hpp"
#include "commands.hpp"
#include "conformance/conformance.hpp"
#include "log/console.hpp"
#include "log/wording.hpp"
#include "system/output_file.hpp"

namespace affray {
namespace {

std::string filled_template(const std::string& file, const std::string& name) {
  std::string text = read_bytes(installation_prefix() / "share/affray/templates" / file);
  boost::replace_all(text, "@NAME@", name);
  boost::replace_all(text, "@PREFIX@", installation_prefix().string());
  return text;
}

void check_new_name(const std::string& name) {
  constexpr std::size_t longest = 64;
  const auto is_plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_' || letter == '-';
  };
  if (name.empty() || name.size() > longest || std::isalpha(static_cast<unsigned char>(name[0])) == 0 ||
      !std::ranges::all_of(name, is_plain)) {
    throw InputError(
        {}, fmt::format("'{:.80}' cannot name a plugin; use a letter, then up to {} letters, digits, _ or -", name,
                        longest - 1));
  }
  if (std::ranges::count(split_fields("all clean help install package test edit_cache rebuild_cache"), name) > 0) {
    throw InputError({}, fmt::format("CMake keeps the name '{}' for itself; choose another", name));
  }
  if (std::error_code ignored; std::filesystem::exists(std::filesystem::symlink_status(name, ignored))) {
    throw InputError({.file = name}, "this exists already, and is left as it is; choose another name");
  }
  if (std::ranges::count(plugin_names(), name) > 0) {
    throw InputError({}, fmt::format("there is a plugin '{}' already; choose another name", name));
  }
}

/// The folder appears whole or not at all.
void write_project(const std::string& kind, const std::string& name) {
  const std::filesystem::path draft = fmt::format(".{}-{}.part", name, getpid());
  std::error_code error;
  if (!std::filesystem::create_directory(draft, error)) {
    throw InputError({.file = name}, "cannot make this folder: " + error.message());
  }
  try {
    for (const auto& [from, to] : std::map<std::string, std::string>{{kind + ".cpp", name + ".cpp"},
                                                                     {kind + ".yaml", "example.yaml"},
                                                                     {"project.cmake", "CMakeLists.txt"},
                                                                     {"README.md", "README.md"}}) {
      OutputFile(draft / to, {}).write(filled_template(from, name));
    }
    std::filesystem::rename(draft, name);
  } catch (...) {
    std::filesystem::remove_all(draft, error);
    throw;
  }
}

/// That which new-plugin writes for this kind.
Manifest sample_manifest(const Plugin& plugin, const std::vector<std::string>& overrides) {
  YamlNode root = parse_yaml(filled_template(plugin.kind + ".yaml", plugin.name), "the sample manifest");
  for (const std::string& assignment : overrides) {
    apply_override(root, assignment);
  }
  return resolve_manifest(std::move(root), std::filesystem::current_path());
}

}  // namespace

ExitStatus new_plugin_command(const Arguments& arguments) {
  const std::string& kind = arguments.operands[0];
  const std::string& name = arguments.operands[1];
  if (std::ranges::count(plugin_kinds(), kind) == 0) {
    throw InputError({}, fmt::format("unknown kind '{:.80}'; {}", kind, suggest(kind, plugin_kinds())));
  }
  check_new_name(name);
  write_project(kind, name);
  fmt::print(
      "Wrote ./{0}. To build and test it:\n\n  cd {0}\n  cmake -B build && cmake --build build && ctest --test-dir "
      "build\n",
      name);
  return ExitStatus::done;
}

ExitStatus conform_command(const Arguments& arguments) {
  const Plugin& plugin = load_plugin(arguments.operands[0], "", {});
  const Manifest manifest = arguments.operands.size() > 1 ? load_manifest(arguments.operands[1], arguments.overrides)
                                                          : sample_manifest(plugin, arguments.overrides);
  if (!arguments.verbose) {
    set_verbosity(Verbosity::quiet);
  }
  const bool passed = check_conformance(manifest, plugin.name, [](std::string_view check, const auto& fault) {
    fmt::print("{:<6}{}{}\n", fault ? "FAIL" : "ok", check, fault ? ": " + *fault : "");
    std::fflush(stdout);
  });
  fmt::print("{} {}.\n", plugin.name, passed ? "conforms" : "does not conform");
  return passed ? ExitStatus::done : ExitStatus::failed;
}

}  // namespace affray

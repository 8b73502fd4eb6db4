#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "affray/source.hpp"
#include "manifest/document.hpp"
#include "manifest/edits.hpp"
#include "manifest/outputs.hpp"
#include "manifest/refinement.hpp"
#include "manifest/times.hpp"
#include "plugin/loader.hpp"

namespace affray {

/// One run, validated as far as the declarations go. No plugin has been constructed, and no model read.
struct Manifest {
  PluginChoice model{};
  std::vector<Edit> edits{};
  PluginChoice geometry{};
  std::vector<PluginChoice> opacities{};
  /// If the manifest lists none, a Synthesis fills in those of the source function.
  std::vector<PluginChoice> heatings{};
  bool lists_heating = false;
  PluginChoice source{};
  PluginChoice solver{};
  InnerBoundary inner_boundary{};
  Place inner_boundary_place{};
  std::vector<double> wavelengths{};
  Place wavelengths_place{};
  std::vector<Observer> observers{};
  std::vector<Probe> probes{};
  AccountChoice energy_account = AccountChoice::automatic;
  std::optional<ShareChoice> shares{};
  std::optional<LineChoice> strongest_lines{};
  ImageChoice images{};
  bool radiation_field = false;
  bool polarisation = false;
  Place polarisation_place{};
  /// Of a light curve.
  std::optional<CurveChoice> curve{};
  std::optional<RefinementChoice> refinement{};
  /// The files and folders that the manifest names, and those together with its own file.
  std::vector<std::filesystem::path> named_files{};
  std::vector<std::filesystem::path> inputs{};
  /// With every default filled in and absolute paths, so that it runs again from anywhere.
  std::string resolved_text{};
};

/// Paths are relative to `folder`.
AFFRAY_API Manifest resolve_manifest(YamlNode root, const std::filesystem::path& folder);
/// `overrides` are as for apply_override().
AFFRAY_API Manifest load_manifest(const std::filesystem::path& file, const std::vector<std::string>& overrides);
/// Reads a section that names a plugin of this kind.
AFFRAY_API PluginChoice read_plugin_section(YamlNode& section, const std::string& kind, SectionReader& reader);
/// Reads a list of such sections, or a single one.
std::vector<PluginChoice> read_plugin_list(YamlNode& section, const std::string& kind, SectionReader& reader);

}  // namespace affray

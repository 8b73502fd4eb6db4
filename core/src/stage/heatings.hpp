#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "affray/heating.hpp"
#include "manifest/manifest.hpp"
#include "plugin/extensions.hpp"

namespace affray {

/// The heatings of a run: the manifest's, or else those that the source function names. None, if it takes no heating.
class AFFRAY_API Heatings {
 public:
  /// `source` was made from the manifest, and must outlive this.
  Heatings(const Manifest& manifest, const SourceFunction& source, const ModelInfo& model);

  const std::vector<PluginChoice>& choices() const { return choices_; }
  /// Their sum at gas.model.time.
  Deposition deposit(const Gas& gas) const;
  /// Hands that sum to the source function, which must not have started, and logs each term.
  void heat_source(const Gas& gas) const;

 private:
  Extended<HeatedSource> source_;
  bool are_listed_;
  std::vector<PluginChoice> choices_;
  std::vector<std::unique_ptr<Heating>> terms_;
};

/// The sum of a power per volume over the gas, in erg/s.
AFFRAY_API double total_power(const Gas& gas, std::span<const double> power);

}  // namespace affray

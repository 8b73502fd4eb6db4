#pragma once

#include <memory>
#include <vector>

#include "manifest/manifest.hpp"

namespace affray {

/// A new instance of a plugin, set up by a manifest, with its main call reduced to numbers.
class Subject {
 public:
  virtual ~Subject() = default;

  /// What the call is asked about: positions or nodes.
  virtual std::size_t items() const = 0;
  /// The answers for these items, one item after another. None should be negative.
  virtual std::vector<double> answer(NodeRange items) = 0;
  /// Whether the interface lets many threads make the call at once.
  virtual bool is_concurrent() const { return true; }
  /// Throws if the plugin breaks a rule that only its kind has.
  virtual void check_own_rules() {}
};

/// `choice` is one of the manifest's.
std::unique_ptr<Subject> make_subject(const Manifest& manifest, const PluginChoice& choice);

/// Throws unless they agree to `tolerance`, relative to each value.
void require_agreement(const std::vector<double>& first, const std::vector<double>& second, double tolerance,
                       std::string_view circumstance);
/// The mean spectrum, the observers' and the probes'.
std::vector<double> all_spectra(const Solution& solution);

}  // namespace affray

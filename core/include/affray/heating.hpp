#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/extension.hpp"
#include "affray/gas.hpp"

namespace affray {

/// One term of the power that heats the gas. Only add() is required.
class AFFRAY_API Heating {
 public:
  using Interface = Heating;
  static constexpr const char* kind = "heating";

  virtual ~Heating();

  /// The place to refuse a model that lacks what this heating needs.
  virtual void attach(const ModelInfo& model);
  /// Adds what each node takes up at gas.model.time, in erg/s/cm³. A light curve calls it for many times, in any order,
  /// from minutes after the explosion on. The temperatures are not yet known.
  virtual void add(const Gas& gas, std::span<double> power) const = 0;
  /// All that is set free, in erg/s, if part of it may escape. Default: unknown.
  virtual std::optional<double> released_power(const Gas& gas) const;
};

/// The sum of a run's heatings.
struct Deposition {
  std::vector<double> power{};  ///< erg/s/cm³ for each node
  /// Whether it comes from the manifest's `heating`, rather than from HeatedSource::default_heating().
  bool is_listed = false;
};

/// The extension of a source function that takes the run's heating.
class HeatedSource {
 public:
  static constexpr ExtensionId id{"heated_source", 1};

  /// What stands in for a manifest's missing `heating`: a YAML list.
  virtual std::string default_heating() const = 0;
  /// Called before SourceFunction::start().
  virtual void heat(const Deposition& deposition) = 0;

 protected:
  ~HeatedSource() = default;
};

}  // namespace affray

#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "affray/solver.hpp"
#include "manifest/outputs.hpp"

namespace affray {

/// The part of the emergent light that one emitter made, however often it was scattered afterwards.
struct LightShare {
  std::string name{};
  std::vector<double> of_mean{};       ///< [wavelength]
  std::vector<double> of_observers{};  ///< [observer][wavelength], if asked for
  std::vector<double> absorbed{};      ///< [wavelength], if asked for: what it takes from the mean spectrum
};

/// Takes the emergent light apart. Transfer is linear in the emission, so each part is one draft pass in which all the
/// gas absorbs and scatters, but only that part emits.
class AFFRAY_API LightShares {
 public:
  using Solve = std::function<Solution(Medium&, const Request&)>;

  /// Refuses a name that no opacity offers. It serves until the temperatures change.
  LightShares(ShareChoice choice, const std::vector<Opacity*>& opacities);

  static Request request_for(const ShareChoice& choice, const Request& wanted);
  /// For the forecast.
  std::size_t passes(const Medium& medium) const;
  /// The chosen emitters, then "other" for the rest of the gas, then "core" for a blackbody. They add up to 1 wherever
  /// there is light.
  std::vector<LightShare> find(Medium& medium, const DepthScale& depth, const Request& wanted, const Solve& solve);

 private:
  struct Candidate {
    std::string name;
    double estimate = 0;
  };
  using Measure = std::function<LightShare(const std::string& name)>;

  /// All emitters, by a quick estimate of their light.
  std::vector<Candidate> ranked(Medium& medium, const DepthScale& depth, const Request& wanted);
  /// `shares` holds the light of the leading candidates, and then of "other".
  void promote_runners_up(const std::vector<Candidate>& candidates, const std::vector<double>& wavelengths,
                          const Measure& measure, std::vector<LightShare>& shares) const;

  ShareChoice choice_;
  std::vector<std::unique_ptr<Emitter>> emitters_;
  /// Without repeats.
  std::vector<std::string> names_;
};

}  // namespace affray

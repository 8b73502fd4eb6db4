#pragma once

#include <optional>
#include <span>
#include <vector>

#include "affray/model.hpp"
#include "edit/progeny.hpp"
#include "manifest/edits.hpp"

namespace affray {

/// What `set` or `scale` does to the mass fractions at one point. It acts on the gas as the explosion left it, so a
/// radioactive parent takes its progeny along.
///
/// The gas is first divided into parts: one for each species, three for each chain's progeny, and an empty one.
class AbundanceChange {
 public:
  AbundanceChange(const Edit& edit, const ModelInfo& model);

  /// The model's, and then those that the edit brings in.
  const std::vector<Species>& species() const { return species_; }
  /// `speed` is for messages, and `parts` is scratch space.
  void apply(std::span<float> fractions, double speed, std::vector<double>& parts) const;

 private:
  /// The parts that a name stands for.
  struct Target {
    NamedSpecies name{};
    std::vector<std::size_t> parts{};
    /// Of a radioactive parent.
    std::optional<ChainFractions> fresh{};

    double amount(std::span<const double> all) const;
    void scale(std::span<double> all, double factor) const;
    /// Keeps the proportions among the parts.
    void resize(std::span<double> all, double wanted) const;
    void set(std::span<double> all, double wanted) const;
  };
  struct Chain {
    Progeny progeny;
    /// A species that the model lacks has the empty part.
    std::array<std::size_t, 3> members;
  };

  void bring_in(const Species& name);
  Target target_of(const NamedSpecies& name) const;
  std::size_t progeny_part(std::size_t chain, std::size_t member) const { return species_.size() + 3 * chain + member; }
  std::size_t empty_part() const { return progeny_part(decay_chains.size(), 0); }
  void change(std::span<double> parts, double speed) const;
  [[noreturn]] void refuse(double speed, const std::string& cause) const;

  Place place_;
  bool sets_;
  std::vector<Species> species_;
  std::vector<Chain> chains_;
  std::vector<Target> targets_;
  std::optional<Target> balance_;
  /// All parts that no target holds.
  Target others_;
};

}  // namespace affray

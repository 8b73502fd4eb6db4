#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "affray/api.hpp"
#include "affray/bins.hpp"
#include "affray/gas.hpp"

namespace affray {

/// Comoving coefficients in 1/cm, averaged over each bin, as [node of the range][bin].
///
/// A line narrower than a bin, of Sobolev depth τ, adds τ / (c t Δ ln λ) to its bin.
struct OpacityBlock {
  std::span<float> absorption;  ///< re-emitted with the thermal source function
  std::span<float> scattering;  ///< coherent and isotropic in the comoving frame
};

/// A resolved line with complete redistribution: χ = extinction · φ, with φ = exp(−x²)/√π and x = ln(λ/λ₀) / width,
/// and S = εB(λ₀) + (1 − ε) ∫φ J dx. S_λ, not the occupation number, is flat over the profile.
struct RedistributedLine {
  double wavelength = 0;
  double width = 0;  ///< the Doppler width over c
  double epsilon = 1;
  std::vector<float> extinction{};  ///< for each node, in 1/cm
};

/// The continuum extinction of all opacities together at one wavelength, for each node.
using ContinuumLookup = std::function<std::vector<float>(double wavelength)>;

/// How finely an opacity is to be taken apart.
enum class Breakdown { elements, ions };

/// The absorption that one element, ion or process adds to an opacity.
class AFFRAY_API Emitter {
 public:
  virtual ~Emitter();

  /// Such as "Si", "Si II" or "continuum". Emitters of the same name are counted together.
  virtual std::string name() const = 0;
  /// Announces the bins of the add() calls that follow.
  virtual void tabulate(const WavelengthBins& bins) = 0;
  /// Adds to `absorption`, which is laid out like an OpacityBlock. Thread-safe.
  virtual void add(NodeRange nodes, std::span<float> absorption) const = 0;
};

/// One term of the extinction. Only add() is required. Calls come in the order of the declarations, and from
/// prepare() on they are repeated whenever the temperatures change.
class AFFRAY_API Opacity {
 public:
  using Interface = Opacity;
  static constexpr const char* kind = "opacity";

  virtual ~Opacity();

  /// The place to refuse a model that lacks what this opacity needs.
  virtual void attach(const ModelInfo& model);
  /// A wavelength-independent estimate, in 1/cm, from which the DepthScale is built before there is a grid. It is
  /// asked only inside the model's gas. Thread-safe. Default: 0.
  virtual double grey_estimate(double radius, double density) const;
  /// The optical depth that the DepthScale assigns to the surface. Default: 0.
  virtual double surface_depth() const;
  /// The widest bin, as Δ ln λ, that resolves this opacity; infinite if it is as smooth as a Planck function.
  /// Default: 300 km/s over c.
  virtual double resolution() const;
  /// The bytes that prepare() and tabulate() will take for so many nodes. Default: 0.
  virtual double memory_needed(std::size_t nodes) const;

  /// Computes whatever does not depend on wavelength.
  virtual void prepare(const Gas& gas);
  /// Announces the bins of the add() calls that follow.
  virtual void tabulate(const WavelengthBins& bins);
  /// Adds to `out`. Called from many threads at once, for different nodes.
  virtual void add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const = 0;
  /// Adds the extinction without any lines, for every node. Default: what add() gives in one narrow bin.
  virtual void add_continuum(const Gas& gas, double wavelength, std::span<float> extinction);
  /// Default: none.
  virtual std::vector<RedistributedLine> lines(const Gas& gas, const ContinuumLookup& continuum) const;
  /// What this opacity knows of the gas, such as the electron density. Default: nothing.
  virtual std::vector<NodeField> describe(const Gas& gas) const;
  /// The parts of its absorption, which serve until the next prepare(). Default: none, and its light counts as "other".
  virtual std::vector<std::unique_ptr<Emitter>> emitters(Breakdown breakdown) const;
};

}  // namespace affray

// Velocity space at one proper time τ is hyperbolic. A photon follows a geodesic, a chord, on which the gas's rapidity
// is cosh χ = cosh b cosh s, and advances s by one bin's width in each bin. Lengths are in units of cτ.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace affray::cmf1d {

/// A place on the outgoing half of a chord, and its mirror image on the incoming half. Each holds a photon.
struct Site {
  /// The node below. It and the next have the weights `inner` and `outer`, which are linear in cosh χ.
  std::uint32_t node = 0;
  float inner = 0;
  float outer = 0;
  /// The volume that each of the two photons stands for, in Chords::unit.
  float volume = 0;
};

struct Chord {
  /// Its sites, from the surface inwards.
  std::size_t first = 0;
  std::size_t end = 0;
  /// Whether the innermost site is the midpoint, and so its own mirror image.
  bool has_midpoint = false;
  /// Of its ring of the image, in units of (cT)².
  double area = 0;
  /// ln(τ/T), for a photon that is at the outermost site at the proper time τ and reaches the observer at T.
  double head_start = 0;
};

struct Chords {
  std::vector<Chord> chords;
  std::vector<Site> sites;
  /// The volume that keeps those below in the range of a float.
  double unit = 0;
  /// For each node, Σ volume × weight over the photons.
  std::vector<double> volumes;
  /// For each node and the next, Σ volume × inner × outer.
  std::vector<double> overlaps;

  /// `rapidities` are the nodes', from the centre to the surface.
  Chords(std::span<const double> rapidities, double bin_width);

  /// About the number of sites, without laying them out.
  static double count_sites(std::span<const double> rapidities, double bin_width);

  std::size_t nodes() const { return volumes.size(); }
};

}  // namespace affray::cmf1d

#include "evolution/chord_kernel.hpp"

#include <algorithm>

#if defined(__SSE__)
#include <xmmintrin.h>
#endif

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "evolution/chord_kernel.cpp"
#include <hwy/foreach_target.h>  // must precede highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace affray::cmf1d::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<float, 16>;
using Vector = hn::Vec<Tag>;
constexpr std::size_t lanes = hn::MaxLanes(Tag());

/// One value for each diagonal of the bundle.
struct alignas(lanes * sizeof(float)) Lanes {
  float values[lanes]{};

  HWY_INLINE Vector get() const { return hn::Load(Tag(), values); }
  HWY_INLINE void set(Vector vector) { hn::Store(vector, Tag(), values); }
};

HWY_INLINE Vector all(double value) { return hn::Set(Tag(), static_cast<float>(value)); }

/// A node in the present bin.
struct NodeBin {
  Lanes absorptance;  ///< c = 1 − e^−τ
  Lanes emission;     ///< cS
  Lanes resistance;   ///< r = (τ/2) coth(τ/2) − 1
  /// Σ volume × weight × I over the photons below and above the node.
  Lanes from_below;
  Lanes from_above;
};

class BundleMarch {
 public:
  BundleMarch(const Chords& chords, std::span<const Photons> photons)
      : chords_(chords), light_(values_in_photons(chords)), nodes_(chords.nodes()) {
    for (std::size_t i = 0; i < light_.size(); ++i) {
      for (std::size_t lane = 0; lane < photons.size(); ++lane) {
        light_[i].values[lane] = photons[lane][i];
      }
    }
    for (std::size_t i = 0; i < chords.sites.size(); ++i) {
      gather(nodes_.data(), chords.sites[i], light_[2 * i].get() + light_[2 * i + 1].get());
    }
  }

  void copy_to(std::span<Photons> photons) const {
    for (std::size_t i = 0; i < light_.size(); ++i) {
      for (std::size_t lane = 0; lane < photons.size(); ++lane) {
        photons[lane][i] = light_[i].values[lane];
      }
    }
  }

  /// Finds every node's source function from the photons that were gathered.
  void solve_nodes(BinTable& table, std::size_t bin) {
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      const Vector depth = hn::LoadU(Tag(), table.at(node, bin, BinTable::absorption)) + scattering(table, node, bin);
      const Vector absorptance = hn::Neg(hn::Expm1(Tag(), hn::Neg(hn::Min(depth, all(black)))));
      nodes_[node].absorptance.set(absorptance);
      nodes_[node].resistance.set(hn::Max(depth * (all(1) / absorptance - all(0.5)) - all(1), all(0)));
    }
    for (std::size_t node = 0; node + 1 < nodes_.size(); ++node) {
      take_back_spread(node);
    }
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      solve_node(table, node, bin);
    }
  }

  /// Lets a chord's photons collide and fly on, and gathers them for the next bin. Returns the one that leaves.
  HWY_INLINE Vector advance(const Chord chord) {
    NodeBin* const nodes = nodes_.data();
    const Site* const sites = chords_.sites.data();
    Lanes* const light = light_.data();
    // Of the next site outwards, which is the surface at first. In a struct, GCC would not keep them in registers.
    Vector outer_absorptance = nodes_.back().absorptance.get();
    Vector outer_source = nodes_.back().emission.get() / outer_absorptance;
    Vector outer_resistance = nodes_.back().resistance.get();
    Vector entering = all(0);
    Vector arrived = all(0);
    Vector escaped = all(0);
    for (std::size_t i = chord.first; i < chord.end; ++i) {
      const Vector absorptance = interpolate(nodes, sites[i], &NodeBin::absorptance);
      const Vector emission = interpolate(nodes, sites[i], &NodeBin::emission);
      const Vector resistance = interpolate(nodes, sites[i], &NodeBin::resistance);
      const Vector source = emission / absorptance;
      const Vector held =
          trapping(resistance + outer_resistance, hn::Min(absorptance, outer_absorptance)) * (outer_source - source);
      const Vector leaving = collided(light[2 * i + 1].get(), absorptance, emission) + held;
      if (i == chord.first) {
        escaped = leaving;
      } else {
        light[2 * i - 1].set(leaving);
        gather(nodes, sites[i - 1], arrived + leaving);
      }
      arrived = entering - held;
      entering = collided(light[2 * i].get(), absorptance, emission);
      light[2 * i].set(arrived);
      outer_absorptance = absorptance;
      outer_source = source;
      outer_resistance = resistance;
    }
    const Vector turned = chord.has_midpoint ? arrived : entering;
    light[2 * chord.end - 1].set(turned);
    gather(nodes, sites[chord.end - 1], arrived + turned);
    // Trapping takes no more than was emitted, but for rounding.
    return hn::Max(escaped, all(0));
  }

 private:
  /// Beyond this depth a float transmits nothing.
  static constexpr double black = 20;

  /// Vacuum scatters a trace, so that it too has a source function.
  static HWY_INLINE Vector scattering(const BinTable& table, std::size_t node, std::size_t bin) {
    return hn::LoadU(Tag(), table.at(node, bin, BinTable::scattering)) + all(1e-12);
  }

  static HWY_INLINE void gather(NodeBin* nodes, Site site, Vector intensities) {
    const Vector photons = intensities * hn::Set(Tag(), site.volume);
    NodeBin* const around = nodes + site.node;
    Lanes& inner = around[0].from_above;
    Lanes& outer = around[1].from_below;
    inner.set(hn::MulAdd(photons, hn::Set(Tag(), site.inner), inner.get()));
    outer.set(hn::MulAdd(photons, hn::Set(Tag(), site.outer), outer.get()));
  }

  static HWY_INLINE Vector interpolate(const NodeBin* nodes, Site site, Lanes NodeBin::*quantity) {
    const NodeBin* const around = nodes + site.node;
    return hn::MulAdd((around[0].*quantity).get(), hn::Set(Tag(), site.inner),
                      (around[1].*quantity).get() * hn::Set(Tag(), site.outer));
  }

  static HWY_INLINE Vector collided(Vector intensity, Vector absorptance, Vector emission) {
    return hn::NegMulAdd(absorptance, intensity, intensity) + emission;
  }

  /// The share σ = r/(1 + r) of the emitted light that makes no flight between two sites. While it is below both of
  /// their absorptances, no intensity turns negative.
  static HWY_INLINE Vector trapping(Vector summed_resistance, Vector least_absorptance) {
    return hn::Min(summed_resistance / (summed_resistance + all(2)), least_absorptance);
  }

  Lanes& outgoing(std::size_t node) { return light_[2 * chords_.sites.size() + node]; }

  /// Interpolating to the photons and gathering them again passes light between a node and the next, although none has
  /// moved. This returns it. Each node absorbs what the other does not, and gives up no more than it has gathered.
  HWY_INLINE void take_back_spread(std::size_t node) {
    NodeBin& inner = nodes_[node];
    NodeBin& outer = nodes_[node + 1];
    const Vector mean = (inner.absorptance.get() + outer.absorptance.get()) * all(0.5);
    const Vector to_inner = outer.absorptance.get() / mean;
    const Vector to_outer = inner.absorptance.get() / mean;
    const Vector spread = all(chords_.overlaps[node]) * (outgoing(node).get() - outgoing(node + 1).get());
    const Vector returned =
        hn::Min(hn::Max(spread, hn::Neg(inner.from_above.get()) / to_inner), outer.from_below.get() / to_outer);
    inner.from_above.set(hn::MulAdd(returned, to_inner, inner.from_above.get()));
    outer.from_below.set(hn::NegMulAdd(returned, to_outer, outer.from_below.get()));
  }

  /// J = S + (c/τ)(I − S) and τS = τ_a B + τ_s J, for the incident light I.
  HWY_INLINE void solve_node(BinTable& table, std::size_t index, std::size_t bin) {
    NodeBin& node = nodes_[index];
    const Vector incident =
        hn::Max(node.from_below.get() + node.from_above.get(), all(0)) / all(chords_.volumes[index]);
    node.from_below.set(all(0));
    node.from_above.set(all(0));
    const Vector absorbing = hn::LoadU(Tag(), table.at(index, bin, BinTable::absorption));
    const Vector thermal = hn::LoadU(Tag(), table.at(index, bin, BinTable::thermal));
    const Vector absorptance = node.absorptance.get();
    const Vector scattered = scattering(table, index, bin);
    const Vector escaping = scattered / (absorbing + scattered) * absorptance;
    const Vector ending = absorbing + escaping;
    const Vector source = hn::MulAdd(absorbing / ending, thermal, escaping / ending * incident);
    hn::StoreU(absorptance / ending * (incident - thermal), Tag(), table.at(index, bin, BinTable::excess));
    node.emission.set(absorptance * source);
    outgoing(index).set(collided(incident, absorptance, absorptance * source));
  }

  const Chords& chords_;
  std::vector<Lanes> light_;  ///< laid out as Photons are
  std::vector<NodeBin> nodes_;
};

HWY_FLATTEN void march_in_lanes(const Chords& chords, BinTable& table, std::span<Photons> photons,
                                std::span<float> escaped) {
  BundleMarch march(chords, photons);
  const std::size_t count = chords.chords.size();
  for (std::size_t bin = 0; bin < table.bins(); ++bin) {
    march.solve_nodes(table, bin);
    for (std::size_t chord = 0; chord < count; ++chord) {
      Lanes leaving;
      leaving.set(march.advance(chords.chords[chord]));
      for (std::size_t lane = 0; lane < photons.size() && !escaped.empty(); ++lane) {
        escaped[(lane * count + chord) * table.bins() + bin] = leaving.values[lane];
      }
    }
  }
  if (!escaped.empty()) {
    march.copy_to(photons);
  }
}

std::size_t lanes_in_vector() { return lanes; }

}  // namespace affray::cmf1d::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace affray::cmf1d {
namespace {

/// Diagonals in the Wien tail underflow all the time, and arithmetic on subnormal numbers is very slow.
struct SubnormalsAsZero {
#if defined(__SSE__)
  const unsigned before = _mm_getcsr();

  SubnormalsAsZero() { _mm_setcsr(before | 0x8040U); }  // the flags FTZ and DAZ
  ~SubnormalsAsZero() { _mm_setcsr(before); }
#endif
};

}  // namespace

HWY_EXPORT(march_in_lanes);
HWY_EXPORT(lanes_in_vector);

std::size_t diagonals_in_bundle() { return HWY_DYNAMIC_DISPATCH(lanes_in_vector)(); }

void march_bundle(const Chords& chords, BinTable& table, std::span<Photons> photons, std::span<float> escaped) {
  [[maybe_unused]] const SubnormalsAsZero flushing;
  HWY_DYNAMIC_DISPATCH(march_in_lanes)(chords, table, photons, escaped);
}

}  // namespace affray::cmf1d
#endif

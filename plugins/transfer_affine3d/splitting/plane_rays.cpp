#include <algorithm>
#include <cmath>

#include "common/image_plane.hpp"
#include "common/kinematics.hpp"
#include "common/parallel.hpp"
#include "splitting/great_plane.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {
namespace {

/// Every straight line lies in a plane through the centre, and in that plane's polar grid the lines with one impact
/// parameter differ only by a turn. So a few rays, traced once, serve for all, and every node gets the same good
/// quadrature in μ however thin its shell. The gas is sampled afresh in each plane and may have any shape.
class PlaneRays final : public RaySet {
 public:
  PlaneRays(const Gas& gas, const RayRule& rule, std::size_t directions)
      : shape_(gas.grid), planes_(great_planes(gas.grid, shape_, directions)) {
    const std::vector<double>& radii = gas.grid.axes[0].nodes;
    for (const Ring& ring : shell_rings(radii, 2)) {
      add_chord(radii, ring, rule, 1);
      if (ring.radius < radii.front()) {
        add_chord(radii, ring, rule, -1);
      }
    }
  }

  void run(const Sweep& sweep, const Ranks& ranks) const override {
    std::vector<const GreatPlane*> own;
    for (std::size_t plane = ranks.index(); plane < planes_.size(); plane += ranks.count()) {
      own.push_back(&planes_[plane]);
    }
    const std::size_t batch = std::min(thread_count(), own.size());
    const auto polar = [&](const Table* table) {
      return Table(shape_.stored_nodes(), table != nullptr ? table->width() : 0);
    };
    const Table responses(0, 3 * (2 * PolarShape::spoke_reach + 1));
    std::vector<Polar> scratch(batch, {polar(sweep.extinction), polar(sweep.emissivity), polar(sweep.strength),
                                       polar(sweep.strength != nullptr ? &responses : sweep.out)});
    for (std::size_t first = 0; first < own.size(); first += batch) {
      const std::size_t count = std::min(batch, own.size() - first);
      parallel_for(count,
                   [&](std::size_t i, std::size_t thread) { run_plane(*own[first + i], sweep, scratch[i], thread); });
      [[maybe_unused]] const FlushDenormals flush;
      for (std::size_t i = 0; i < count; ++i) {
        if (sweep.strength != nullptr) {
          own[first + i]->deposit_responses(scratch[i].out, scratch[i].strength, *sweep.strength, *sweep.out);
        } else {
          own[first + i]->deposit(scratch[i].out, *sweep.out);
        }
      }
    }
  }

  double waypoints() const override {
    std::size_t points = 0;
    for (const Chord& chord : chords_) {
      points += chord.ray.points.size();
    }
    return static_cast<double>(2 * points * shape_.spokes * planes_.size());
  }

  double bytes(std::size_t width) const override {
    return static_cast<double>(3 * sizeof(float) * (thread_count() + 1) * shape_.stored_nodes()) *
           static_cast<double>(width);
  }

 private:
  struct Chord {
    Ray ray;
    float weight = 0;
    double core_spoke = 0;
  };
  struct Polar {
    Table extinction, emissivity, strength, out;
  };

  /// A line through the core has two halves, which turn in opposite senses.
  void add_chord(const std::vector<double>& radii, const Ring& ring, const RayRule& rule, double sense) {
    const double p = ring.radius;
    const auto half_chord = [&](double radius) { return std::sqrt((radius - p) * (radius + p)); };
    const auto spoke_at = [&](double s) { return (pi / 2 + sense * std::atan(s / p)) / shape_.spoke_angle(); };
    Chord chord{{}, static_cast<float>(ring.area / (rule.unit * rule.unit))};
    chord.ray.from_core = p < radii.front();
    const double from = chord.ray.from_core ? half_chord(radii.front()) : -half_chord(radii.back());
    if (chord.ray.from_core) {
      chord.ray.core_mu = comoving_cosine(from / radii.front(), radii.front() * rule.beta_per_radius);
      chord.core_spoke = spoke_at(from);
    }
    const auto stencil = [&](double s) {
      const double spoke = spoke_at(s);
      const Bracket around{static_cast<int>(spoke), spoke - std::floor(spoke)};
      return make_stencil({bracket_clamped(radii, std::hypot(p, s)), around, Bracket{}},
                          {shape_.shells, shape_.stored_spokes, 1}, false);
    };
    place_waypoints(shell_stops(radii, p, from, half_chord(radii.back()), shape_.spoke_angle(), rule), p, rule, 0,
                    stencil, chord.ray);
    chords_.push_back(std::move(chord));
  }

  void run_plane(const GreatPlane& plane, const Sweep& sweep, Polar& polar, std::size_t thread) const {
    for (const auto& [nodes, table] : {std::pair{sweep.extinction, &polar.extinction},
                                       {sweep.emissivity, &polar.emissivity},
                                       {sweep.strength, &polar.strength}}) {
      if (nodes != nullptr) {
        plane.sample(*nodes, *table);
      }
    }
    std::fill(polar.out.values().begin(), polar.out.values().end(), 0.0F);
    for (std::size_t turn = 0; turn < shape_.spokes; ++turn) {
      const RayFields fields{polar.extinction[turn], polar.emissivity[turn],   polar.strength[turn],
                             polar.out[turn],        polar.extinction.width(), {1, PolarShape::spoke_reach, 0}};
      for (const Chord& chord : chords_) {
        const Vec3 outwards =
            chord.ray.from_core ? plane.outwards(chord.core_spoke + static_cast<double>(turn)) : Vec3{};
        sweep.visit({chord.ray, fields, chord.weight, outwards, thread});
      }
    }
  }

  PolarShape shape_;
  std::vector<GreatPlane> planes_;
  std::vector<Chord> chords_;
};

}  // namespace

std::unique_ptr<RaySet> plane_rays(const Gas& gas, const RayRule& rule, std::size_t directions) {
  return std::make_unique<PlaneRays>(gas, rule, directions);
}

}  // namespace affray::affine

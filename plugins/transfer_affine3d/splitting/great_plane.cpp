#include "splitting/great_plane.hpp"

#include <algorithm>
#include <cmath>

#include "affray/physics.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {
namespace {

std::size_t spokes_for(const Grid& grid) {
  double narrowest = pi / 2;
  for (const Axis* axis : {&grid.axes[1], &grid.axes[2]}) {
    for (std::size_t i = 0; i < axis->size(); ++i) {
      narrowest = std::min(narrowest, axis->edges[i + 1] - axis->edges[i]);
    }
  }
  return 2 * static_cast<std::size_t>(std::ceil(pi / narrowest - 1e-6));
}

}  // namespace

PolarShape::PolarShape(const Grid& grid)
    : shells(grid.axes[0].size()), spokes(spokes_for(grid)), stored_spokes(spokes + spokes / 2 + 3) {}

double PolarShape::spoke_angle() const { return 2 * pi / static_cast<double>(spokes); }

GreatPlane::GreatPlane(const Grid& grid, const PolarShape& shape, const Vec3& normal, double phase, double weight)
    : grid_(grid), shape_(shape), phase_(phase), weight_(static_cast<float>(weight)) {
  const Vec3 level = cross({0, 0, 1}, normal);
  second_ = (1 / norm(level)) * level;
  first_ = cross(normal, second_);
  const Grid surface{Coordinates::spherical, {Axis::centred(0, 2, 1), grid.axes[1], grid.axes[2]}};
  for (std::size_t spoke = 0; spoke < shape.spokes; ++spoke) {
    columns_.push_back(stencil_at(surface, outwards(static_cast<double>(spoke))));
  }
}

Vec3 GreatPlane::outwards(double spoke) const {
  const double angle = (spoke + phase_) * shape_.spoke_angle();
  return std::cos(angle) * first_ + std::sin(angle) * second_;
}

void GreatPlane::sample(const Table& nodes, Table& polar) const {
  const std::size_t width = nodes.width();
  for (std::size_t shell = 0; shell < shape_.shells; ++shell) {
    for (std::size_t spoke = 0; spoke < shape_.stored_spokes; ++spoke) {
      const Stencil& around = columns_[spoke % shape_.spokes];
      float* const to = polar[shell * shape_.stored_spokes + spoke];
      std::fill_n(to, width, 0.0F);
      for (std::size_t tap = 0; tap < around.count; ++tap) {
        const float* const from = nodes[grid_.node(shell, 0, 0) + around.node[tap]];
        const float weight = around.weight[tap];
        for (std::size_t m = 0; m < width; ++m) {
          to[m] += weight * from[m];
        }
      }
    }
  }
}

void GreatPlane::deposit(const Table& polar, Table& nodes) const {
  const std::size_t width = nodes.width();
  for (std::size_t shell = 0; shell < shape_.shells; ++shell) {
    for (std::size_t spoke = 0; spoke < shape_.stored_spokes; ++spoke) {
      const Stencil& around = columns_[spoke % shape_.spokes];
      const float* const from = polar[shell * shape_.stored_spokes + spoke];
      for (std::size_t tap = 0; tap < around.count; ++tap) {
        float* const to = nodes[grid_.node(shell, 0, 0) + around.node[tap]];
        const float weight = weight_ * around.weight[tap];
        for (std::size_t m = 0; m < width; ++m) {
          to[m] += weight * from[m];
        }
      }
    }
  }
}

void GreatPlane::deposit_responses(const Table& polar, const Table& polar_strength, const Table& strength,
                                   Table& nodes) const {
  constexpr int reach = PolarShape::spoke_reach;
  for (std::size_t shell = 0; shell < shape_.shells; ++shell) {
    for (std::size_t spoke = 0; spoke < shape_.spokes; ++spoke) {
      for (int turn = -reach; turn <= reach; ++turn) {
        std::array<float, 3> per_strength{};
        for (std::size_t level = shell == 0 ? 1 : 0; level < 3 && shell + level <= shape_.shells; ++level) {
          for (std::size_t copy = spoke; copy < shape_.stored_spokes; copy += shape_.spokes) {
            per_strength[level] += polar[shell * shape_.stored_spokes + copy][level * (2 * reach + 1) + turn + reach];
          }
          const std::size_t emitter = (spoke + shape_.spokes + turn) % shape_.spokes;
          per_strength[level] /= polar_strength[(shell + level - 1) * shape_.stored_spokes + emitter][0] + 1e-20F;
        }
        deposit_response(shell, spoke, turn, per_strength, strength, nodes);
      }
    }
  }
}

// A spoke's columns can be more than one apart from another's. Such a response is booked to the node's own column,
// which keeps the radial structure, and only its net sideways diffusion goes to the nearest neighbour on the way.
void GreatPlane::deposit_response(std::size_t shell, std::size_t spoke, int turn, const std::array<float, 3>& responses,
                                  const Table& strength, Table& nodes) const {
  const Stencil& receiver = columns_[spoke];
  const Stencil& emitter = columns_[(spoke + shape_.spokes + turn) % shape_.spokes];
  const auto meridians = static_cast<int>(grid_.axes[2].size());
  for (std::size_t from = 0; from < emitter.count; ++from) {
    std::array<float, 3> emitted{};
    for (std::size_t level = shell == 0 ? 1 : 0; level < 3 && shell + level <= shape_.shells; ++level) {
      emitted[level] = weight_ * emitter.weight[from] * responses[level] *
                       strength[grid_.node(shell + level - 1, 0, 0) + emitter.node[from]][0];
    }
    const auto emitting = static_cast<int>(emitter.node[from]);
    for (std::size_t to = 0; to < receiver.count; ++to) {
      const auto receiving = static_cast<int>(receiver.node[to]);
      const int dj = emitting / meridians - receiving / meridians;
      const int dk =
          (emitting % meridians - receiving % meridians + meridians + meridians / 2) % meridians - meridians / 2;
      const int nearest = 3 * std::clamp(dj, -1, 1) + std::clamp(dk, -1, 1);
      const bool adjacent = std::abs(dj) <= 1 && std::abs(dk) <= 1;
      float* const own = nodes[grid_.node(shell, 0, 0) + receiver.node[to]] + own_slot;
      for (int level = 0; level < 3; ++level) {
        own[9 * (level - 1) + (adjacent ? nearest : 0)] += receiver.weight[to] * emitted[level];
      }
      if (!adjacent) {
        const float sideways = receiver.weight[to] * std::max(0.0F, emitted[0] + emitted[1] + emitted[2]);
        own[0] -= sideways;
        own[nearest] += sideways;
      }
    }
  }
}

std::vector<GreatPlane> great_planes(const Grid& grid, const PolarShape& shape, std::size_t directions) {
  // The normals lie on rings of latitude; those on the equator belong to the meridians.
  const double wanted = std::max(4.0, static_cast<double>(directions * shape.spokes) / 48);
  const double rings = std::max(1.0, std::round(pi / 2 / std::sqrt(2 * pi / wanted) - 0.5));
  const double band = pi / 2 / (rings + 0.5);

  std::vector<GreatPlane> planes;
  const std::size_t meridians = grid.axes[2].size() == 1 ? 1 : shape.spokes / 2;
  planes.reserve(meridians);
  for (std::size_t k = 0; k < meridians; ++k) {
    const double phi = grid.axes[2].nodes.front() + static_cast<double>(k) * shape.spoke_angle();
    planes.emplace_back(grid, shape, unit_vector(pi / 2, phi + pi / 2), 0.5,
                        std::sin(band / 2) / static_cast<double>(meridians));
  }
  for (int ring = 1; ring <= rings; ++ring) {
    const double latitude = ring * band;
    const double fraction = std::sin(latitude + band / 2) - std::sin(latitude - band / 2);
    const double count = std::max(3.0, std::round(fraction * wanted));
    for (int k = 0; k < count; ++k) {
      const double phase = std::fmod(std::numbers::phi * static_cast<double>(planes.size()), 1);
      planes.emplace_back(grid, shape, unit_vector(pi / 2 - latitude, 2 * pi * (k + std::numbers::phi * ring) / count),
                          phase, fraction / count);
    }
  }
  return planes;
}

}  // namespace affray::affine

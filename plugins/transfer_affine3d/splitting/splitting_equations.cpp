#include "splitting/splitting_equations.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>

#include "common/parallel.hpp"
#include "splitting/neighbours.hpp"
#include "splitting/ray_set.hpp"

namespace affray::affine {
namespace {

constexpr int gauss_seidel_sweeps = 6;
constexpr int jacobi_sweeps = 60;
constexpr int face_channel = 1;

/// Relaxes the equations node by node, `Lanes` bins at a time. Each rank has a slab of the planes across the second
/// axis.
template <std::size_t Lanes>
class Relaxation {
 public:
  Relaxation(const Grid& grid, const SplittingEquations& equations, const Ranks& ranks, const float* residual)
      : grid_(grid),
        ranks_(ranks),
        first_plane_(slab_start(ranks.index())),
        planes_(slab_start(ranks.index() + 1) - first_plane_),
        equations_(equations),
        residual_(residual),
        correction_(grid.size(), equations.albedo.width()),
        scattered_(correction_) {}

  /// The paper's Jordan method. Each node is damped by the size of its couplings, without which it would diverge.
  void jacobi_sweep() {
    const Table before = scattered_;
    parallel_for(planes_,
                 [&](std::size_t j, std::size_t /*thread*/) { relax_plane(first_plane_ + j, false, before, true); });
    exchange_faces();
  }

  /// Even planes and then odd ones, each forwards and backwards: the result does not depend on threads or ranks.
  void gauss_seidel_sweep() {
    for (std::size_t parity = 0; parity < 2; ++parity) {
      const std::size_t skipped = (first_plane_ + parity) % 2;
      parallel_for((planes_ + 1 - skipped) / 2, [&](std::size_t half, std::size_t /*thread*/) {
        relax_plane(first_plane_ + skipped + 2 * half, false, scattered_, false);
        relax_plane(first_plane_ + skipped + 2 * half, true, scattered_, false);
      });
      exchange_faces();
    }
  }

  /// Of all slabs. It ends the relaxation.
  const Table& gather() {
    ranks_.sum(correction_.values());
    return correction_;
  }

 private:
  /// Ranks beyond the number of planes get none.
  std::size_t slab_start(std::size_t rank) const {
    const std::size_t slabs = std::min(ranks_.count(), grid_.axes[1].size());
    return std::min(rank, slabs) * grid_.axes[1].size() / slabs;
  }

  /// Sends this slab's outermost planes to its neighbours, and receives theirs.
  void exchange_faces() {
    const std::size_t length = sizeof(float) * grid_.axes[2].size() * scattered_.width();
    const auto exchange = [&](std::size_t neighbour, std::size_t own_plane, std::size_t their_plane) {
      std::string face(grid_.axes[0].size() * length, '\0');
      for (std::size_t i = 0; i < grid_.axes[0].size(); ++i) {
        std::memcpy(&face[i * length], scattered_[grid_.node(i, own_plane, 0)], length);
      }
      ranks_.post(std::move(face), neighbour, face_channel);
      face = ranks_.receive(neighbour, face_channel);
      for (std::size_t i = 0; i < grid_.axes[0].size(); ++i) {
        std::memcpy(scattered_[grid_.node(i, their_plane, 0)], &face[i * length], length);
      }
    };
    // Neighbours meet in pairs, so that no rank waits for a whole chain of others.
    for (const std::size_t turn : {0, 1}) {
      const std::size_t end = first_plane_ + planes_;
      if (const bool upwards = ranks_.index() % 2 == turn; planes_ > 0 && upwards && end < grid_.axes[1].size()) {
        exchange(ranks_.index() + 1, end - 1, end);
      } else if (planes_ > 0 && !upwards && first_plane_ > 0) {
        exchange(ranks_.index() - 1, first_plane_, first_plane_ - 1);
      }
    }
  }
  void relax_plane(std::size_t j, bool backwards, const Table& scattered, bool damped) {
    const std::size_t columns = grid_.axes[2].size();
    const std::size_t count = grid_.axes[0].size() * columns;
    for (std::size_t step = 0; step < count; ++step) {
      const std::size_t at = backwards ? count - 1 - step : step;
      if (!equations_.scatters[grid_.node(at / columns, j, at % columns)]) {
        continue;
      }
      std::array<std::size_t, neighbourhood> near{};
      auto* slot = near.begin();
      for (const std::size_t near_i : around(grid_, 0, at / columns)) {
        for (const std::size_t near_j : around(grid_, 1, j)) {
          for (const std::size_t near_k : around(grid_, 2, at % columns)) {
            *slot++ = grid_.node(near_i, near_j, near_k);
          }
        }
      }
      relax_node(near, scattered, damped);
    }
  }

  // Light trapped in moving gas also comes from the next bluer bin, which makes a node's bins a recurrence.
  void relax_node(const std::array<std::size_t, neighbourhood>& near, const Table& scattered, bool damped) {
    const std::size_t node = near[own_slot];
    const std::size_t width = correction_.width();
    const float redshift = equations_.redshift.empty() ? 0 : equations_.redshift[node];
    float bluer_gain = 0;
    for (std::size_t first = 0; first < width; first += Lanes) {
      const float* const response = equations_.responses[equations_.group_of_vector[first / Lanes]][node];
      std::array<float, Lanes> received{};
      float couplings = 0;
      for (std::size_t slot = 0; slot < neighbourhood; ++slot) {
        const float coupling = slot == own_slot ? 0 : response[slot];
        const float* const emitted = scattered[near[slot]] + first;
        couplings += std::abs(coupling);
#pragma omp simd
        for (std::size_t m = 0; m < Lanes; ++m) {
          received[m] += coupling * emitted[m];
        }
      }
      const float escape = std::max(-response[own_slot], 0.0F);
      const float damping = damped ? std::max(0.0F, 0.6F * (couplings + escape) - escape) : 0;
      const float* const albedo = equations_.albedo[node] + first;
      const float* const loss = equations_.loss[node] + first;
      const float* const residual = residual_ + node * width + first;
      float* const correction = correction_[node] + first;
      std::array<float, Lanes> carried{};
#pragma omp simd
      for (std::size_t m = 0; m < Lanes; ++m) {
        const float pivot = loss[m] + albedo[m] * (escape + damping) + 1e-20F;
        carried[m] = redshift / (pivot + redshift);
        received[m] =
            (received[m] + residual[m] * (1 - pivot) + albedo[m] * damping * correction[m]) / (pivot + redshift);
      }
      for (std::size_t m = 0; m < Lanes; ++m) {
        bluer_gain = received[m] + carried[m] * bluer_gain;
        correction[m] = residual[m] + bluer_gain;
        scattered_[node][first + m] = albedo[m] * correction[m];
      }
    }
  }

  const Grid& grid_;
  const Ranks& ranks_;
  std::size_t first_plane_;
  std::size_t planes_;
  const SplittingEquations& equations_;
  const float* residual_;
  Table correction_;
  Table scattered_;
};

template <std::size_t Lanes>
void relax(const Grid& grid, const SplittingEquations& equations, const Options& options, const Ranks& ranks,
           float* residual) {
  Relaxation<Lanes> relaxation(grid, equations, ranks, residual);
  if (options.lambda_operator == OperatorKind::diagonal) {
    relaxation.jacobi_sweep();  // from zero, this uses no neighbour
  } else if (options.splitting_solver == SplittingSolver::jacobi) {
    for (int sweep = 0; sweep < jacobi_sweeps; ++sweep) {
      relaxation.jacobi_sweep();
    }
  } else {
    for (int sweep = 0; sweep < gauss_seidel_sweeps; ++sweep) {
      relaxation.gauss_seidel_sweep();
    }
  }
  const Table& correction = relaxation.gather();
  for (std::size_t node = 0; node < grid.size(); ++node) {
    if (equations.scatters[node]) {
      std::copy_n(correction[node], equations.albedo.width(), residual + node * equations.albedo.width());
    }
  }
}

}  // namespace

void SplittingEquations::solve(const Grid& grid, const Options& options, const Ranks& ranks, float* residual) const {
  if (albedo.width() == 1) {
    relax<1>(grid, *this, options, ranks, residual);
  } else {
    relax<widest_vector>(grid, *this, options, ranks, residual);
  }
}

}  // namespace affray::affine

#include "plasma.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace affray::lte {
namespace {

constexpr std::size_t nodes_per_run = 128;
/// An ion is dropped if all its lines and edges together stay below this optical depth,
constexpr double least_depth = 1e-3;
/// and also below this share of the strongest ion's: the temperature of thin gas still depends on what absorbs in it.
constexpr double least_share = 1e-6;

/// The length that turns an extinction integrated over ln λ into a line's optical depth.
double resonance_length(const ModelInfo& model) {
  constexpr double thermal_width = 1e-5;
  return std::isfinite(model.time) ? cgs::speed_of_light * model.time : model.gas_radius / thermal_width;
}

float flushed(double extinction) { return extinction > least_extinction ? static_cast<float>(extinction) : 0; }

/// Works out one node after another. Each thread needs its own.
class NodeSolver {
 public:
  NodeSolver(const Gas& gas, const Mixture& mixture, const Atoms& atoms)
      : gas_(gas),
        mixture_(mixture),
        atoms_(atoms),
        log_least_extinction_(std::log(least_depth / resonance_length(gas.model))),
        saha_(atoms.ionisation),
        densities_(atoms.ionisation.element_count()) {}

  const SahaSolver& saha() const { return saha_; }

  /// Appends the node's ions to the lists, and leaves the state's pointers unset.
  NodeState solve(std::size_t node, std::vector<std::uint16_t>& ions, std::vector<float>& log2_densities) {
    const double temperature = bounded_temperature(gas_.temperature[node]);
    mixture_.count_atoms(gas_, node, densities_);
    saha_.solve(densities_, temperature);

    NodeState state;
    state.grid_point = locate_temperature(temperature);
    state.inverse_temperature = static_cast<float>(1 / temperature);
    state.thomson = flushed(cgs::thomson_cross_section * saha_.electron_density());
    if (atoms_.continua) {
      set_continua(state, temperature);
    }
    const double threshold = std::min(list_candidates(state.grid_point) + std::log(least_share), log_least_extinction_);
    for (const Candidate& candidate : candidates_) {
      if (candidate.log_extinction > threshold) {
        ions.push_back(candidate.ion);
        log2_densities.push_back(
            static_cast<float>((candidate.log_density + std::log(megabarn)) * std::numbers::log2e));
        ++state.ion_count;
      }
    }
    return state;
  }

 private:
  struct Candidate {
    std::uint16_t ion;
    double log_density;     ///< n / U
    double log_extinction;  ///< of all its lines and edges
  };

  /// Returns the greatest log_extinction.
  double list_candidates(GridPoint point) {
    candidates_.clear();
    double strongest = -std::numeric_limits<double>::infinity();
    for (std::size_t element = 0; element < densities_.size(); ++element) {
      std::size_t ion = atoms_.ionisation.first_ion[element];
      for (const double fraction : saha_.fractions(element)) {
        if (fraction > 1e-30 && !atoms_.absorbers[ion].bounding_levels.empty()) {
          const double log_density = std::log(densities_[element] * fraction) - saha_.log_partition_function(ion);
          const double log_extinction = log_density + atoms_.total_cross_sections.log_sum(ion, point);
          candidates_.push_back({static_cast<std::uint16_t>(ion), log_density, log_extinction});
          strongest = std::max(strongest, log_extinction);
        }
        ++ion;
      }
    }
    return strongest;
  }

  void set_continua(NodeState& state, double temperature) const {
    double charge_squared = 0;
    for (std::size_t element = 0; element < densities_.size(); ++element) {
      const auto fractions = saha_.fractions(element);
      for (int charge = 1; charge < std::ssize(fractions); ++charge) {
        charge_squared += densities_[element] * fractions[charge] * charge * charge;
      }
    }
    state.free_free = flushed(free_free_extinction(charge_squared, saha_.electron_density(), temperature));
    if (atoms_.has_hydrogen && !saha_.fractions(0).empty()) {
      const double ground = densities_[0] * saha_.fractions(0)[0] * 2 * std::exp(-saha_.log_partition_function(0));
      state.hydride = flushed(hydride_extinction(ground, saha_.electron_density(), temperature));
    }
  }

  const Gas& gas_;
  const Mixture& mixture_;
  const Atoms& atoms_;
  double log_least_extinction_;
  SahaSolver saha_;
  std::vector<double> densities_;
  std::vector<Candidate> candidates_;
};

}  // namespace

NodeState NodeState::with_only(IonRange range) const {
  NodeState part = *this;
  for (; part.ion_count > 0 && *part.ions < range.first; --part.ion_count) {
    ++part.ions;
    ++part.log2_densities;
  }
  while (part.ion_count > 0 && part.ions[part.ion_count - 1] >= range.end) {
    --part.ion_count;
  }
  return part;
}

Plasma::Plasma(const Gas& gas, const Mixture& mixture, const Atoms& atoms, std::span<const std::size_t> reported)
    : time_(gas.model.time),
      nodes_(gas.density.size()),
      lists_((nodes_.size() + nodes_per_run - 1) / nodes_per_run),
      grid_ranges_(atoms.ionisation.ion_count()),
      electron_density_(nodes_.size()),
      mean_charges_(reported.size(), std::vector<float>(nodes_.size())) {
#pragma omp parallel
  {
    NodeSolver solver(gas, mixture, atoms);
    IonLists lists;
#pragma omp for schedule(dynamic)
    for (std::size_t run = 0; run < lists_.size(); ++run) {
      const std::size_t first = run * nodes_per_run;
      const std::size_t end = std::min(first + nodes_per_run, nodes_.size());
      lists.ions.clear();
      lists.log2_densities.clear();
      for (std::size_t node = first; node < end; ++node) {
        if (gas.density[node] > 0) {
          nodes_[node] = solver.solve(node, lists.ions, lists.log2_densities);
          electron_density_[node] = solver.saha().electron_density();
          for (std::size_t i = 0; i < reported.size(); ++i) {
            mean_charges_[i][node] = static_cast<float>(solver.saha().mean_charge(reported[i]));
          }
        }
      }
      keep(lists_[run], lists, std::span(nodes_).subspan(first, end - first));
    }
  }
  find_grid_ranges();
}

void Plasma::keep(IonLists& kept, const IonLists& lists, std::span<NodeState> nodes) {
  kept = lists;
  std::size_t offset = 0;
  for (NodeState& node : nodes) {
    node.ions = kept.ions.data() + offset;
    node.log2_densities = kept.log2_densities.data() + offset;
    offset += node.ion_count;
  }
}

void Plasma::find_grid_ranges() {
  for (const NodeState& node : nodes_) {
    for (const std::uint16_t ion : std::span(node.ions, node.ion_count)) {
      GridRange& range = grid_ranges_[ion];
      range = {std::min(range.first, node.grid_point.index), std::max(range.last, node.grid_point.index + 1)};
    }
  }
}

double Plasma::bytes_per_node(std::size_t elements, std::size_t reported) {
  constexpr std::size_t typical_ions_per_element = 3;
  return static_cast<double>(sizeof(NodeState) + sizeof(double) + reported * sizeof(float) +
                             elements * typical_ions_per_element * (sizeof(std::uint16_t) + sizeof(float)));
}

}  // namespace affray::lte

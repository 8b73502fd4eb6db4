#include "ion_table.hpp"

#include <algorithm>
#include <cmath>

namespace affray::lte {
namespace {

/// The 591 points from `coldest` to `hottest`, and room to pad the last to a vector.
constexpr std::size_t most_temperatures = 591 + widest_vector;

/// How many of the transitions lie blueward of a fractional bin number.
std::size_t count_before(const TransitionList& list, const WavelengthBins& bins, double position) {
  // Slices round their origins differently. The nudge keeps a line that sits exactly on an edge in the same bin.
  constexpr double nudge = 1e-6;
  const double boundary = bins.ln_first + bins.step * (position - nudge);
  return std::ranges::lower_bound(list.log_wavelengths, boundary) - list.log_wavelengths.begin();
}

}  // namespace

IonTable::IonTable(const Atoms& atoms, const Plasma& plasma, Terms terms)
    : atoms_(atoms), plasma_(plasma), terms_(terms), row_offsets_(atoms.absorbers.size()) {
  for (std::size_t ion = 0; ion < row_offsets_.size(); ++ion) {
    if (const GridRange& range = plasma.grid_ranges()[ion]; range.size() > 0 && terms.ions.contains(ion)) {
      ions_in_use_.push_back(ion);
      row_offsets_[ion] = static_cast<std::int32_t>(row_count_) - range.first;
      row_count_ += range.size();
    }
  }
  for (int index = 0; index < static_cast<int>(most_temperatures); ++index) {
    inverse_temperatures_.push_back(static_cast<float>(1 / grid_temperature(index)));
  }
  holds_nodes_ = plasma.nodes().size() < row_count_;
}

void IonTable::fill_rows(std::size_t ion, const WavelengthBins& bins, std::size_t strip, Strip* rows) const {
  const Absorber& absorber = atoms_.absorbers[ion];
  const GridRange& range = plasma_.grid_ranges()[ion];
  const std::size_t padded = (range.size() + widest_vector - 1) / widest_vector * widest_vector;
  const auto inverse_temperatures = std::span(inverse_temperatures_).subspan(range.first, padded);
  std::array<float, 3 * most_temperatures> scratch;
  const auto lines = std::span(scratch).first(padded);
  const auto edges = std::span(scratch).subspan(padded, padded);
  const auto total = std::span(scratch).subspan(2 * padded, padded);
  Strip* own_rows = rows + (row_offsets_[ion] + range.first);

  const auto line_weight = static_cast<float>(terms_.line_share / bins.step);
  const double cube_per_bin = std::exp(3 * bins.step);
  double wavelength_cubed = std::pow(bins.centre(strip * strip_width) / micron, 3);
  std::size_t first_line = count_before(absorber.lines, bins, static_cast<double>(strip * strip_width) - 0.5);
  std::size_t summed_edges = absorber.edges.transitions.size() + 1;
  for (std::size_t lane = 0; lane < strip_width; ++lane) {
    const auto bin = static_cast<double>(strip * strip_width + lane);
    const std::size_t end_line = line_weight > 0 ? count_before(absorber.lines, bins, bin + 0.5) : first_line;
    sum_transitions(std::span(absorber.lines.transitions).subspan(first_line, end_line - first_line),
                    inverse_temperatures, lines);
    first_line = end_line;

    const std::size_t edge_count =
        terms_.edges ? absorber.edges.transitions.size() - count_before(absorber.edges, bins, bin) : 0;
    if (edge_count != summed_edges) {
      sum_transitions(std::span(absorber.edges.transitions).last(edge_count), inverse_temperatures, edges);
      summed_edges = edge_count;
    }
    log2_of_mixture(lines, line_weight, edges, static_cast<float>(wavelength_cubed), total);
    wavelength_cubed *= cube_per_bin;
    for (int row = 0; row < range.size(); ++row) {
      own_rows[row].bins[lane] = total[row];
    }
  }
}

void IonTable::tabulate_rows(const WavelengthBins& bins) {
  const std::size_t strips = strip_count(bins);
  strips_.resize(strips * row_count_);
#pragma omp parallel for collapse(2) schedule(dynamic)
  for (std::size_t strip = 0; strip < strips; ++strip) {
    for (std::size_t i = 0; i < ions_in_use_.size(); ++i) {  // NOLINT(modernize-loop-convert): collapsed by index
      fill_rows(ions_in_use_[i], bins, strip, strips_.data() + strip * row_count_);
    }
  }
}

void IonTable::tabulate_nodes(const WavelengthBins& bins) {
  const std::vector<NodeState>& nodes = plasma_.nodes();
  const std::size_t strips = strip_count(bins);
  strips_.resize(strips * nodes.size());
#pragma omp parallel if (strips > 1)
  {
    std::vector<Strip> rows(row_count_);
#pragma omp for schedule(dynamic)
    for (std::size_t strip = 0; strip < strips; ++strip) {
      for (const std::size_t ion : ions_in_use_) {
        fill_rows(ion, bins, strip, rows.data());
      }
      for (std::size_t node = 0; node < nodes.size(); ++node) {
        sum_ions(nodes[node].with_only(terms_.ions), rows.data(), row_offsets_.data(),
                 strips_[strip * nodes.size() + node]);
      }
    }
  }
}

void IonTable::tabulate(const WavelengthBins& bins) {
  if (holds_nodes_) {
    tabulate_nodes(bins);
  } else {
    tabulate_rows(bins);
  }
}

void IonTable::evaluate(std::size_t node, std::size_t strip, Strip& out) const {
  if (holds_nodes_) {
    out = strips_[strip * plasma_.nodes().size() + node];
  } else {
    sum_ions(plasma_.nodes()[node].with_only(terms_.ions), strips_.data() + strip * row_count_, row_offsets_.data(),
             out);
  }
}

}  // namespace affray::lte

#include "march.hpp"

#include <algorithm>
#include <deque>

#include "affray/log.hpp"
#include "affray/toolkit/parallel.hpp"
#include "step_solver.hpp"

namespace affray::cmf1d {
namespace {

class March {
 public:
  March(const Material& material, const RaySet& rays, const RaySet& ends, Field& field)
      : material_(material),
        grid_(material.grid()),
        rays_(rays),
        ends_(ends),
        field_(field),
        groups_(scattering_groups(material.lines())),
        solver_(material, rays, Transport::Sense::to_red),
        light_(rays, grid_.kind) {
    for (const LineGroup& group : groups_) {
      iterations_.emplace_back(material, rays, group);
    }
    if (!ends.pieces.empty()) {
      blueshift_excess_ = Table<double>(grid_.size(), material.shells().faces());
      at_turn_ = Table<double>(grid_.size(), rays.beams.size());
    } else if (grid_.binned()) {
      at_exit_ = Table<float>(grid_.size(), rays.beams.size());
    }
  }

  /// Returns whether every group of lines converged.
  bool to_red(IterationLimits limits, std::vector<double>& errors) {
    Progress progress("Marching through the wavelengths", static_cast<double>(grid_.size()));
    light_ = Light(rays_, grid_.kind);
    bool converged = true;
    std::size_t next = 0;
    for (std::size_t i = 0; i < groups_.size(); ++i) {
      cross({next, groups_[i].steps.first}, progress);
      const std::vector<double> history = iterate(groups_[i], iterations_[i], limits);
      converged = converged && history.back() <= limits.tolerance;
      errors.insert(errors.end(), history.begin(), history.end());
      progress.advance(static_cast<double>(groups_[i].steps.size()));
      next = groups_[i].steps.end;
    }
    cross({next, grid_.size()}, progress);
    return converged;
  }

  /// The march to the red treats the ends as if they did not shift. This one, to the blue, finds what that leaves out.
  void to_blue() {
    const auto shifting = Transport::create(material_, ends_, Transport::Sense::to_blue);
    const auto resting = Transport::create(material_, ends_, Transport::Sense::at_rest);
    Light light(ends_, grid_.kind);
    Slice slice;
    std::vector<double> at_rest(material_.shells().faces());
    for (std::size_t step = grid_.size(); step-- > 0;) {
      material_.slice(step, field_.line_means, slice);
      std::vector<double>& source = slice.fixed;
      for (std::size_t face = 0; face < source.size(); ++face) {
        source[face] += slice.albedo[shell_of(face)] * field_.scattered[step][edge_of(face)];
      }
      const std::span<double> excess = blueshift_excess_[step];
      shifting->prepare(step);
      shifting->advance(source, at_turn_[step], light, excess);
      resting->prepare(step);
      resting->sweep(source, at_turn_[step], light, at_rest);
      std::ranges::transform(excess, at_rest, excess.begin(), std::minus());
    }
  }

  /// Shares each beam's light between the two steps nearest to its wavelength in the observer's frame.
  void collect_emergent() {
    if (at_exit_.empty()) {
      return;
    }
    field_.emergent.assign(grid_.size(), 0);
    for (std::size_t index = 0; index < rays_.beams.size(); ++index) {
      const Beam& beam = rays_.beams[index];
      const double whole = std::floor(beam.exit_offset);
      const double part = beam.exit_offset - whole;
      for (std::size_t step = 0; step < grid_.size(); ++step) {
        const double bluer = step + whole;
        if (bluer >= 0 && bluer + 1 < grid_.size()) {
          field_.emergent[static_cast<std::size_t>(bluer)] += (1 - part) * beam.area * at_exit_[step][index];
          field_.emergent[static_cast<std::size_t>(bluer) + 1] += part * beam.area * at_exit_[step][index];
        }
      }
    }
  }

 private:
  void cross(Range steps, Progress& progress) {
    toolkit::ExceptionRelay relay;
    // One thread marches, and the others take the tasks that a forest's transport sets them.
#pragma omp parallel if (grid_.binned())
#pragma omp master
    relay.run([&] {
      for (std::size_t step = steps.first; step < steps.end; ++step) {
        solve(step);
        progress.advance();
      }
    });
    relay.rethrow();
  }

  void solve(std::size_t step, BandMatrix* kept_factors = nullptr) {
    solver_.prepare(step, field_.line_means, kept_factors);
    solver_.solve(light_, blueshift_excess_.empty() ? std::span<double>() : blueshift_excess_[step],
                  field_.scattered[step]);
    for (std::size_t shell = 0; shell < material_.shells().count(); ++shell) {
      field_.mean[step][shell] = static_cast<float>(std::max(solver_.shell_mean(shell), 0.0));
      field_.above_thermal[step][shell] = static_cast<float>(solver_.shell_mean_above_thermal(shell));
    }
    if (!at_turn_.empty()) {
      std::ranges::copy(light_.at_turn, at_turn_[step].begin());
    }
    if (!at_exit_.empty()) {
      std::ranges::copy(light_.at_exit, at_exit_[step].begin());
    }
  }

  std::vector<double> iterate(const LineGroup& group, const LineIteration& iteration, IterationLimits limits) {
    const std::size_t edges = material_.shells().count() + 1;
    const Light arriving = light_;
    std::vector<BandMatrix> factors(group.steps.size());
    std::vector<double> start;
    for (std::size_t line = group.lines.first; line < group.lines.end; ++line) {
      start.insert(start.end(), field_.line_means[line].begin(), field_.line_means[line].end());
    }
    const auto formal = [&](const std::vector<double>& means) {
      for (std::size_t i = 0; i < group.lines.size(); ++i) {
        std::copy_n(means.begin() + i * edges, edges, field_.line_means[group.lines.first + i].begin());
      }
      light_ = arriving;
      std::vector<double> result(means.size());
      for (std::size_t step = group.steps.first; step < group.steps.end; ++step) {
        solve(step, &factors[step - group.steps.first]);
        for (std::size_t i = 0; i < group.lines.size(); ++i) {
          add_to_mean(material_.lines()[group.lines.first + i], step, {&result[i * edges], edges});
        }
      }
      return result;
    };
    return iteration.solve(start, formal, limits);
  }

  void add_to_mean(const Line& line, std::size_t step, std::span<double> mean) const {
    if (line.steps.contains(step)) {
      std::vector<double> shares(rays_.volumes.size());
      share_edges(line.extinction, rays_.volumes, shares);
      const double weight = line.weight[step - line.steps.first] / line.tilt(grid_.at[step]);
      for (std::size_t face = 0; face < shares.size(); ++face) {
        mean[edge_of(face)] += weight * shares[face] * solver_.face_mean(face);
      }
    }
  }

  const Material& material_;
  const WavelengthGrid& grid_;
  const RaySet& rays_;
  const RaySet& ends_;
  Field& field_;
  std::vector<LineGroup> groups_;
  std::deque<LineIteration> iterations_;
  StepSolver solver_;
  Light light_;
  Table<double> blueshift_excess_;
  Table<double> at_turn_;
  Table<float> at_exit_;
};

/// The largest relative change of J. Values far below the largest at their wavelength are judged against a floor.
double largest_change(const Table<float>& before, const Table<float>& after, Range steps) {
  double largest = 0;
  for (std::size_t step = steps.first; step < steps.end; ++step) {
    const double floor = std::max(1e-6 * std::ranges::max(after[step]), 1e-30);
    for (std::size_t shell = 0; shell < after[step].size(); ++shell) {
      const double value = after[step][shell];
      largest = std::max(largest, std::abs(value - before[step][shell]) / std::max(value, floor));
    }
  }
  return largest;
}

}  // namespace

Field::Field(const Material& material)
    : scattered(material.grid().size(), material.shells().count() + 1),
      line_means(material.lines().size(), std::vector<double>(material.shells().count() + 1)),
      mean(material.grid().size(), material.shells().count()),
      above_thermal(mean) {}

void march(const Material& material, const RaySet& rays, const RaySet& ends, Range wanted, IterationLimits limits,
           Field& field) {
  March marcher(material, rays, ends, field);
  if (ends.pieces.empty()) {
    field.converged = marcher.to_red(limits, field.errors);
    marcher.collect_emergent();
    return;
  }
  std::vector<double> line_errors;
  double last_change = 0;
  field.converged = false;
  while (!field.converged && field.errors.size() < limits.most_iterations) {
    const Table<float> before = field.mean;
    if (!field.errors.empty()) {
      marcher.to_blue();
    }
    const bool lines_converged = marcher.to_red({limits.tolerance / 10, limits.most_iterations}, line_errors);
    // The changes still to come form a geometric series. Its ratio is taken to be at least a half.
    const double change = largest_change(before, field.mean, wanted);
    const double ratio = last_change > 0 ? std::clamp(change / last_change, 0.5, 0.99) : 0.5;
    field.errors.push_back(change * ratio / (1 - ratio));
    field.converged = lines_converged && field.errors.back() <= limits.tolerance;
    last_change = change;
    if (!lines_converged) {
      break;
    }
  }
}

}  // namespace affray::cmf1d

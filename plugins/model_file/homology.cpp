#include "homology.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/physics.hpp"

namespace affray::model_file {
namespace {

bool is_near_homology(double ratio) { return std::abs(ratio - 1) < 0.25; }

/// A cut that would leave only homologous shells, if the shell that departs has such shells on one side.
std::string advice_on_cut(const CellModel& model, std::size_t shell, bool has_good_shell_inside) {
  const std::vector<double>& edges = model.mesh.edges[0];
  if (has_good_shell_inside) {
    return fmt::format("; to keep the shells inside it, set 'v_outer: {:.7g} km/s'", edges[shell] / cgs::kilometre);
  }
  for (std::size_t good = shell + 1; good < model.stored_speeds.size(); ++good) {
    if (is_near_homology(edges[good + 1] / model.stored_speeds[good])) {
      return fmt::format("; to begin further out, set 'v_inner: {:.7g} km/s'", edges[good] / cgs::kilometre);
    }
  }
  return "";
}

}  // namespace

void check_homology(double ratio, const Place& place) {
  if (!is_near_homology(ratio)) {
    throw InputError(place, fmt::format("the flow is static or far from homologous: r / (v t) reaches {:.4g}", ratio));
  }
  if (std::abs(ratio - 1) > 0.01) {
    warn(place, fmt::format("the flow is not homologous: r / (v t) reaches {:.4g}; radii and masses are kept, and the "
                            "velocities are taken as r / t",
                            ratio));
  }
}

void check_homology(const CellModel& model, double slowest, double fastest, const Place& file) {
  // A cut that repeats an edge with fewer digits leaves a sliver.
  constexpr double sliver = 1e-5;
  const std::vector<double>& edges = model.mesh.edges[0];
  double worst = 1;
  bool has_good_shell = false;
  for (std::size_t shell = 0; shell < model.stored_speeds.size(); ++shell) {
    if (edges[shell] >= fastest * (1 - sliver) || edges[shell + 1] <= slowest * (1 + sliver)) {
      continue;
    }
    const double speed = model.stored_speeds[shell];
    const double ratio = edges[shell + 1] / speed;
    if (!is_near_homology(ratio)) {
      throw InputError(file, fmt::format("the flow is static or far from homologous in shell {}: it moves at {:.4g} "
                                         "km/s, but r / t is {:.4g} km/s at {:.4g} d{}",
                                         shell + 1, speed / cgs::kilometre, edges[shell + 1] / cgs::kilometre,
                                         model.time / cgs::day, advice_on_cut(model, shell, has_good_shell)));
    }
    has_good_shell = true;
    worst = std::abs(ratio - 1) > std::abs(worst - 1) ? ratio : worst;
  }
  check_homology(worst, file);
}

void refuse_if_static(std::span<const double> speeds, const Place& place) {
  if (std::ranges::none_of(speeds, [](double speed) { return speed > 0; })) {
    throw InputError(place, "no velocity is above 0: the model is static, and Affray needs homologous expansion");
  }
}

double time_of_flow(std::span<const double> outer_radii, std::span<const double> speeds,
                    std::span<const double> masses) {
  const double outermost = outer_radii.back() / speeds.back();
  bool all_agree = true;
  std::vector<std::pair<double, double>> times_and_masses;
  double total = 0;
  for (std::size_t shell = 0; shell < speeds.size(); ++shell) {
    const double time = outer_radii[shell] / speeds[shell];
    all_agree = all_agree && speeds[shell] > 0 && is_near_homology(time / outermost);
    if (speeds[shell] > 0) {
      times_and_masses.emplace_back(time, masses[shell]);
      total += masses[shell];
    }
  }
  std::ranges::sort(times_and_masses);
  double below = 0;
  for (const auto& [time, mass] : times_and_masses) {
    below += mass;
    if (!all_agree && below >= total / 2) {
      return time;
    }
  }
  return outermost;
}

std::vector<double> homologous_edges(std::vector<double> radii, double time) {
  for (double& radius : radii) {
    radius /= time;
  }
  return radii;
}

}  // namespace affray::model_file

#pragma once

#include <span>

#include "cell_model.hpp"

namespace affray::model_file {

/// Refuses a flow that is far from r = v t, and warns of one that is a little off. `ratio` is the worst r / (v t).
void check_homology(double ratio, const Place& place);
/// The same for the stored speeds of the shells that lie between two velocities.
void check_homology(const CellModel& model, double slowest, double fastest, const Place& file);
/// Refuses speeds of which none is positive.
void refuse_if_static(std::span<const double> speeds, const Place& place);

/// The time for shells that give radii, speeds and masses but no time: r / v of the outermost, or, if any shell is far
/// from that, the median by mass.
double time_of_flow(std::span<const double> outer_radii, std::span<const double> speeds,
                    std::span<const double> masses);
/// Radii as velocities.
std::vector<double> homologous_edges(std::vector<double> radii, double time);

}  // namespace affray::model_file

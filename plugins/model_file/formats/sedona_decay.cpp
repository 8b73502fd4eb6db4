// Sedona decays a file's mass fractions from the explosion on, whatever the file's time. A few of its own models have
// been decayed to their time already, which shows in their daughters.
#include <fmt/core.h>

#include <cmath>

#include "affray/decay.hpp"
#include "affray/log.hpp"
#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

/// The share of a chain's mass that burning itself may leave in the daughter.
constexpr double primordial_share = 0.01;

double mass_of(CellModel& model, const Species& species) {
  const std::vector<float>* fraction = model.fraction_of(species);
  double mass = 0;
  for (std::size_t cell = 0; fraction != nullptr && cell < fraction->size(); ++cell) {
    mass += model.density[cell] * model.mesh.volume(cell) * (*fraction)[cell];
  }
  return mass * std::pow(model.time, 3);
}

/// The choice for a model that holds some of this chain.
double time_shown_by(const DecayChain& chain, double parent, double daughter, double time, const Place& file) {
  const DecayChain::Shares shares = chain.after(time);
  const double share = daughter / (parent + daughter);
  const double decayed_share = shares.parent_as_daughter / (shares.parent_as_daughter + shares.parent_left);
  const bool fits_time = share > 0 && !(share < decayed_share / 2);
  const std::string daughter_name = species_name(chain.daughter);
  if (!fits_time && share <= primordial_share) {
    log_info(
        fmt::format("{}: the mass fractions are taken to hold at t = 0, as in Sedona, since the file holds {} {}; of "
                    "its {:.4g} Msun of {}, {:.4g} Msun are left at its time of {:.4g} d",
                    file.file, share > 0 ? "hardly any" : "no", daughter_name, parent / cgs::solar_mass,
                    species_name(chain.parent), shares.parent_left * parent / cgs::solar_mass, time / cgs::day));
    return 0;
  }
  const std::string choice = fmt::format(
      "the mass fractions are taken to hold at the file's time, {:.4g} d, since it holds {}; Sedona would decay them "
      "from t = 0",
      time / cgs::day, daughter_name);
  if (fits_time) {
    log_info(file.file + ": " + choice);
  } else {
    warn(file, fmt::format("{}. It has less {} than that time makes, so set 'composition_time' to be sure", choice,
                           daughter_name));
  }
  return time;
}

}  // namespace

double sedona_composition_time(CellModel& model, const Place& file) {
  for (const DecayChain& chain : decay_chains) {
    const double parent = mass_of(model, chain.parent);
    const double daughter = mass_of(model, chain.daughter);
    if (parent + daughter > 0) {
      return time_shown_by(chain, parent, daughter, model.time, file);
    }
  }
  return model.time;
}

}  // namespace affray::model_file

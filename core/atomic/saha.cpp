#include "saha.hpp"

#include <cmath>
#include <limits>
#include <numeric>

namespace affray::lte {

double electron_phase_density(double temperature) {
  const double area = 2 * pi * cgs::electron_mass * cgs::boltzmann * temperature / (cgs::planck * cgs::planck);
  return 2 * area * std::sqrt(area);
}

IonisationStages::IonisationStages(std::span<const Element> elements) {
  for (const Element& element : elements) {
    first_ion.push_back(first_ion.back() + element.ions.size());
    for (const Ion& ion : element.ions) {
      ionisation_energy.push_back(ion.ionisation_energy);
      partition_functions.add_set(ion.levels);
    }
  }
}

SahaSolver::SahaSolver(const IonisationStages& ionisation)
    : ionisation_(ionisation),
      stages_(ionisation.element_count()),
      mean_charges_(ionisation.element_count()),
      log_partition_functions_(ionisation.ion_count()),
      ratios_(ionisation.ion_count()),
      fractions_(ionisation.ion_count()) {}

void SahaSolver::set_ratios(std::span<const double> atoms, double temperature, std::span<const double> departures,
                            std::span<const double> known, double all_atoms) {
  const GridPoint point = locate_temperature(temperature);
  const double log_phase_density = std::log(electron_phase_density(temperature));
  const double hc_over_kt = cgs::second_radiation_constant / temperature;
  // A stage is left out if its ratio is this far below the density. The first ion is judged far more leniently: in
  // cold gas it gives the only electrons.
  const double log_least_first = std::log(all_atoms) - 200;
  const double log_least_later = std::log(all_atoms) - 40;
  for (std::size_t element = 0; element < atoms.size(); ++element) {
    const std::size_t first = ionisation_.first_ion[element];
    const std::size_t end = atoms[element] > 0 ? ionisation_.first_ion[element + 1] : first;
    std::size_t ion = first;
    for (; ion < end; ++ion) {
      log_partition_functions_[ion] = ionisation_.partition_functions.log_sum(ion, point);
      if (ion > first) {
        const double log_ratio =
            log_partition_functions_[ion] +
            (!known.empty() && known[ion] > 0
                 ? std::log(known[ion])
                 : log_phase_density + (departures.empty() ? 0 : std::log(departures[ion])) -
                       ionisation_.ionisation_energy[ion - 1] * hc_over_kt - log_partition_functions_[ion - 1]);
        if (log_ratio < (ion == first + 1 ? log_least_first : log_least_later)) {
          break;
        }
        ratios_[ion] = std::exp(log_ratio);
      }
    }
    stages_[element] = ion - first;
  }
}

SahaSolver::Charge SahaSolver::distribute(std::span<const double> atoms, double electron_density) {
  const double per_electron = 1 / electron_density;
  Charge charge;
  for (std::size_t element = 0; element < atoms.size(); ++element) {
    const std::size_t first = ionisation_.first_ion[element];
    const auto shares = std::span(fractions_).subspan(first, stages_[element]);
    double sum = 0;
    for (std::size_t q = 0; q < shares.size(); ++q) {
      shares[q] = q == 0 ? 1 : shares[q - 1] * ratios_[first + q] * per_electron;
      sum += shares[q];
      if (sum > 1e100) {  // hot, thin gas would overflow
        for (double& share : shares.first(q + 1)) {
          share /= sum;
        }
        sum = 1;
      }
    }
    const double scale = shares.empty() ? 0 : 1 / sum;
    double mean = 0;
    double mean_square = 0;
    for (int q = 0; q < std::ssize(shares); ++q) {
      shares[q] *= scale;
      mean += q * shares[q];
      mean_square += q * q * shares[q];
    }
    mean_charges_[element] = mean;
    charge.total += atoms[element] * mean;
    charge.variance += atoms[element] * (mean_square - mean * mean);
  }
  return charge;
}

void SahaSolver::solve(std::span<const double> atoms, double temperature, std::span<const double> departures,
                       std::span<const double> known) {
  const double all_atoms = std::max(std::accumulate(atoms.begin(), atoms.end(), 0.0), 1e-60);
  set_ratios(atoms, bounded_temperature(temperature), departures, known, all_atoms);

  // Newton's method for y = ln nₑ. The excess falls with a slope of at least one, so the root lies between y and
  // y + excess: a bracket that catches any step that overshoots.
  double y = std::log(all_atoms);
  double low = -std::numeric_limits<double>::infinity();
  double high = std::numeric_limits<double>::infinity();
  for (int iteration = 0; iteration < 100; ++iteration) {
    const Charge charge = distribute(atoms, std::exp(y));
    electron_density_ = charge.total;
    const double excess = charge.total > 0 ? std::log(charge.total) - y : 0;
    if (std::abs(excess) < 1e-7) {
      return;
    }
    low = std::max(low, std::min(y, y + excess));
    high = std::min(high, std::max(y, y + excess));
    const double step = y + excess / (1 + charge.variance / charge.total);
    y = step >= low && step <= high && iteration < 20 ? step : (low + high) / 2;
  }
}

}  // namespace affray::lte

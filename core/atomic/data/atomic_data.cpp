#include "data/atomic_data.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "affray/species.hpp"

namespace affray::lte {

std::vector<Level> hydrogenic_levels(double ionisation_energy) {
  // The sum diverges, but wherever high shells count the ion is a trace, and its populations do not depend on the cut.
  constexpr int highest_shell = 30;
  std::vector<Level> levels;
  for (int n = 1; n <= highest_shell; ++n) {
    levels.push_back({ionisation_energy * (1 - 1.0 / (n * n)), 2.0 * n * n});
  }
  return levels;
}

bool is_deuterium_level(double energy) {
  if (energy <= 0 || energy >= rydberg) {
    return false;
  }
  // The heavier nucleus raises every level by 2.7 parts in 10,000.
  const double shell = std::round(1 / std::sqrt(1 - energy / rydberg));
  return energy > 1.0001 * rydberg * (1 - 1 / (shell * shell));
}

double boltzmann_sum(std::span<const Level> levels, double temperature) {
  const double hc_over_kt = cgs::second_radiation_constant / temperature;
  double sum = 0;
  for (const Level& level : levels) {
    const double exponent = level.energy * hc_over_kt;
    sum += exponent < 600 ? level.weight * std::exp(-exponent) : 0;
  }
  return sum;
}

std::size_t count_lines(std::span<const Element> elements) {
  std::size_t count = 0;
  for (const Element& element : elements) {
    for (const Ion& ion : element.ions) {
      count += ion.lines.size();
    }
  }
  return count;
}

Element* find_element(std::span<Element> elements, int atomic_number) {
  const auto found = std::ranges::find(elements, atomic_number, &Element::atomic_number);
  return found == elements.end() ? nullptr : &*found;
}

std::string element_name(int atomic_number) { return species_name({atomic_number, 0}); }

std::string stage_numeral(int charge) {
  static constexpr std::array units = {"", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX"};
  return std::string((charge + 1) / 10, 'X') + units.at((charge + 1) % 10);
}

std::string ion_name(int atomic_number, int charge) {
  return element_name(atomic_number) + " " + stage_numeral(charge);
}

}  // namespace affray::lte

#include "affray/species.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <stdexcept>

#include "affray/physics.hpp"

namespace affray {
namespace {

struct Element {
  std::string_view symbol;
  double weight;
};

// Standard atomic weights, rounded, as in NIST's "Atomic Weights and Isotopic Compositions". An element that has none
// is given the mass number of a long-lived isotope.
constexpr std::array<Element, 118> elements{{
    {"H", 1.008},   {"He", 4.0026}, {"Li", 6.94},   {"Be", 9.0122}, {"B", 10.81},   {"C", 12.011},  {"N", 14.007},
    {"O", 15.999},  {"F", 18.998},  {"Ne", 20.180}, {"Na", 22.990}, {"Mg", 24.305}, {"Al", 26.982}, {"Si", 28.085},
    {"P", 30.974},  {"S", 32.06},   {"Cl", 35.45},  {"Ar", 39.948}, {"K", 39.098},  {"Ca", 40.078}, {"Sc", 44.956},
    {"Ti", 47.867}, {"V", 50.942},  {"Cr", 51.996}, {"Mn", 54.938}, {"Fe", 55.845}, {"Co", 58.933}, {"Ni", 58.693},
    {"Cu", 63.546}, {"Zn", 65.38},  {"Ga", 69.723}, {"Ge", 72.630}, {"As", 74.922}, {"Se", 78.971}, {"Br", 79.904},
    {"Kr", 83.798}, {"Rb", 85.468}, {"Sr", 87.62},  {"Y", 88.906},  {"Zr", 91.224}, {"Nb", 92.906}, {"Mo", 95.95},
    {"Tc", 98},     {"Ru", 101.07}, {"Rh", 102.91}, {"Pd", 106.42}, {"Ag", 107.87}, {"Cd", 112.41}, {"In", 114.82},
    {"Sn", 118.71}, {"Sb", 121.76}, {"Te", 127.60}, {"I", 126.90},  {"Xe", 131.29}, {"Cs", 132.91}, {"Ba", 137.33},
    {"La", 138.91}, {"Ce", 140.12}, {"Pr", 140.91}, {"Nd", 144.24}, {"Pm", 145},    {"Sm", 150.36}, {"Eu", 151.96},
    {"Gd", 157.25}, {"Tb", 158.93}, {"Dy", 162.50}, {"Ho", 164.93}, {"Er", 167.26}, {"Tm", 168.93}, {"Yb", 173.05},
    {"Lu", 174.97}, {"Hf", 178.49}, {"Ta", 180.95}, {"W", 183.84},  {"Re", 186.21}, {"Os", 190.23}, {"Ir", 192.22},
    {"Pt", 195.08}, {"Au", 196.97}, {"Hg", 200.59}, {"Tl", 204.38}, {"Pb", 207.2},  {"Bi", 208.98}, {"Po", 209},
    {"At", 210},    {"Rn", 222},    {"Fr", 223},    {"Ra", 226},    {"Ac", 227},    {"Th", 232.04}, {"Pa", 231.04},
    {"U", 238.03},  {"Np", 237},    {"Pu", 244},    {"Am", 243},    {"Cm", 247},    {"Bk", 247},    {"Cf", 251},
    {"Es", 252},    {"Fm", 257},    {"Md", 258},    {"No", 259},    {"Lr", 262},    {"Rf", 267},    {"Db", 268},
    {"Sg", 271},    {"Bh", 272},    {"Hs", 270},    {"Mt", 276},    {"Ds", 281},    {"Rg", 280},    {"Cn", 285},
    {"Nh", 284},    {"Fl", 289},    {"Mc", 288},    {"Lv", 293},    {"Ts", 292},    {"Og", 294},
}};
constexpr int largest_mass_number = 400;

bool same_letters(std::string_view a, std::string_view b) {
  const auto lower = [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; };
  return std::ranges::equal(a, b, {}, lower, lower);
}

const Element& element_of(const Species& species) {
  if (species.atomic_number < 1 || species.atomic_number > static_cast<int>(elements.size())) {
    throw std::out_of_range("no element has the atomic number " + std::to_string(species.atomic_number));
  }
  return elements[species.atomic_number - 1];
}

}  // namespace

std::optional<Species> parse_species(std::string_view text) {
  const std::string_view symbol = text.substr(0, text.find_first_of("0123456789"));
  const std::string_view digits = text.substr(symbol.size());
  const auto* element =
      std::ranges::find_if(elements, [&](const Element& e) { return same_letters(e.symbol, symbol); });
  if (element == elements.end()) {
    return std::nullopt;
  }
  Species species{static_cast<int>(element - elements.begin()) + 1, 0};
  if (digits.empty()) {
    return species;
  }
  const char* const end = digits.data() + digits.size();
  const bool whole = std::from_chars(digits.data(), end, species.mass_number).ptr == end;
  if (!whole || species.mass_number < species.atomic_number || species.mass_number > largest_mass_number) {
    return std::nullopt;
  }
  return species;
}

std::string species_name(const Species& species) {
  std::string name(element_of(species).symbol);
  return species.mass_number > 0 ? name + std::to_string(species.mass_number) : name;
}

double atomic_mass(const Species& species) {
  const double weight = element_of(species).weight;
  if (species.mass_number == 0) {
    return weight * cgs::atomic_mass_unit;
  }
  // From helium on, a long-lived isotope weighs its mass number to about 0.1%.
  return species.mass_number * (species.atomic_number == 1 ? weight : 1) * cgs::atomic_mass_unit;
}

}  // namespace affray

// Ionisation energies are from the NIST Atomic Spectra Database (Kramida et al.). Partition functions are approximate:
// a ground term and up to two groups of excited terms, checked against sums over R. L. Kurucz's levels.
#include <algorithm>
#include <array>
#include <cmath>

#include "data/builtin.hpp"

namespace affray::lte {
namespace {

/// Energies in eV.
struct Stage {
  double ionisation_energy = 0;
  double ground_weight = 0;
  Level first_group{};
  Level second_group{};
};

struct Entry {
  int atomic_number;
  std::array<Stage, 5> stages;
};

// clang-format off
constexpr std::array<Entry, 32> table = {{
  {1,  {{{13.598434, 2}}}},
  {2,  {{{24.587, 1, {20.8, 16}}, {54.418, 2}}}},
  {3,  {{{5.392, 2, {1.85, 6}, {3.8, 18}}, {75.64, 1}, {122.45, 2}}}},
  {4,  {{{9.323, 1, {2.7, 9}}, {18.21, 2, {4, 6}}, {153.9, 1}, {217.7, 2}}}},
  {5,  {{{8.298, 6}, {25.15, 1, {4.6, 9}}, {37.93, 2, {6, 6}}, {259.4, 1}, {340.2, 2}}}},
  {6,  {{{11.260, 9, {1.4, 6}}, {24.383, 6, {5.3, 12}}, {47.89, 1, {6.5, 9}}, {64.49, 2, {8, 6}}, {392.1, 1}}}},
  {7,  {{{14.534, 4, {2.7, 16}}, {29.60, 9, {2, 6}}, {47.45, 6}, {77.47, 1, {8.3, 9}}, {97.89, 2}}}},
  {8,  {{{13.618, 9, {2, 6}}, {35.12, 4, {3.7, 16}}, {54.94, 9, {2.6, 6}}, {77.41, 6}, {113.9, 1}}}},
  {9,  {{{17.42, 6}, {34.97, 9}, {62.71, 4}, {87.17, 9}, {114.2, 6}}}},
  {10, {{{21.565, 1}, {40.96, 4, {0.1, 2}}, {63.42, 9}, {97.19, 4, {5.1, 10}, {7.7, 6}}, {126.2, 9}}}},
  {11, {{{5.139, 2, {2.1, 6}, {4.2, 150}}, {47.29, 1}, {71.62, 4, {0.17, 2}}, {98.94, 9}, {138.4, 4}}}},
  {12, {{{7.646, 1, {2.7, 9}, {6.6, 700}}, {15.035, 2, {4.4, 6}}, {80.14, 1}, {109.3, 4, {0.28, 2}}, {141.3, 9}}}},
  {13, {{{5.986, 6, {4.3, 80}}, {18.83, 1, {4.7, 9}}, {28.45, 2, {6.7, 6}}, {120.0, 1}, {153.8, 4, {0.43, 2}}}}},
  {14, {{{8.152, 9, {0.8, 5}, {5.5, 100}}, {16.346, 6, {6, 22}}, {33.49, 1, {6.6, 9}}, {45.14, 2}, {166.8, 1}}}},
  {15, {{{10.49, 4, {1.6, 16}}, {19.77, 8, {1.1, 8}}, {30.20, 6}, {51.44, 1}, {65.03, 2}}}},
  {16, {{{10.360, 8.5, {1.2, 6}}, {23.338, 4, {2.1, 16}}, {34.86, 8, {1.4, 6}}, {47.22, 2, {0.12, 4}}, {72.59, 1}}}},
  {17, {{{12.97, 4, {0.11, 2}}, {23.81, 8, {1.4, 6}}, {39.80, 4, {2.5, 14}}, {53.24, 8}, {67.68, 5}}}},
  {18, {{{15.760, 1}, {27.63, 4, {0.18, 2}}, {40.73, 8, {1.7, 6}}, {59.58, 4, {3, 16}}, {74.84, 8}}}},
  {19, {{{4.341, 2, {1.6, 6}, {3.4, 200}}, {31.62, 1}, {45.80, 4, {0.27, 2}}, {60.92, 8}, {82.66, 4}}}},
  {20, {{{6.113, 1, {2.2, 25}, {4.6, 450}}, {11.872, 2, {1.7, 10}, {3.1, 6}}, {50.91, 1}, {67.27, 4, {0.39, 2}},
         {84.34, 8}}}},
  {21, {{{6.561, 10, {2, 250}}, {12.80, 15, {0.6, 35}, {3.8, 150}}, {24.76, 10}, {73.49, 1}, {91.95, 5}}}},
  {22, {{{6.828, 20, {1.5, 330}}, {13.576, 44, {1.1, 150}}, {27.49, 20, {1.2, 25}}, {43.27, 10}, {99.30, 1}}}},
  {23, {{{6.746, 28, {0.5, 60}, {2.8, 1600}}, {14.63, 25, {0.75, 100}, {3.5, 750}}, {29.31, 25, {1.6, 80}},
         {46.71, 18, {1.1, 20}}, {65.28, 10}}}},
  {24, {{{6.767, 7, {1, 35}, {3.7, 1200}}, {16.486, 6, {2, 100}, {5.3, 1100}}, {30.96, 25, {3, 190}},
         {49.16, 22, {1.5, 60}}, {69.46, 15, {1, 20}}}}},
  {25, {{{7.434, 6, {3, 340}}, {15.640, 7, {1.9, 50}, {5.4, 950}}, {33.67, 6, {4.3, 190}}, {51.21, 23, {3.2, 140}},
         {72.41, 25, {2.8, 75}}}}},
  {26, {{{7.902, 20, {0.75, 45}, {3.4, 1300}}, {16.199, 27, {0.55, 60}, {3.8, 700}}, {30.651, 22, {2.5, 130}},
         {54.91, 6, {4.9, 150}}, {75.00, 23, {3.7, 140}}}}},
  {27, {{{7.881, 21, {0.95, 110}}, {17.084, 16, {0.7, 70}, {4.7, 650}}, {33.50, 16, {0.4, 16}, {3.3, 120}},
         {51.27, 23, {3.6, 140}}, {79.50, 6, {5.5, 140}}}}},
  {28, {{{7.640, 24, {0.7, 37}}, {18.169, 8, {1.1, 40}, {5.7, 350}}, {35.19, 12, {0.4, 12}, {3.7, 50}},
         {54.92, 12, {0.3, 17}, {3, 75}}, {76.06, 22, {4, 130}}}}},
  {29, {{{7.726, 2, {1.5, 10}}, {20.29, 1, {2.9, 20}}, {36.84, 9}, {57.38, 17}, {79.8, 22}}}},
  {30, {{{9.394, 1, {4.1, 9}}, {17.96, 2, {6.1, 6}}, {39.72, 1}, {59.57, 9}, {82.6, 17}}}},
  {38, {{{5.695, 1, {2.1, 27}}, {11.030, 2, {1.8, 10}, {3, 6}}, {42.88, 1}}}},
  {56, {{{5.212, 1, {1.3, 29}}, {10.004, 2, {0.66, 10}, {2.6, 6}}, {35.84, 1}}}},
}};
// clang-format on

Ion to_ion(const Stage& stage, bool one_electron) {
  Ion ion{stage.ionisation_energy * wavenumber_per_electron_volt, {{0, stage.ground_weight}}};
  for (const Level& group : {stage.first_group, stage.second_group}) {
    if (group.weight > 0) {
      ion.levels.push_back({group.energy * wavenumber_per_electron_volt, group.weight});
    }
  }
  if (one_electron) {
    ion.levels = hydrogenic_levels(ion.ionisation_energy);
  }
  return ion;
}

/// The energy that binds all of an ion's electrons, by Slater's screening rules, for up to 36 electrons.
double total_binding_energy(int atomic_number, int electrons) {
  struct Group {
    int shell;
    int capacity;
    bool is_d;
  };
  constexpr std::array<Group, 5> groups = {{{1, 2, false}, {2, 8, false}, {3, 8, false}, {3, 10, true}, {4, 8, false}}};
  double energy = 0;
  int inner = 0;
  for (const Group& group : groups) {
    const int held = std::min(group.capacity, electrons - inner);
    const int shell_below = group.is_d ? 0 : 2 * (group.shell - 1) * (group.shell - 1);
    const double screening = inner - 0.15 * shell_below + (group.shell == 1 ? 0.3 : 0.35) * (held - 1);
    energy += held * rydberg * std::pow((atomic_number - screening) / group.shell, 2);
    inner += held;
  }
  return energy;
}

}  // namespace

std::vector<Ion> builtin_ions(int atomic_number) {
  std::vector<Ion> ions;
  const auto entry = std::ranges::find(table, atomic_number, &Entry::atomic_number);
  if (entry != table.end()) {
    for (const Stage& stage : entry->stages) {
      if (stage.ground_weight > 0) {
        ions.push_back(to_ion(stage, static_cast<int>(ions.size()) + 1 == atomic_number));
      }
    }
  }
  return ions;
}

void add_higher_stages(Element& element) {
  const int z = element.atomic_number;
  std::vector<Ion>& ions = element.ions;
  if (!ions.empty() && ions.back().ionisation_energy == 0) {
    return;
  }
  const std::vector<Ion> known = builtin_ions(z);
  for (std::size_t charge = ions.size(); charge < known.size(); ++charge) {
    ions.push_back(known[charge]);
  }
  if (ions.empty()) {
    return;
  }
  for (auto charge = static_cast<int>(ions.size()); charge < z && z - charge <= 36; ++charge) {
    const double screened = total_binding_energy(z, z - charge) - total_binding_energy(z, z - charge - 1);
    // The rules bind d electrons too weakly; within a shell, the energy grows at least as the charge left behind.
    const double least = ions.back().ionisation_energy * (charge + 1) / charge;
    ions.push_back({std::max(screened, least), {{0, z - charge == 1 ? 2.0 : 1.0}}});
  }
  ions.push_back({0, {{0, 1}}});
}

}  // namespace affray::lte

// Sedona's atomic data: a group for each element, named by its atomic number. In version 1 it holds flat lists of ions,
// levels and lines; in version 2, a group for each ion, named by its charge. Energies are in eV.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "affray/text_input.hpp"
#include "data/builtin.hpp"
#include "data/readers.hpp"
#include "data/sedona_lists.hpp"

namespace affray::lte {
namespace {

/// An element's last entry is a placeholder with an ionisation energy beyond this, in eV.
constexpr double placeholder_energy = 99999;
/// gf = this × g_upper A λ²
constexpr double gf_per_rate =
    cgs::electron_mass * cgs::speed_of_light / (8 * pi * pi * cgs::electron_charge * cgs::electron_charge);

std::vector<Level> read_levels(const SedonaLists& lists) {
  const std::vector<double> energies = lists.read("level_E");
  if (std::ranges::any_of(energies, [](double energy) { return energy > placeholder_energy; })) {
    lists.refuse("level_E", "an entry lies far above any ion's limit; the unit must be eV");
  }
  const std::vector<double> weights = lists.read("level_g", energies.size());
  std::vector<Level> levels;
  for (std::size_t i = 0; i < energies.size(); ++i) {
    // Sedona takes a weight of 0 for 1.
    levels.push_back({energies[i] * wavenumber_per_electron_volt, weights[i] > 0 ? weights[i] : 1});
  }
  return levels;
}

/// `charges` holds the ion of each level. A line may point beyond the levels if these are `capped`, and is then
/// dropped.
void read_lines(const SedonaLists& lists, std::span<const Level> levels, std::span<const std::size_t> charges,
                bool capped, std::span<Ion> ions) {
  if (!lists.has("line_A") && !lists.has("line_l") && lists.scalar("n_lines").value_or(0) == 0) {
    return;
  }
  const std::size_t bound = capped ? std::numeric_limits<int>::max() : levels.size();
  const std::vector<double> rates = lists.read("line_A");
  const auto lower = lists.read_indices("line_l", rates.size(), bound);
  const auto upper = lists.read_indices("line_u", rates.size(), bound);
  for (std::size_t i = 0; i < rates.size(); ++i) {
    if (std::max(lower[i], upper[i]) >= levels.size()) {
      continue;
    }
    const double wavenumber = levels[upper[i]].energy - levels[lower[i]].energy;
    if (charges[lower[i]] != charges[upper[i]] || wavenumber < 0) {
      lists.refuse("line_u", fmt::format("entry {} is not a higher level of the same ion as its line_l", i));
    }
    const double weighted_rate = levels[upper[i]].weight * rates[i];
    if (wavenumber > 0 && weighted_rate > 0) {
      const double log_gf = std::log10(gf_per_rate * weighted_rate) - 2 * std::log10(wavenumber);
      if (!(log_gf <= greatest_log_gf)) {
        lists.refuse("line_A", fmt::format("entry {} gives log gf = {:g}, which no line can have", i, log_gf));
      }
      ions[charges[lower[i]]].lines.push_back(
          {1 / wavenumber, static_cast<float>(log_gf), static_cast<float>(levels[lower[i]].energy)});
    }
  }
}

void set_limit(const SedonaLists& lists, int atomic_number, int charge, double limit, Ion& ion) {
  const std::string name = ion_name(atomic_number, charge);
  if (limit == 0) {
    lists.refuse("ion_chi", name + " has no ionisation energy");
  }
  if (std::ranges::none_of(ion.levels, [](const Level& level) { return level.energy < 1; })) {
    lists.refuse("level_E", name + " has no ground level");
  }
  ion.ionisation_energy = limit * wavenumber_per_electron_volt;
}

void read_flat_lists(const SedonaLists& lists, Element& element) {
  const std::vector<double> limits = lists.read("ion_chi");
  const std::vector<Level> levels = read_levels(lists);
  const auto charges = lists.read_indices("level_i", levels.size(), limits.size());
  std::vector<Ion>& ions = element.ions;
  ions.resize(limits.size());
  for (std::size_t i = 0; i < levels.size(); ++i) {
    ions[charges[i]].levels.push_back(levels[i]);
  }
  read_lines(lists, levels, charges, false, ions);

  const auto placeholder = std::ranges::find_if(limits, [](double limit) { return limit >= placeholder_energy; });
  ions.resize(std::min<std::size_t>(placeholder - limits.begin(), element.atomic_number));
  for (int charge = 0; charge < std::ssize(ions); ++charge) {
    set_limit(lists, element.atomic_number, charge, limits[charge], ions[charge]);
  }
}

/// Sedona needs neither every stage nor their ionisation energies, so the built-in table fills the gaps.
void read_ion_groups(const SedonaLists& lists, Element& element) {
  const int z = element.atomic_number;
  Element builtin{z};
  add_higher_stages(builtin);
  const auto has_levels = [&](int charge) {
    return lists.has(std::to_string(charge)) && lists.group(std::to_string(charge)).has("level_E");
  };
  int stages = z;
  while (stages > 0 && !has_levels(stages - 1)) {
    --stages;
  }
  for (int charge = 0; charge < stages; ++charge) {
    const SedonaLists group = lists.group(std::to_string(charge));
    const double limit = has_levels(charge) ? group.scalar("ion_chi").value_or(0) : 0;
    if (limit == 0 && charge + 1 >= std::ssize(builtin.ions)) {
      group.refuse("ion_chi", "is missing, and the built-in table lacks " + ion_name(z, charge));
    }
    // No ion is bound more tightly than its nucleus's last electron.
    if (limit > 2.0 * z * z * rydberg / wavenumber_per_electron_volt) {
      group.refuse("ion_chi", "lies far above any limit of this element; the unit must be eV");
    }
    Ion& ion = element.ions.emplace_back(has_levels(charge) ? Ion{0, read_levels(group)} : builtin.ions[charge]);
    if (has_levels(charge)) {
      read_lines(group, ion.levels, std::vector<std::size_t>(ion.levels.size(), charge), true, element.ions);
      set_limit(group, z, charge,
                limit > 0 ? limit : builtin.ions[charge].ionisation_energy / wavenumber_per_electron_volt, ion);
    }
  }
}

/// Through an image in memory, since the file may be compressed.
H5::H5File open_image(const std::filesystem::path& path) {
  std::string image = read_bytes(path);
  const H5::FileAccPropList access;
  access.setCore(1 << 20, false);
  H5Pset_file_image(access.getId(), image.data(), image.size());
  return {path.string() + "/image", H5F_ACC_RDONLY, H5::FileCreatPropList::DEFAULT, access};
}

}  // namespace

void read_sedona(const std::filesystem::path& file, std::span<Element> elements) {
  H5::Exception::dontPrint();
  try {
    const H5::H5File hdf5 = open_image(file);
    const SedonaLists root(hdf5, file.string(), "");
    const double version = root.has("version") ? root.read("version", 1).front() : 0;
    if (version != 0 && version != 1 && version != 2) {
      root.refuse("version", fmt::format("is {:g}, but only Sedona's versions 1 and 2 are read", version));
    }
    for (Element& element : elements) {
      if (const std::string name = std::to_string(element.atomic_number); root.has(name)) {
        // Sedona's converter writes the layout of version 2 without saying so.
        const SedonaLists lists = root.group(name);
        const bool by_ion = version == 2 || (version == 0 && (lists.has("0") || lists.has("1")));
        (by_ion ? read_ion_groups : read_flat_lists)(lists, element);
      }
    }
  } catch (const H5::Exception&) {
    throw InputError({file.string()}, "the HDF5 file is truncated or damaged");
  } catch (const std::bad_alloc&) {
    throw InputError({file.string()}, "the atomic data do not fit into memory");
  }
}

}  // namespace affray::lte

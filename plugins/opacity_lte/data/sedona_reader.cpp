// Sedona's atomic data: a group for each element, named by its atomic number, with flat lists of ions, levels and
// lines.
#include <H5Cpp.h>
#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "affray/text_input.hpp"
#include "data/readers.hpp"

namespace affray::lte {
namespace {

constexpr hssize_t longest_list = 20'000'000;
/// An element's last entry is a placeholder with an ionisation energy beyond this, in eV.
constexpr double placeholder_energy = 99999;
/// gf = this × g_upper A λ²
constexpr double gf_per_rate =
    cgs::electron_mass * cgs::speed_of_light / (8 * pi * pi * cgs::electron_charge * cgs::electron_charge);

/// One element's group.
class Lists {
 public:
  Lists(const H5::H5File& file, std::string file_name, std::string group)
      : file_(file), file_name_(std::move(file_name)), group_(std::move(group)) {}

  [[noreturn]] void refuse(const std::string& name, const std::string& cause) const {
    throw InputError({file_name_, 0, group_ + "/" + name}, cause);
  }

  std::vector<double> read(const std::string& name) const {
    std::vector<double> values;
    try {
      const H5::DataSet dataset = file_.openDataSet(group_ + "/" + name);
      const hssize_t size = dataset.getSpace().getSimpleExtentNpoints();
      if (size > longest_list) {
        refuse(name, fmt::format("has {} entries, more than the limit of {}", size, longest_list));
      }
      values.resize(size);
      if (size > 0) {
        dataset.read(values.data(), H5::PredType::NATIVE_DOUBLE);
      }
    } catch (const H5::Exception&) {
      refuse(name, "is missing, or is not a list of numbers, as Sedona's atomic data have");
    }
    const auto bad = std::ranges::find_if(values, [](double value) { return !std::isfinite(value) || value < 0; });
    if (bad != values.end()) {
      refuse(name, fmt::format("entry {} is {}; it must be finite and not negative", bad - values.begin(), *bad));
    }
    return values;
  }

  std::vector<double> read(const std::string& name, std::size_t size) const {
    std::vector<double> values = read(name);
    if (values.size() != size) {
      refuse(name, fmt::format("has {} entries, where {} are expected", values.size(), size));
    }
    return values;
  }

  /// Entries that point into a list of `target_size`.
  std::vector<std::size_t> read_indices(const std::string& name, std::size_t size, std::size_t target_size) const {
    std::vector<std::size_t> indices;
    for (const double value : read(name, size)) {
      if (value >= static_cast<double>(target_size) || value != std::floor(value)) {
        refuse(name, fmt::format("entry {} is {}, not a whole number below {}", indices.size(), value, target_size));
      }
      indices.push_back(static_cast<std::size_t>(value));
    }
    return indices;
  }

 private:
  const H5::H5File& file_;
  std::string file_name_;
  std::string group_;
};

void read_lines(const Lists& lists, std::span<const Level> levels, std::span<const std::size_t> charges,
                std::span<Ion> ions) {
  const std::vector<double> rates = lists.read("line_A");
  const auto lower = lists.read_indices("line_l", rates.size(), levels.size());
  const auto upper = lists.read_indices("line_u", rates.size(), levels.size());
  for (std::size_t i = 0; i < rates.size(); ++i) {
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

void read_element(const Lists& lists, Element& element) {
  const std::vector<double> limits = lists.read("ion_chi");
  const std::vector<double> energies = lists.read("level_E");
  if (std::ranges::any_of(energies, [](double energy) { return energy > placeholder_energy; })) {
    lists.refuse("level_E", "an entry lies far above any ion's limit; the unit must be eV");
  }
  const std::vector<double> weights = lists.read("level_g", energies.size());
  const auto charges = lists.read_indices("level_i", energies.size(), limits.size());
  std::vector<Ion>& ions = element.ions;
  ions.resize(limits.size());
  std::vector<Level> levels;
  for (std::size_t i = 0; i < energies.size(); ++i) {
    levels.push_back({energies[i] * wavenumber_per_electron_volt, weights[i]});
    ions[charges[i]].levels.push_back(levels.back());
  }
  read_lines(lists, levels, charges, ions);

  const auto placeholder = std::ranges::find_if(limits, [](double limit) { return limit >= placeholder_energy; });
  ions.resize(std::min<std::size_t>(placeholder - limits.begin(), element.atomic_number));
  for (int charge = 0; charge < std::ssize(ions); ++charge) {
    const std::string name = ion_name(element.atomic_number, charge);
    ions[charge].ionisation_energy = limits[charge] * wavenumber_per_electron_volt;
    if (limits[charge] == 0) {
      lists.refuse("ion_chi", name + " has no ionisation energy");
    }
    if (std::ranges::none_of(ions[charge].levels,
                             [](const Level& level) { return level.energy < 1 && level.weight > 0; })) {
      lists.refuse("level_E", name + " has no ground level");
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
    for (Element& element : elements) {
      if (const std::string group = std::to_string(element.atomic_number); hdf5.nameExists(group)) {
        read_element(Lists(hdf5, file.string(), group), element);
      }
    }
  } catch (const H5::Exception&) {
    throw InputError({file.string()}, "the HDF5 file is truncated or damaged");
  }
}

}  // namespace affray::lte

#include "lte_opacity.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <stdexcept>

#include "affray/log.hpp"
#include "data/builtin.hpp"
#include "data/readers.hpp"
#include "emitters.hpp"

namespace affray::lte {
namespace {

/// The result holds the mean charge of elements with this share of the mass, but of no more than so many.
constexpr double least_reported_share = 0.005;
constexpr std::size_t most_reported = 10;

}  // namespace

std::vector<Parameter> LteOpacity::parameters() {
  return {
      Parameter::path("atomic_data",
                      "Kurucz's gfall, SuperNu's folder or Sedona's HDF5 file; without it, a short built-in table")
          .optional(),
      Parameter::flag("builtin_forest",
                      "without atomic_data, blanket the iron group with a statistical forest of lines")
          .defaults_to("true"),
      Parameter::number("epsilon", Dimension::none, "the share of line extinction that is absorbed; the rest scatters")
          .at_least(0)
          .at_most(1)
          .defaults_to("1"),
      Parameter::flag("continuum_absorption", "bound-free, free-free and H-; electron scattering always counts")
          .defaults_to("true"),
      Parameter::text("include", "only these elements or ions have lines, such as [Si II, Ca]").list().optional(),
      Parameter::text("exclude", "these elements or ions have no lines").list().optional(),
      Parameter::number("resolution", Dimension::velocity, "the widest wavelength bin that lines are summed in")
          .at_least(1 * cgs::kilometre)
          .at_most(10000 * cgs::kilometre)
          .defaults_to("300 km/s"),
  };
}

LteOpacity::LteOpacity(const Settings& settings) : settings_(settings), selection_(settings) {}

void LteOpacity::attach(const ModelInfo& model) {
  if (!model.has_density || model.species.empty()) {
    throw InputError(settings_.place(), fmt::format("opacity_lte needs the {} of the gas, and this model has none; "
                                                    "choose another model, or opacity_grey",
                                                    model.has_density ? "composition" : "density"));
  }
  std::optional<std::filesystem::path> path;
  if (settings_.has("atomic_data")) {
    path = settings_.path("atomic_data");
  }
  const std::string source = path ? path->string() : "the built-in atomic table";
  extinction_.reset();
  plasma_.reset();
  mixture_ = std::make_unique<Mixture>(model.species);
  std::vector<Element> elements = load_elements(path, mixture_->atomic_numbers());
  log_info(fmt::format("opacity_lte: {} lines from {}", count_lines(elements), source));
  if (!path && settings_.flag("builtin_forest")) {
    std::ranges::for_each(elements, add_builtin_forest);
    log_info(
        "that table leaves out all but the classic lines; a featureless forest stands in for the iron group's "
        "line blanketing. Set atomic_data for a full list");
  } else if (!path) {
    log_info(
        "that table leaves out iron-group line blanketing: over a photosphere the ultraviolet and blue are too "
        "bright, and without one the gaps between lines are too faint. Set atomic_data for a full list");
  }
  coverage_ = std::make_unique<Coverage>(elements, source, settings_.place("atomic_data"));
  selection_.apply(elements);
  atoms_ = std::make_unique<Atoms>(elements, settings_.flag("continuum_absorption"));
}

double LteOpacity::grey_estimate(double /*radius*/, double density) const {
  constexpr double typical_mass_opacity = 0.1;
  return typical_mass_opacity * density;
}

double LteOpacity::resolution() const { return settings_.number("resolution") / cgs::speed_of_light; }

double LteOpacity::memory_needed(std::size_t nodes) const {
  constexpr double tables = 8e6;
  const std::size_t elements = mixture_->atomic_numbers().size();
  return tables + atoms_->bytes() +
         static_cast<double>(nodes) * Plasma::bytes_per_node(elements, std::min(elements, most_reported));
}

void LteOpacity::review_composition(const Gas& gas) {
  const std::vector<double> shares = mixture_->mass_shares(gas);
  coverage_->check(shares);
  abundant_elements_.clear();
  for (std::size_t element = 0; element < shares.size(); ++element) {
    if (shares[element] >= least_reported_share) {
      abundant_elements_.push_back(element);
    }
  }
  std::ranges::stable_sort(abundant_elements_, std::greater(), [&](std::size_t element) { return shares[element]; });
  abundant_elements_.resize(std::min(abundant_elements_.size(), most_reported));
}

void LteOpacity::prepare(const Gas& gas) {
  if (!plasma_) {
    review_composition(gas);
  }
  extinction_.reset();
  plasma_.reset();
  atoms_->cover(gas.temperature);
  plasma_ = std::make_unique<Plasma>(gas, *mixture_, *atoms_, abundant_elements_);
  const double epsilon = settings_.number("epsilon");
  extinction_ = std::make_unique<Extinction>(*atoms_, *plasma_, Extinction::Content{epsilon, 1 - epsilon});
}

void LteOpacity::tabulate(const WavelengthBins& bins) { extinction_->tabulate(bins); }

void LteOpacity::add(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const {
  if (!extinction_ || bins != extinction_->bins()) {
    throw std::logic_error("opacity_lte was asked for bins that it has not tabulated");
  }
  extinction_->add(nodes, out);
}

void LteOpacity::add_electron_scattering(const Gas& /*gas*/, NodeRange nodes, const WavelengthBins& bins,
                                         std::span<float> out) const {
  for (std::size_t i = 0; i < nodes.count; ++i) {
    const float thomson = plasma_->nodes()[nodes.first + i].thomson;
    for (float& value : out.subspan(i * bins.count, bins.count)) {
      value += thomson;
    }
  }
}

void LteOpacity::add_continuum(const Gas& /*gas*/, double wavelength, std::span<float> extinction) {
  Extinction continuum(*atoms_, *plasma_, {});
  continuum.tabulate({std::log(wavelength), Opacity::resolution(), 1});
  continuum.add({0, extinction.size()}, {extinction, extinction});
}

std::vector<NodeField> LteOpacity::describe(const Gas& /*gas*/) const {
  std::vector<NodeField> fields{{"electron_density", "1/cm3", plasma_->electron_density()}};
  for (std::size_t i = 0; i < abundant_elements_.size(); ++i) {
    const std::vector<float>& charges = plasma_->mean_charges()[i];
    fields.push_back({"mean_charge_" + element_name(mixture_->atomic_numbers()[abundant_elements_[i]]), "1",
                      std::vector<double>(charges.begin(), charges.end())});
  }
  return fields;
}

std::vector<std::unique_ptr<Emitter>> LteOpacity::emitters(Breakdown breakdown) const {
  return make_emitters(*atoms_, *plasma_, mixture_->atomic_numbers(), settings_.number("epsilon"), breakdown);
}

}  // namespace affray::lte

#include "edit/edited_model.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "affray/log.hpp"
#include "affray/warning.hpp"
#include "edit/abundance_change.hpp"
#include "grid/species_masses.hpp"

namespace affray {
namespace {

/// Stretches the whole model, and multiplies its mass.
class ScaledModel final : public Model {
 public:
  ScaledModel(std::unique_ptr<Model> model, double stretch, double mass_factor)
      : model_(std::move(model)),
        info_(model_->info()),
        stretch_(stretch),
        density_factor_(mass_factor / (stretch * stretch * stretch)) {
    for (double* radius : {&info_.core_radius, &info_.outer_radius, &info_.gas_radius}) {
      *radius *= stretch;
    }
    for (double& radius : info_.radial_edges) {
      radius *= stretch;
    }
    for (std::optional<double>* mass : {&info_.mass, &info_.nickel56_mass, &info_.initial_nickel56_mass}) {
      *mass = *mass ? std::optional(mass_factor * mass->value_or(0)) : std::nullopt;
    }
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    std::vector<Vec3> original(positions.size());
    std::ranges::transform(positions, original.begin(),
                           [this](const Vec3& position) { return 1 / stretch_ * position; });
    model_->sample(original, out);
    for (double& density : out.density) {
      density *= density_factor_;
    }
  }

 private:
  std::unique_ptr<Model> model_;
  ModelInfo info_;
  double stretch_;
  double density_factor_;
};

double mass_of(const SpeciesMasses& masses, const std::vector<Species>& species, const Species& wanted) {
  const std::size_t column = std::ranges::find(species, wanted) - species.begin();
  return column < masses.each.size() ? masses.each[column] : 0;
}

/// The largest changes first; empty if there is none.
std::string describe_changes(const SpeciesMasses& before, const SpeciesMasses& after,
                             const std::vector<Species>& species) {
  constexpr std::size_t most_listed = 10;
  const auto change = [&](const Species& one) {
    return std::abs(mass_of(after, species, one) - mass_of(before, species, one));
  };
  std::vector<Species> changed = species;
  std::erase_if(changed, [&](const Species& one) { return change(one) <= 1e-5 * mass_of(before, species, one); });
  std::ranges::stable_sort(changed, std::greater{}, change);
  std::string text;
  for (const Species& one : std::span(changed).first(std::min(changed.size(), most_listed))) {
    text +=
        fmt::format("{}{} {:.4g} to {:.4g}", text.empty() ? "" : ", ", species_name(one),
                    mass_of(before, species, one) / cgs::solar_mass, mass_of(after, species, one) / cgs::solar_mass);
  }
  return changed.size() > most_listed ? fmt::format("{}, and {} more", text, changed.size() - most_listed) : text;
}

/// Changes the density or the composition between two radii.
class ZoneEditedModel final : public Model {
 public:
  ZoneEditedModel(std::unique_ptr<Model> model, const Edit& edit)
      : model_(std::move(model)), info_(model_->info()), edit_(edit), given_species_(info_.species.size()) {
    choose_zone();
    if (!edit.named.empty()) {
      info_.species = abundances_.emplace(edit, info_).species();
    }
    const SpeciesMasses before = masses_between(*model_, inner_, outer_);
    if (!(before.total > 0)) {
      throw InputError(edit.place,
                       fmt::format("the range is empty: no gas lies {}, and the model spans {:.6g} to {:.6g} km/s",
                                   describe_zone(), in_kms(info_.core_radius), in_kms(info_.gas_radius)));
    }
    for (const double mass : before.each) {
      mean_fractions_.push_back(mass / before.total);
    }
    if (edit.action == Edit::Action::mix) {
      log_info(fmt::format("{}: {:.4g}% of the {:.4g} Msun {} is mixed; each species keeps its mass", edit.place.key,
                           100 * edit.value, before.total / cgs::solar_mass, describe_zone()));
      return;
    }
    // This also meets the places where the edit cannot be made, before a run has spent any time.
    const SpeciesMasses after = masses_between(*this, inner_, outer_);
    report(before, after);
    update_totals(before, after);
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    sample_unedited(positions, out);
    const std::size_t species = info_.species.size();
    std::vector<double> scratch;
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const double radius = norm(positions[i]);
      if (radius < inner_ || radius >= outer_ || out.density[i] == 0) {
        continue;
      }
      const std::span<float> fractions = out.mass_fraction.subspan(i * species, species);
      if (abundances_) {
        abundances_->apply(fractions, radius / info_.time, scratch);
      } else if (edit_.action == Edit::Action::mix) {
        for (std::size_t s = 0; s < species; ++s) {
          fractions[s] = static_cast<float>((1 - edit_.value) * fractions[s] + edit_.value * mean_fractions_[s]);
        }
      } else {
        out.density[i] *= edit_.value;
      }
    }
  }

 private:
  double in_kms(double radius) const { return radius / info_.time / cgs::kilometre; }

  void choose_zone() {
    inner_ = edit_.v_min ? *edit_.v_min * info_.time : inner_;
    outer_ = edit_.v_max ? *edit_.v_max * info_.time : outer_;
    std::vector<double>& edges = info_.radial_edges;
    for (const double radius : {inner_, outer_}) {
      const auto is_same = [radius](double edge) { return std::abs(edge - radius) <= 1e-13 * radius; };
      if (radius > info_.core_radius && radius < info_.gas_radius && std::ranges::none_of(edges, is_same)) {
        edges.insert(std::ranges::upper_bound(edges, radius), radius);
      }
    }
  }

  std::string describe_zone() const {
    if (edit_.v_min && edit_.v_max) {
      return fmt::format("between {:.6g} and {:.6g} km/s", in_kms(inner_), in_kms(outer_));
    }
    if (edit_.v_min) {
      return fmt::format("above {:.6g} km/s", in_kms(inner_));
    }
    return edit_.v_max ? fmt::format("below {:.6g} km/s", in_kms(outer_)) : "in the whole model";
  }

  /// With zeros for the species that the edit brings in.
  void sample_unedited(std::span<const Vec3> positions, const GasSamples& out) const {
    const std::size_t species = info_.species.size();
    if (species == given_species_) {
      model_->sample(positions, out);
      return;
    }
    std::vector<float> given(positions.size() * given_species_);
    model_->sample(positions, {out.density, out.temperature, given});
    for (std::size_t i = 0; i < positions.size(); ++i) {
      std::copy_n(given.begin() + i * given_species_, given_species_, out.mass_fraction.begin() + i * species);
    }
  }

  void report(const SpeciesMasses& before, const SpeciesMasses& after) const {
    if (!abundances_) {
      log_info(fmt::format("{}: the mass {} goes from {:.5g} to {:.5g} Msun", edit_.place.key, describe_zone(),
                           before.total / cgs::solar_mass, after.total / cgs::solar_mass));
      return;
    }
    const std::string changes = describe_changes(before, after, info_.species);
    const auto is_factor = [](const NamedSpecies& name) { return name.value != 1; };
    if (changes.empty() && edit_.action == Edit::Action::scale && std::ranges::any_of(edit_.named, is_factor)) {
      log_warning(Doubt::job, fmt::format("{}: this changes next to nothing {}; an element such as Fe or Ni leaves out "
                                          "Ni56 and all that it decays to",
                                          edit_.place.key, describe_zone()));
      return;
    }
    log_info(fmt::format("{}: of the {:.4g} Msun {}: {}", edit_.place.key, before.total / cgs::solar_mass,
                         describe_zone(), changes.empty() ? "nothing changes" : changes));
  }

  /// The model's own totals are more exact than an integral may be, so they change in proportion.
  void update_totals(SpeciesMasses before, SpeciesMasses after) {
    SpeciesMasses outside = masses_between(*model_, 0, inner_);
    outside += masses_between(*model_, outer_, info_.gas_radius);
    before += outside;
    after += outside;
    if (info_.mass && !abundances_) {
      *info_.mass *= after.total / before.total;
    }
    const double old_nickel = mass_of(before, info_.species, nickel56_chain.parent);
    const double new_nickel = mass_of(after, info_.species, nickel56_chain.parent);
    if (old_nickel > 0) {
      for (std::optional<double>* mass : {&info_.nickel56_mass, &info_.initial_nickel56_mass}) {
        *mass = *mass ? std::optional(new_nickel / old_nickel * mass->value_or(0)) : std::nullopt;
      }
    } else if (new_nickel > 0) {
      info_.nickel56_mass = new_nickel;
      info_.initial_nickel56_mass =
          new_nickel / nickel56_chain.after(std::isfinite(info_.time) ? info_.time : 0).parent_left;
    }
  }

  std::unique_ptr<Model> model_;
  ModelInfo info_;
  Edit edit_;
  std::size_t given_species_;
  double inner_ = 0;
  double outer_ = std::numeric_limits<double>::infinity();
  std::optional<AbundanceChange> abundances_;
  /// Of the zone before the edit, by mass.
  std::vector<double> mean_fractions_;
};

void require_editable(const ModelInfo& model, const Edit& edit) {
  const bool stretches = edit.action == Edit::Action::scale_velocity;
  if (!std::isfinite(model.time) && (stretches || edit.v_min || edit.v_max)) {
    throw InputError(edit.place, "the model is static, so an edit can neither scale its velocities nor choose by them");
  }
  if (!stretches && !model.has_density) {
    throw InputError(edit.place, "the model is only a shape, with no gas to edit; give it a mass or a density");
  }
  if (edit.action == Edit::Action::mix && model.species.empty()) {
    throw InputError(edit.place, "the model has no composition to mix");
  }
}

std::unique_ptr<Model> apply_edit(std::unique_ptr<Model> model, const Edit& edit) {
  const ModelInfo& info = model->info();
  require_editable(info, edit);
  if (edit.action == Edit::Action::scale_velocity) {
    const double fastest = info.gas_radius / info.time;
    if (edit.value * fastest >= cgs::speed_of_light) {
      throw InputError(edit.place, fmt::format("the outermost gas would move at {:.4g} c",
                                               edit.value * fastest / cgs::speed_of_light));
    }
    const double core = info.core_radius / info.time / cgs::kilometre;
    log_info(fmt::format("{}: the outermost gas goes from {:.6g} to {:.6g} km/s{}; the mass stays", edit.place.key,
                         fastest / cgs::kilometre, edit.value * fastest / cgs::kilometre,
                         core > 0 ? fmt::format(", and the core from {:.6g} to {:.6g}", core, edit.value * core) : ""));
    return std::make_unique<ScaledModel>(std::move(model), edit.value, 1);
  }
  if (edit.action == Edit::Action::scale_mass) {
    const double mass = info.mass.value_or(0) / cgs::solar_mass;
    log_info(fmt::format(
        "{}: every density is multiplied by {:.6g}{}", edit.place.key, edit.value,
        mass > 0 ? fmt::format(", so the mass goes from {:.5g} to {:.5g} Msun", mass, edit.value * mass) : ""));
    return std::make_unique<ScaledModel>(std::move(model), 1, edit.value);
  }
  return std::make_unique<ZoneEditedModel>(std::move(model), edit);
}

}  // namespace

std::unique_ptr<Model> apply_edits(std::unique_ptr<Model> model, const std::vector<Edit>& edits) {
  for (const Edit& edit : edits) {
    model = apply_edit(std::move(model), edit);
  }
  return model;
}

}  // namespace affray

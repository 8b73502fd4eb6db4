// Ejecta from a file: read, cut in velocity, and brought to the epoch of the run.
#include <fmt/core.h>

#include <algorithm>

#include "affray/decay.hpp"
#include "affray/log.hpp"
#include "affray/model.hpp"
#include "affray/plugin.hpp"
#include "evolution.hpp"
#include "formats/formats.hpp"
#include "homology.hpp"

namespace affray::model_file {
namespace {

constexpr double latest_time = 10000 * cgs::day;

/// A large file takes long to read, so this is checked first.
const Settings& with_ordered_cuts(const Settings& settings) {
  if (settings.has("v_inner") && settings.has("v_outer") && !settings.is("v_inner", "model") &&
      settings.number("v_inner") >= settings.number("v_outer")) {
    throw InputError(settings.place("v_inner"), fmt::format("must be below the outer edge, {:.6g} km/s",
                                                            settings.number("v_outer") / cgs::kilometre));
  }
  return settings;
}

bool has_relative_fractions(const CellModel& model) {
  return std::ranges::any_of(model.composition, [](const SpeciesColumn& column) {
    return !as_mass_fraction(std::ranges::max(column.fraction));
  });
}

class FileModel : public Model {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::path("path", "the model file; it may be compressed with xz, gzip or zstd"),
        Parameter::number("epoch", Dimension::time, "time since the explosion; if absent, the file's own")
            .at_least(1)
            .at_most(latest_time)
            .optional(),
        Parameter::word("format", format_names(), "if absent, it is recognised by content").optional(),
        Parameter::path("abundances", "the second file of an ARTIS or TARDIS ascii model; if absent, the one beside it")
            .optional(),
        Parameter::number("v_inner", Dimension::velocity,
                          "an opaque core replaces all that is slower; 'model' for "
                          "the file's inner edge")
            .above(0)
            .below(cgs::speed_of_light)
            .or_words({"model"})
            .optional(),
        Parameter::number("v_outer", Dimension::velocity, "gas that is faster is left out")
            .above(0)
            .below(cgs::speed_of_light)
            .optional(),
        Parameter::flag("normalise",
                        "rescale each cell's mass fractions to sum to one; if absent, only where the format "
                        "needs it")
            .optional(),
        Parameter::number("composition_time", Dimension::time,
                          "when the file's mass fractions hold; if absent, as its format has it")
            .at_least(0)
            .at_most(latest_time)
            .optional(),
    };
  }

  explicit FileModel(const Settings& settings)
      : file_{settings.path("path").string()}, cells_(read_model(with_ordered_cuts(settings))) {
    choose_speeds(settings);
    const std::vector<double> masses = cell_masses();
    check_sums(masses, settings.has("normalise") ? settings.flag("normalise") : has_relative_fractions(cells_));
    info_.initial_nickel56_mass = nickel_mass(masses);
    evolve(settings);
    info_.nickel56_mass = nickel_mass(masses);
    describe();
  }

  const ModelInfo& info() const override { return info_; }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    const std::size_t species = cells_.composition.size();
    for (std::size_t i = 0; i < positions.size(); ++i) {
      const double radius = norm(positions[i]);
      const auto cell = cells_.mesh.cell_at(1 / info_.time * positions[i]);
      if (!cell || cells_.density[*cell] == 0 || radius < info_.core_radius || radius > info_.gas_radius) {
        continue;
      }
      out.density[i] = cells_.density[*cell];
      out.temperature[i] = info_.has_temperature ? cells_.temperature[*cell] : 0;
      for (std::size_t s = 0; s < species; ++s) {
        out.mass_fraction[i * species + s] = cells_.composition[s].fraction[*cell];
      }
    }
  }

 private:
  void choose_speeds(const Settings& settings) {
    const Mesh& mesh = cells_.mesh;
    fastest_ = mesh.extent();
    for (std::size_t cell = 0; cell < mesh.size(); ++cell) {
      fastest_ = cells_.density[cell] > 0 ? std::max(fastest_, mesh.speed_range(cell)[1]) : fastest_;
    }
    if (settings.has("v_outer")) {
      fastest_ = std::min(fastest_, settings.number("v_outer"));
    }
    const bool cuts_inside = settings.has("v_inner") && !settings.is("v_inner", "model");
    check_homology(cells_, cuts_inside ? settings.number("v_inner") : 0, fastest_, file_);
    if (!(fastest_ < cgs::speed_of_light)) {
      throw InputError(file_, fmt::format("the model reaches {:.4g} c; check its units, or cut it with v_outer",
                                          fastest_ / cgs::speed_of_light));
    }
    const double hollow = mesh.shape == Mesh::Shape::spherical ? mesh.edges[0].front() : 0;
    if (settings.has("v_inner")) {
      slowest_ = settings.is("v_inner", "model") ? hollow : settings.number("v_inner");
      if (slowest_ == 0) {
        throw InputError(settings.place("v_inner"), "the model has no inner edge; give a velocity");
      }
      if (slowest_ >= fastest_) {
        throw InputError(settings.place("v_inner"),
                         fmt::format("must be below the outer edge, {:.6g} km/s", fastest_ / cgs::kilometre));
      }
    }
    if (hollow - slowest_ > 0.05 * fastest_) {
      warn(file_, fmt::format("the model is empty below {:.6g} km/s; for a photosphere there, set 'v_inner: model' and "
                              "an inner_boundary",
                              hollow / cgs::kilometre));
    }
  }

  /// What the cuts leave of each cell. Also sets the total.
  std::vector<double> cell_masses() {
    std::vector<double> masses(cells_.density.size());
    double uncut = 0;
    double total = 0;
    for (std::size_t cell = 0; cell < masses.size(); ++cell) {
      if (cells_.density[cell] > 0) {
        const double whole = cells_.density[cell] * cells_.mesh.volume(cell) * std::pow(cells_.time, 3);
        masses[cell] = whole * cells_.mesh.share_between(cell, slowest_, fastest_);
        uncut += whole;
        total += masses[cell];
      }
    }
    if (!std::isnormal(total)) {
      throw InputError(file_, total != 0
                                  ? "the mass is out of range; check the units"
                                  : (uncut > 0 ? "no gas lies between v_inner and v_outer" : "the model holds no gas"));
    }
    if (total < uncut) {
      log_info(fmt::format("v_inner and v_outer keep {:.4g} of the model's {:.4g} Msun", total / cgs::solar_mass,
                           uncut / cgs::solar_mass));
    }
    if (uncut > 1e3 * cgs::solar_mass || uncut < 1e-6 * cgs::solar_mass || cells_.time > latest_time / 10) {
      warn(file_, fmt::format("{:.4g} Msun at {:.4g} d is implausible; check the units of time and density",
                              uncut / cgs::solar_mass, cells_.time / cgs::day));
    }
    info_.mass = total;
    return masses;
  }

  void check_sums(const std::vector<double>& masses, bool normalise) {
    double least = 1;
    double greatest = 1;
    double mean = 0;
    for (std::size_t cell = 0; cell < masses.size() && !cells_.composition.empty(); ++cell) {
      if (masses[cell] == 0) {
        continue;
      }
      double sum = 0;
      for (const SpeciesColumn& column : cells_.composition) {
        sum += column.fraction[cell];
      }
      for (SpeciesColumn& column : cells_.composition) {
        column.fraction[cell] /= normalise && sum > 0 ? sum : 1;
      }
      least = std::min(least, sum);
      greatest = std::max(greatest, sum);
      mean += sum * masses[cell] / *info_.mass;
    }
    if (least < 0.998 || greatest > 1.002) {
      warn(file_,
           fmt::format("a cell's mass fractions sum to {:.4g} ({:.4g} on average, by mass); {}",
                       1 - least > greatest - 1 ? least : greatest, mean,
                       normalise ? "they are rescaled" : "they are used as given, unless you set 'normalise: true'"));
    }
  }

  double nickel_mass(const std::vector<double>& masses) {
    const std::vector<float>* fraction = cells_.fraction_of(nickel56_chain.parent);
    double mass = 0;
    for (std::size_t cell = 0; fraction != nullptr && cell < masses.size(); ++cell) {
      mass += masses[cell] * (*fraction)[cell];
    }
    return mass;
  }

  void evolve(const Settings& settings) {
    const double epoch = settings.has("epoch") ? settings.number("epoch") : cells_.time;
    double elapsed = epoch - cells_.composition_time.value_or(cells_.time);
    if (!settings.has("epoch") && !cells_.states_time) {
      warn(file_, fmt::format(
                      "the file states no time and no epoch is set; {:g} d is used, which is harmless in a light curve",
                      epoch / cgs::day));
    }
    if (!settings.has("epoch") && elapsed < 0) {
      warn(file_, fmt::format("no epoch is set, and the composition is {:.4g} d later than the density; both are used "
                              "as they stand",
                              -elapsed / cgs::day));
      elapsed = 0;
    }
    // An epoch that repeats the file's time with fewer digits is no step back.
    decay(cells_, elapsed < 0 && elapsed > -1e-5 * epoch ? 0 : elapsed, settings.place("epoch"));
    expand_to(cells_, epoch);
  }

  void describe() {
    const Mesh& mesh = cells_.mesh;
    info_.time = cells_.time;
    info_.cells_per_side = mesh.cube_side();
    info_.core_radius = slowest_ * info_.time;
    info_.gas_radius = fastest_ * info_.time;
    info_.outer_radius = (info_.cells_per_side > 0 ? mesh.extent() : std::min(mesh.extent(), fastest_)) * info_.time;
    info_.spherical = mesh.is_shells();
    for (const double edge : mesh.edges[0]) {
      if (mesh.shape == Mesh::Shape::spherical && edge >= slowest_ && edge <= fastest_) {
        info_.radial_edges.push_back(edge * info_.time);
      }
    }
    info_.has_temperature = std::ranges::any_of(cells_.temperature, [](double value) { return value > 0; });
    for (const SpeciesColumn& column : cells_.composition) {
      info_.species.push_back(column.species);
    }
    info_.format = cells_.format;
    info_.stored_cells = mesh.size();
  }

  Place file_;
  CellModel cells_;
  double slowest_ = 0;
  double fastest_ = 0;
  ModelInfo info_;
};

}  // namespace
}  // namespace affray::model_file

AFFRAY_PLUGIN(affray::model_file::FileModel, "model_file",
              "Ejecta from a native, ARTIS, TARDIS, Sedona, SuperNu or StaNdaRT file, or a table")

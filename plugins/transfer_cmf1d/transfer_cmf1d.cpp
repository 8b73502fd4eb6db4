// Spherical transfer in the comoving frame, along curved characteristics. docs/solver-1d.md gives the method.
#include <fmt/core.h>

#include "affray/log.hpp"
#include "affray/plugin.hpp"
#include "affray/polarisation.hpp"
#include "asymmetry.hpp"
#include "cost.hpp"
#include "evolution/spherical_evolution.hpp"
#include "radial_grid.hpp"
#include "solve.hpp"

namespace affray::cmf1d {
namespace {

/// No sphere holds the gas of a cube that cuts through the ejecta. A cube that leaves out under a millionth of the
/// depth, as one may by default, has cut nothing that matters.
void warn_of_cut(const ModelInfo& model, const DepthScale& depth, const Grid& proposed) {
  const double reach = proposed.axes[0].edges.back();
  const auto depth_beyond = [&](double radius) {
    return depth.mean_depth_at(radius) - depth.mean_depth_at(model.gas_radius);
  };
  if (reach < std::min(model.outer_radius, model.gas_radius) * (1 - 1e-6) &&
      depth_beyond(reach) >= 1e-6 * depth_beyond(model.core_radius)) {
    log_warning(
        fmt::format("the geometry ends at {:.3g} of the model's radius, but transfer_cmf1d does not use geometry.v_max "
                    "and solves the whole model; model_file's v_outer cuts the gas for every solver",
                    reach / model.outer_radius));
  }
}

/// A sphere has no Q and no U, so the rows I + Q and I + U are those of I.
std::vector<Vec3> for_stokes_rows(std::span<const Vec3> observers) {
  std::vector<Vec3> rows;
  for (std::size_t row = 0; row < stokes_rows; ++row) {
    rows.insert(rows.end(), observers.begin(), observers.end());
  }
  return rows;
}

class SphericalSolver : public TransferSolver,
                        public SphericalEvolution,
                        public PolarisingSolver,
                        public PolarisingEvolution {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::integer("points", "radial points; auto refines the geometry's as far as accuracy needs")
            .at_least(8)
            .at_most(4097)
            .or_words({"auto"})
            .defaults_to("auto"),
        Parameter::integer("directions", "characteristics on which scattering is solved; auto follows the points")
            .at_least(4)
            .at_most(20000)
            .or_words({"auto"})
            .defaults_to("auto"),
        Parameter::number("wavelength_step", Dimension::velocity,
                          "the widest comoving step; the steps across resolved lines scale with it")
            .at_least(cgs::kilometre)
            .at_most(0.1 * cgs::speed_of_light)
            .defaults_to("1200 km/s"),
        Parameter::number("tolerance", Dimension::none, "the estimated relative error at which iterations stop")
            .at_least(1e-12)
            .below(1)
            .defaults_to("1e-4"),
        Parameter::integer("max_iterations", "for each group of lines, and for blueshifted light")
            .at_least(1)
            .at_most(100000)
            .defaults_to("100"),
        Parameter::flag("average", "solve a model that is not spherical by averaging it over directions")
            .defaults_to("false"),
    };
  }

  explicit SphericalSolver(const Settings& settings)
      : SphericalEvolution(count_unless_auto(settings, "points"),
                           settings.number("wavelength_step") / cgs::speed_of_light, settings.place()),
        points_(count_unless_auto(settings, "points")),
        average_(settings.flag("average")),
        options_{count_unless_auto(settings, "directions"),
                 settings.number("wavelength_step") / cgs::speed_of_light,
                 {settings.number("tolerance"), static_cast<std::size_t>(settings.integer("max_iterations"))},
                 settings.place()} {}

  Grid choose_grid(const Model& model, const DepthScale& depth, Grid proposed) const override {
    constexpr double largest_asymmetry = 0.01;
    if (const double share = asymmetry(model); share > largest_asymmetry) {
      const std::string finding =
          fmt::format("the model is not spherical (it departs from its mean by {:.0f}%)", 100 * share);
      if (!average_) {
        throw InputError(options_.place, finding + "; use transfer_affine3d, or set average: true");
      }
      log_info(finding + "; solving its average over directions");
    }
    warn_of_cut(model.info(), depth, proposed);
    return radial_grid(model.info(), depth, proposed, points_);
  }

  Cost estimate(Medium& medium, const Request& request) const override {
    return estimate_cost(Plan(medium, request, options_), medium, request);
  }

  Solution solve(Medium& medium, const Request& request) override { return solve_spherical(medium, request, options_); }

  Cost estimate_polarised(Medium& medium, const Request& request) const override {
    if (!request.image_bands.empty()) {
      throw InputError(options_.place,
                       "a sphere's image is polarised, which transfer_cmf1d does not follow; remove 'images' or "
                       "'polarisation', or use transfer_affine3d");
    }
    return estimate(medium, request);
  }

  Solution solve_polarised(Medium& medium, const Request& request) override {
    Request rows = request;
    rows.observers = for_stokes_rows(request.observers);
    return solve(medium, rows);
  }

  Cost estimate_polarised_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                               std::size_t observers) const override {
    return estimate_step(medium, sizes, diagonals, stokes_rows * observers);
  }

  std::unique_ptr<StoredLight> start_polarised(const Medium& medium, const StepSizes& sizes,
                                               std::span<const Vec3> observers) const override {
    return start(medium, sizes, for_stokes_rows(observers));
  }

 private:
  static std::optional<std::size_t> count_unless_auto(const Settings& settings, const std::string& key) {
    return settings.is(key, "auto") ? std::nullopt : std::optional<std::size_t>(settings.integer(key));
  }

  std::optional<std::size_t> points_;
  bool average_;
  Options options_;
};

}  // namespace
}  // namespace affray::cmf1d

AFFRAY_PLUGIN(affray::cmf1d::SphericalSolver, "transfer_cmf1d", "Spherical transfer in the comoving frame")
AFFRAY_EXTENSIONS(affray::cmf1d::SphericalSolver, affray::EvolvingSolver, affray::PolarisingSolver,
                  affray::PolarisingEvolution)

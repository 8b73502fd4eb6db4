// The affine method of Baron, Hauschildt & Chen (2009): straight observer-frame rays with comoving wavelengths.
#include "affray/plugin.hpp"

#include <cmath>

#include "affray/polarisation.hpp"
#include "common/instruction_limit.hpp"
#include "evolution/diagonals.hpp"
#include "march/march.hpp"
#include "splitting/splitting.hpp"

namespace affray::affine {
namespace {

class Affine3d final : public TransferSolver,
                       public EvolvingSolver,
                       public PolarisingSolver,
                       public PolarisingEvolution {
 public:
  static std::vector<Parameter> parameters() {
    return {
        Parameter::integer("directions",
                           "directions for the mean intensity, an even number; auto: 48, or more around a small core")
            .at_least(6)
            .at_most(8192)
            .or_words({"auto"})
            .defaults_to("auto"),
        Parameter::number("tolerance", Dimension::none,
                          "the estimated relative error at which operator splitting stops")
            .above(0)
            .below(1)
            .defaults_to("1e-3"),
        Parameter::integer("max_iterations", "the most formal solutions that operator splitting may take")
            .at_least(1)
            .defaults_to("100"),
        Parameter::word("method", {"auto", "march", "splitting"},
                        "one pass in wavelength (uniform Cartesian grids, coherent scattering), or operator splitting; "
                        "auto takes the quicker")
            .defaults_to("auto"),
        Parameter::number("wavelength_step", Dimension::velocity, "the widest bin of the solver's own wavelength grid")
            .above(0)
            .at_most(0.1 * cgs::speed_of_light)
            .or_words({"auto"})
            .defaults_to("auto"),
        Parameter::word("wavelength_scheme", {"exact", "upwind"},
                        "follow the Doppler shift exactly, or by the paper's first-order difference")
            .defaults_to("exact"),
        Parameter::word("operator", {"nonlocal", "diagonal", "none"},
                        "the approximate operator: 26 neighbours, the node alone, or plain Lambda iteration")
            .defaults_to("nonlocal"),
        Parameter::word("splitting_solver", {"gauss_seidel", "jacobi"},
                        "how the non-local operator's equations are relaxed")
            .defaults_to("gauss_seidel"),
        Parameter::word("acceleration", {"anderson", "none"}, "Ng's acceleration in Anderson's form, or none")
            .defaults_to("anderson"),
        Parameter::integer("wavelength_clusters",
                           "groups of MPI ranks that form a pipeline over the march's wavelengths")
            .at_least(1)
            .defaults_to("1"),
        Parameter::word("instructions", {"best", "avx2", "scalar"}, "the widest vector instructions to use")
            .defaults_to("best"),
    };
  }

  explicit Affine3d(const Settings& settings) {
    if (!settings.is("directions", "auto")) {
      options_.directions = settings.integer("directions");
      if (options_.directions % 2 != 0) {
        throw InputError(settings.place("directions"), "must be even, since directions come in opposite pairs");
      }
    }
    if (!settings.is("wavelength_step", "auto")) {
      options_.wavelength_step = settings.number("wavelength_step") / cgs::speed_of_light;
    }
    options_.wavelength_clusters = settings.integer("wavelength_clusters");
    options_.tolerance = settings.number("tolerance");
    options_.max_iterations = settings.integer("max_iterations");
    options_.scheme = settings.is("wavelength_scheme", "upwind") ? WavelengthScheme::upwind : WavelengthScheme::exact;
    if (!settings.is("operator", "nonlocal")) {
      options_.lambda_operator = settings.is("operator", "none") ? OperatorKind::none : OperatorKind::diagonal;
    }
    options_.splitting_solver =
        settings.is("splitting_solver", "jacobi") ? SplittingSolver::jacobi : SplittingSolver::gauss_seidel;
    options_.accelerate = settings.is("acceleration", "anderson");
    options_.place = settings.place("method");
    choose_method(settings);
    if (!settings.is("instructions", "best")) {
      // Better targets have lower bits.
      options_.disabled_targets = (settings.is("instructions", "avx2") ? HWY_AVX2 : HWY_EMU128) - 1;
    }
  }

  Cost estimate(Medium& medium, const Request& request) const override {
    const InstructionLimit limit(options_.disabled_targets);
    return marches(medium, request) ? march_cost(medium, request, options_) : splitting_cost(medium, request, options_);
  }

  Solution solve(Medium& medium, const Request& request) override {
    const InstructionLimit limit(options_.disabled_targets);
    return marches(medium, request) ? march(medium, request, options_) : solve_by_splitting(medium, request, options_);
  }

  StepSizes divide(const Medium& medium, double wanted_step) const override {
    if (options_.method == Method::splitting) {
      throw InputError(options_.place, "operator splitting does not step in time; leave its keys at their defaults");
    }
    if (const std::optional<std::string> obstacle = march_obstacle(medium)) {
      throw InputError(options_.place, "a light curve in 3D takes the march, which cannot run here: " + *obstacle);
    }
    return divide_time(medium, wanted_step, options_);
  }

  Cost estimate_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                     std::size_t observers) const override {
    const InstructionLimit limit(options_.disabled_targets);
    return time_step_cost(medium, sizes, diagonals, observers, options_);
  }

  std::unique_ptr<StoredLight> start(const Medium& medium, const StepSizes& sizes,
                                     std::span<const Vec3> observers) const override {
    return std::make_unique<Diagonals>(medium, sizes, observers, options_);
  }

  Cost estimate_polarised(Medium& medium, const Request& request) const override {
    if (options_.method == Method::splitting) {
      throw InputError(options_.place, "operator splitting gives no polarisation; leave its keys at their defaults");
    }
    if (const std::optional<std::string> obstacle = march_obstacle(medium)) {
      throw InputError(options_.place, "polarisation takes the march, which cannot run here: " + *obstacle);
    }
    // The passes that settle the temperatures must be of the same method.
    march_is_quicker_ = true;
    const InstructionLimit limit(options_.disabled_targets);
    return march_cost(medium, request, polarised());
  }

  Solution solve_polarised(Medium& medium, const Request& request) override {
    const InstructionLimit limit(options_.disabled_targets);
    return march(medium, request, polarised());
  }

  Cost estimate_polarised_step(const Medium& medium, const StepSizes& sizes, std::size_t diagonals,
                               std::size_t observers) const override {
    const InstructionLimit limit(options_.disabled_targets);
    return time_step_cost(medium, sizes, diagonals, observers, polarised());
  }

  std::unique_ptr<StoredLight> start_polarised(const Medium& medium, const StepSizes& sizes,
                                               std::span<const Vec3> observers) const override {
    return std::make_unique<Diagonals>(medium, sizes, observers, polarised());
  }

 private:
  Options polarised() const {
    Options options = options_;
    options.light = Light::polarised;
    return options;
  }

  /// A key that only operator splitting heeds asks for it, so that it is never ignored.
  void choose_method(const Settings& settings) {
    options_.method = settings.is("method", "auto") ? Method::automatic : Method::splitting;
    for (const auto& [key, usual] : {std::pair{"wavelength_scheme", "exact"},
                                     {"operator", "nonlocal"},
                                     {"splitting_solver", "gauss_seidel"},
                                     {"acceleration", "anderson"}}) {
      if (!settings.is(key, usual)) {
        if (settings.is("method", "march")) {
          throw InputError(settings.place(key), "applies to operator splitting, and contradicts 'method: march'");
        }
        options_.method = Method::splitting;
      }
    }
    if (settings.is("method", "march")) {
      options_.method = Method::march;
    }
  }

  bool marches(Medium& medium, Request request) const {
    const std::optional<std::string> obstacle = march_obstacle(medium);
    if (options_.method == Method::march && obstacle) {
      throw InputError(options_.place, "the march cannot solve this problem: " + *obstacle + "; use 'auto'");
    }
    if (options_.method != Method::automatic || obstacle) {
      return options_.method == Method::march;
    }
    // The first request decides for the whole run, since an iteration cannot settle between two methods' answers.
    // The choice must not depend on the ranks.
    if (!march_is_quicker_) {
      request.ranks = &Ranks::alone();
      // Operator splitting resolves a two-level line better than the march's layers do.
      march_is_quicker_ = medium.lines().empty() && march_cost(medium, request, options_).core_seconds <
                                                        splitting_cost(medium, request, options_).core_seconds;
    }
    return *march_is_quicker_;
  }

  Options options_;
  mutable std::optional<bool> march_is_quicker_;
};

}  // namespace
}  // namespace affray::affine

AFFRAY_PLUGIN(affray::affine::Affine3d, "transfer_affine3d", "3D transfer along straight rays, exact in v/c")
AFFRAY_EXTENSIONS(affray::affine::Affine3d, affray::EvolvingSolver, affray::PolarisingSolver,
                  affray::PolarisingEvolution)

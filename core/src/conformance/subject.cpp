#include "conformance/subject.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <random>

#include "curve/ageing.hpp"
#include "grid/gas_mapping.hpp"
#include "plugin/checked.hpp"
#include "plugin/value_checks.hpp"
#include "run/synthesis.hpp"
#include "stage/heatings.hpp"

namespace affray {
namespace {

class ModelSubject : public Subject {
 public:
  explicit ModelSubject(const PluginChoice& choice) : model_(create_checked_model(choice)) {
    std::mt19937 random(1);
    const double reach = 1.1 * model_->info().gas_radius;
    std::uniform_real_distribution<double> coordinate(-reach, reach);
    std::ranges::generate(positions_, [&] { return Vec3{coordinate(random), coordinate(random), coordinate(random)}; });
  }

  std::size_t items() const override { return positions_.size(); }

  std::vector<double> answer(NodeRange items) override {
    const std::size_t species = model_->info().species.size();
    std::vector<double> density(items.count);
    std::vector<double> temperature(items.count);
    std::vector<float> fractions(items.count * species);
    model_->sample(std::span(positions_).subspan(items.first, items.count), {density, temperature, fractions});
    std::vector<double> values;
    for (std::size_t i = 0; i < items.count; ++i) {
      values.insert(values.end(), {density[i], temperature[i]});
      values.insert(values.end(), fractions.data() + i * species, fractions.data() + (i + 1) * species);
    }
    return values;
  }

  void check_own_rules() override {
    const ModelInfo& info = model_->info();
    for (std::size_t i = 0; i < items(); ++i) {
      if (norm(positions_[i]) > info.gas_radius && answer({i, 1}).front() > 0) {
        throw std::runtime_error("there is gas beyond ModelInfo::gas_radius");
      }
    }
    if (info.mass) {
      const Axis side = Axis::centred(-info.gas_radius, info.gas_radius, 24);
      const double mass = grid_masses(map_onto_grid(*model_, {Coordinates::cartesian, {side, side, side}})).total;
      require_agreement({*info.mass}, {mass}, 0.01, "ModelInfo::mass and the integral of the density");
    }
  }

 private:
  std::unique_ptr<Model> model_;
  std::vector<Vec3> positions_ = std::vector<Vec3>(20000);
};

class GeometrySubject : public Subject {
 public:
  explicit GeometrySubject(const Manifest& manifest) : synthesis_(manifest) {}

  std::size_t items() const override { return 1; }
  bool is_concurrent() const override { return false; }

  std::vector<double> answer(NodeRange /*items*/) override {
    const Grid grid = synthesis_.proposed_grid();
    std::vector<double> volumes(grid.size());
    for (std::size_t node = 0; node < grid.size(); ++node) {
      volumes[node] = grid.volume(node);
    }
    return volumes;
  }

 private:
  Synthesis synthesis_;
};

/// For the calls that fill a block of nodes and bins.
class BlockSubject : public Subject {
 public:
  explicit BlockSubject(const Manifest& manifest) : synthesis_(manifest) {
    constexpr std::size_t count = 32;
    const double shortest = std::log(manifest.wavelengths.front());
    bins_ = {shortest, std::max((std::log(manifest.wavelengths.back()) - shortest) / count, 1e-6), count};
    synthesis_.medium().tabulate(bins_);
  }

  std::size_t items() const override { return synthesis_.gas().grid.size(); }

 protected:
  Synthesis synthesis_;
  WavelengthBins bins_;
};

class OpacitySubject : public BlockSubject {
 public:
  OpacitySubject(const Manifest& manifest, std::size_t index) : BlockSubject(manifest), index_(index) {}

  std::vector<double> answer(NodeRange nodes) override { return added(nodes, 1); }

  void check_own_rules() override {
    std::vector<double> doubled = added({0, items()}, 1);
    std::ranges::for_each(doubled, [](double& value) { value *= 2; });
    require_agreement(doubled, added({0, items()}, 2), 1e-4,
                      "add() must add to its block, but twice one call and two calls");
  }

 private:
  std::vector<double> added(NodeRange nodes, int times) {
    std::vector<float> absorption(nodes.count * bins_.count);
    std::vector<float> scattering(absorption.size());
    for (int time = 0; time < times; ++time) {
      synthesis_.opacity(index_).add(synthesis_.gas(), nodes, bins_, {absorption, scattering});
    }
    std::vector<double> values;
    for (std::size_t i = 0; i < absorption.size(); ++i) {
      values.insert(values.end(), {absorption[i], scattering[i]});
    }
    return values;
  }

  std::size_t index_;
};

class SourceSubject : public BlockSubject {
 public:
  using BlockSubject::BlockSubject;

  std::vector<double> answer(NodeRange nodes) override {
    std::vector<float> source(nodes.count * bins_.count);
    synthesis_.medium().thermal_source(nodes, bins_, source);
    return {source.begin(), source.end()};
  }
};

class HeatingSubject : public Subject {
 public:
  HeatingSubject(const Manifest& manifest, const PluginChoice& choice)
      : gas_(Synthesis(manifest).gas()), heating_(create_checked_heating(choice)) {
    heating_->attach(gas_.model);
  }

  std::size_t items() const override { return 1; }
  bool is_concurrent() const override { return false; }
  std::vector<double> answer(NodeRange /*items*/) override { return added(gas_, 1); }

  void check_own_rules() override {
    const std::vector<double> first = checked_power(gas_);
    std::vector<double> doubled = first;
    std::ranges::for_each(doubled, [](double& value) { value *= 2; });
    require_agreement(doubled, added(gas_, 2), 1e-4, "add() must add to the power, but twice one call and two calls");
    Gas cold = gas_;
    std::ranges::fill(cold.temperature, 0);
    require_agreement(first, added(cold, 1), 1e-4,
                      "the temperatures are not yet known, but the powers with and without");
    if (std::isfinite(gas_.model.time)) {
      for (const double time : {100 * cgs::day, 300.0, cgs::day}) {
        checked_power(Ageing(gas_).at_proper_time(time));
      }
      require_agreement(first, added(gas_, 1), 1e-4, "the powers before and after calls for other times");
    }
  }

 private:
  std::vector<double> added(const Gas& gas, int times) const {
    std::vector<double> power(gas.grid.size());
    for (int time = 0; time < times; ++time) {
      heating_->add(gas, power);
    }
    return power;
  }

  std::vector<double> checked_power(const Gas& gas) const {
    // Transport on a coarse grid conserves energy only so well.
    constexpr double allowed_excess = 1.05;
    std::vector<double> power = added(gas, 1);
    for (std::size_t node = 0; node < power.size(); ++node) {
      if (power[node] > 0 && gas.volume[node] > 0 && gas.filling[node] == 0) {
        throw std::runtime_error("it heats a cell that holds no gas");
      }
    }
    const double deposited = total_power(gas, power);
    if (const auto released = heating_->released_power(gas); released && deposited > allowed_excess * *released) {
      throw std::runtime_error(fmt::format("it deposits {:.4g} erg/s at {:.4g} d, but released_power() is {:.4g}",
                                           deposited, gas.model.time / cgs::day, *released));
    }
    return power;
  }

  Gas gas_;
  std::unique_ptr<Heating> heating_;
};

class SolverSubject : public Subject {
 public:
  explicit SolverSubject(const Manifest& manifest) : synthesis_(manifest) {}

  std::size_t items() const override { return 1; }
  bool is_concurrent() const override { return false; }
  std::vector<double> answer(NodeRange /*items*/) override { return all_spectra(solve(synthesis_.request())); }

  void check_own_rules() override {
    Request half{.wavelengths = synthesis_.request().wavelengths};
    const auto dropped = std::ssize(half.wavelengths) / 2;
    half.wavelengths.erase(half.wavelengths.begin(), half.wavelengths.begin() + dropped);
    const std::vector<double> whole = solve(synthesis_.request()).mean_luminosity;
    require_agreement({whole.begin() + dropped, whole.end()}, solve(half).mean_luminosity, 0.01,
                      "the spectra over all the wavelengths and over their red half");
  }

 private:
  Solution solve(const Request& request) {
    const std::string& name = synthesis_.manifest().solver.name();
    Solution solution = blaming(name, [&] { return synthesis_.solver().solve(synthesis_.medium(), request); });
    require_valid(solution, request, name);
    return solution;
  }

  Synthesis synthesis_;
};

}  // namespace

std::unique_ptr<Subject> make_subject(const Manifest& manifest, const PluginChoice& choice) {
  const std::string& kind = choice.plugin->kind;
  if (kind == Model::kind) {
    return std::make_unique<ModelSubject>(choice);
  }
  if (kind == Geometry::kind) {
    return std::make_unique<GeometrySubject>(manifest);
  }
  if (kind == Opacity::kind) {
    return std::make_unique<OpacitySubject>(manifest, &choice - manifest.opacities.data());
  }
  if (kind == Heating::kind) {
    return std::make_unique<HeatingSubject>(manifest, choice);
  }
  if (kind == SourceFunction::kind) {
    return std::make_unique<SourceSubject>(manifest);
  }
  return std::make_unique<SolverSubject>(manifest);
}

void require_agreement(const std::vector<double>& first, const std::vector<double>& second, double tolerance,
                       std::string_view circumstance) {
  if (first.size() != second.size()) {
    throw std::runtime_error(fmt::format("{} differ: {} values against {}", circumstance, first.size(), second.size()));
  }
  for (std::size_t i = 0; i < first.size(); ++i) {
    if (!(std::abs(first[i] - second[i]) <= tolerance * std::abs(first[i]) + std::numeric_limits<float>::min())) {
      throw std::runtime_error(fmt::format("{} differ: {:.7g} against {:.7g}", circumstance, first[i], second[i]));
    }
  }
}

std::vector<double> all_spectra(const Solution& solution) {
  std::vector<double> values = solution.mean_luminosity;
  values.insert(values.end(), solution.luminosity.begin(), solution.luminosity.end());
  values.insert(values.end(), solution.mean_intensity.begin(), solution.mean_intensity.end());
  return values;
}

}  // namespace affray

#include "plugin/checked.hpp"

#include <fmt/core.h>

#include "affray/net_absorption.hpp"
#include "affray/polarisation.hpp"
#include "affray/responsive_opacity.hpp"
#include "plugin/value_checks.hpp"

namespace affray {
namespace {

template <class Interface>
class Wrapper : public Interface, public Extensible {
 public:
  explicit Wrapper(const PluginChoice& choice) : plugin_(*choice.plugin), instance_(choice.create<Interface>()) {}

  void collect(ExtensionId id, std::vector<void*>& found) const override {
    if (const AffrayExtension* offered = plugin_.extension(id)) {
      found.push_back(blaming(name(), [&] { return offered->of(instance_.get()); }));
      if (found.back() == nullptr) {
        throw PluginError(name(), fmt::format("returned null as its extension '{}'", id.name));
      }
    }
  }

 protected:
  const std::string& name() const { return plugin_.name; }

  template <class Method, class... Arguments>
  decltype(auto) call(Method method, Arguments&&... arguments) const {
    return blaming(name(), [&]() -> decltype(auto) { return ((*instance_).*method)(arguments...); });
  }

  template <class Value>
  Value physical(Value value, std::string_view what) const {
    require_physical(value, name(), what);
    return value;
  }

  /// The plugin's own, or null.
  template <class Extension>
  Extension* own_extension() const {
    std::vector<void*> found;
    Wrapper::collect(Extension::id, found);
    return found.empty() ? nullptr : static_cast<Extension*>(found.front());
  }

  std::vector<NodeField> checked_description(const Gas& gas) const {
    std::vector<NodeField> fields = call(&Interface::describe, gas);
    require_valid(fields, gas, name());
    return fields;
  }

 private:
  const Plugin& plugin_;
  std::unique_ptr<Interface> instance_;
};

class CheckedModel : public Wrapper<Model> {
 public:
  explicit CheckedModel(const PluginChoice& choice) : Wrapper(choice) { require_valid(call(&Model::info), name()); }

  const ModelInfo& info() const override { return call(&Model::info); }

  void sample(std::span<const Vec3> positions, const GasSamples& out) const override {
    call(&Model::sample, positions, out);
    physical(out.density, "a density");
    physical(out.temperature, "a temperature");
    physical(out.mass_fraction, "a mass fraction");
  }
};

class CheckedGeometry : public Wrapper<Geometry> {
 public:
  using Wrapper::Wrapper;

  Grid lay_out(const ModelInfo& model, const DepthScale& depth) const override {
    Grid grid = call(&Geometry::lay_out, model, depth);
    require_valid(grid, name());
    return grid;
  }
};

class CheckedEmitter : public Emitter {
 public:
  CheckedEmitter(std::string plugin, std::unique_ptr<Emitter> emitter)
      : plugin_(std::move(plugin)), emitter_(std::move(emitter)) {}

  std::string name() const override {
    std::string name = blaming(plugin_, [&] { return emitter_->name(); });
    require_dataset_name(name, plugin_);
    return name;
  }

  void tabulate(const WavelengthBins& bins) override {
    blaming(plugin_, [&] { emitter_->tabulate(bins); });
  }

  void add(NodeRange nodes, std::span<float> absorption) const override {
    blaming(plugin_, [&] { emitter_->add(nodes, absorption); });
    require_physical(absorption, plugin_, "an emitter's absorption");
  }

 private:
  std::string plugin_;
  std::unique_ptr<Emitter> emitter_;
};

void check_temperatures(const Gas& gas, const InnerBoundary& core, const std::string& plugin) {
  require_count(gas.temperature.size(), gas.grid.size(), plugin, "the temperature");
  require_physical(gas.temperature, plugin, "a temperature");
  require_physical(core.temperature, plugin, "the core's temperature");
}

class CheckedResponse final : public ResponsiveOpacity {
 public:
  CheckedResponse(std::string plugin, ResponsiveOpacity& opacity) : plugin_(std::move(plugin)), opacity_(opacity) {}

  void start(const Gas& gas, const InnerBoundary& core) override {
    blaming(plugin_, [&] { opacity_.start(gas, core); });
  }

  void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    blaming(plugin_, [&] { opacity_.emit(gas, nodes, bins, out); });
    require_physical(out.first(nodes.count * bins.count), plugin_, "a source function");
  }

  void absorb(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override {
    blaming(plugin_, [&] { opacity_.absorb(gas, block, net); });
  }

  Revision revise(Gas& gas, InnerBoundary& core, const PassTemperatures& solved) override {
    const Revision revision = blaming(plugin_, [&] { return opacity_.revise(gas, core, solved); });
    check_temperatures(gas, core, plugin_);
    return revision;
  }

  std::size_t expected_passes() const override {
    return blaming(plugin_, [&] { return opacity_.expected_passes(); });
  }

  Cost cost_of_pass() const override {
    return blaming(plugin_, [&] { return opacity_.cost_of_pass(); });
  }

  std::string save() const override {
    return blaming(plugin_, [&] { return opacity_.save(); });
  }

  void restore(const std::string& state) override {
    blaming(plugin_, [&] { opacity_.restore(state); });
  }

 private:
  std::string plugin_;
  ResponsiveOpacity& opacity_;
};

class CheckedOpacity : public Wrapper<Opacity>, public ElectronScattering {
 public:
  explicit CheckedOpacity(const PluginChoice& choice)
      : Wrapper(choice), electrons_(own_extension<ElectronScattering>()) {
    if (auto* responsive = own_extension<ResponsiveOpacity>()) {
      response_ = std::make_unique<CheckedResponse>(name(), *responsive);
    }
  }

  void collect(ExtensionId wanted, std::vector<void*>& found) const override {
    if (response_ && wanted == ResponsiveOpacity::id) {
      found.push_back(static_cast<ResponsiveOpacity*>(response_.get()));
    } else if (electrons_ != nullptr && wanted == ElectronScattering::id) {
      found.push_back(static_cast<ElectronScattering*>(const_cast<CheckedOpacity*>(this)));
    } else {
      Wrapper::collect(wanted, found);
    }
  }

  void attach(const ModelInfo& model) override { call(&Opacity::attach, model); }

  double grey_estimate(double radius, double density) const override {
    return physical(call(&Opacity::grey_estimate, radius, density), "a grey extinction");
  }

  double surface_depth() const override { return physical(call(&Opacity::surface_depth), "the surface depth"); }

  double resolution() const override {
    const double width = call(&Opacity::resolution);
    if (!(width > 0)) {
      throw PluginError(name(), fmt::format("returned {} as its resolution, which must be positive", width));
    }
    return width;
  }

  double memory_needed(std::size_t nodes) const override {
    return physical(call(&Opacity::memory_needed, nodes), "the memory needed");
  }

  void prepare(const Gas& gas) override { call(&Opacity::prepare, gas); }
  void tabulate(const WavelengthBins& bins) override { call(&Opacity::tabulate, bins); }

  // The running sum is checked, which needs no buffer: the first plugin to spoil it is the one named.
  void add(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, const OpacityBlock& out) const override {
    call(&Opacity::add, gas, nodes, bins, out);
    physical(out.absorption.first(nodes.count * bins.count), "an absorption coefficient");
    physical(out.scattering.first(nodes.count * bins.count), "a scattering coefficient");
  }

  void add_electron_scattering(const Gas& gas, NodeRange nodes, const WavelengthBins& bins,
                               std::span<float> out) const override {
    blaming(name(), [&] { electrons_->add_electron_scattering(gas, nodes, bins, out); });
    physical(out, "the scattering by electrons");
  }

  void add_continuum(const Gas& gas, double wavelength, std::span<float> extinction) override {
    call(&Opacity::add_continuum, gas, wavelength, extinction);
    physical(extinction, "a continuum extinction");
  }

  std::vector<RedistributedLine> lines(const Gas& gas, const ContinuumLookup& continuum) const override {
    std::vector<RedistributedLine> found = call(&Opacity::lines, gas, continuum);
    for (const RedistributedLine& line : found) {
      if (!(line.wavelength > 0 && line.width > 0 && std::isfinite(line.wavelength + line.width) && line.epsilon >= 0 &&
            line.epsilon <= 1)) {
        throw PluginError(name(), fmt::format("returned an impossible line: wavelength {} cm, width {}, epsilon {}",
                                              line.wavelength, line.width, line.epsilon));
      }
      require_count(line.extinction.size(), gas.grid.size(), name(), "a line's extinction");
      require_physical(line.extinction, name(), "a line's extinction");
    }
    return found;
  }

  std::vector<NodeField> describe(const Gas& gas) const override { return checked_description(gas); }

  std::vector<std::unique_ptr<Emitter>> emitters(Breakdown breakdown) const override {
    std::vector<std::unique_ptr<Emitter>> found = call(&Opacity::emitters, breakdown);
    for (std::unique_ptr<Emitter>& emitter : found) {
      if (!emitter) {
        throw PluginError(name(), "returned a null emitter");
      }
      emitter = std::make_unique<CheckedEmitter>(name(), std::move(emitter));
    }
    return found;
  }

 private:
  std::unique_ptr<CheckedResponse> response_;
  const ElectronScattering* electrons_;
};

class CheckedHeating : public Wrapper<Heating> {
 public:
  using Wrapper::Wrapper;

  void attach(const ModelInfo& model) override { call(&Heating::attach, model); }

  void add(const Gas& gas, std::span<double> power) const override {
    call(&Heating::add, gas, power);
    physical(power, "a heating");
  }

  std::optional<double> released_power(const Gas& gas) const override {
    const std::optional<double> power = call(&Heating::released_power, gas);
    physical(power.value_or(0), "the released power");
    return power;
  }
};

class CheckedSource : public Wrapper<SourceFunction>, public NetAbsorptionSource {
 public:
  explicit CheckedSource(const PluginChoice& choice)
      : Wrapper(choice), net_source_(own_extension<NetAbsorptionSource>()) {}

  // A solver's threads make this call, so it is wrapped too, or the solver would take the blame.
  void collect(ExtensionId wanted, std::vector<void*>& found) const override {
    if (net_source_ != nullptr && wanted == NetAbsorptionSource::id) {
      found.push_back(static_cast<NetAbsorptionSource*>(const_cast<CheckedSource*>(this)));
    } else {
      Wrapper::collect(wanted, found);
    }
  }

  void absorb_net(const Gas& gas, const RadiationBlock& block, std::span<const float> net) override {
    blaming(name(), [&] { net_source_->absorb_net(gas, block, net); });
  }

  void start(Gas& gas, const DepthScale& depth, InnerBoundary& core) override {
    call(&SourceFunction::start, gas, depth, core);
    check_temperatures(gas, core, name());
  }

  void emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const override {
    call(&SourceFunction::emit, gas, nodes, bins, out);
    physical(out.first(nodes.count * bins.count), "a source function");
  }

  bool needs_radiation() const override { return call(&SourceFunction::needs_radiation); }
  std::size_t expected_passes() const override { return call(&SourceFunction::expected_passes); }
  void absorb(const Gas& gas, const RadiationBlock& block) override { call(&SourceFunction::absorb, gas, block); }

  Revision revise(Gas& gas, InnerBoundary& core, double luminosity) override {
    const Revision revision = call(&SourceFunction::revise, gas, core, luminosity);
    check_temperatures(gas, core, name());
    return revision;
  }

  std::optional<double> heating_power() const override {
    const std::optional<double> power = call(&SourceFunction::heating_power);
    physical(power.value_or(0), "the heating power");
    return power;
  }

  std::vector<NodeField> describe(const Gas& gas) const override { return checked_description(gas); }

  void prepare(const Gas& gas, const ContinuumLookup& continuum) override {
    call(&SourceFunction::prepare, gas, continuum);
  }

  std::optional<std::string> save() const override { return call(&SourceFunction::save); }
  void restore(const std::string& state) override { call(&SourceFunction::restore, state); }

 private:
  NetAbsorptionSource* net_source_;
};

class CheckedSolver : public Wrapper<TransferSolver> {
 public:
  using Wrapper::Wrapper;

  Grid choose_grid(const Model& model, const DepthScale& depth, Grid proposed) const override {
    Grid grid = call(&TransferSolver::choose_grid, model, depth, proposed);
    require_valid(grid, name());
    return grid;
  }

  Cost estimate(Medium& medium, const Request& request) const override {
    const Cost cost = call(&TransferSolver::estimate, medium, request);
    physical(cost.bytes, "the memory needed");
    physical(cost.core_seconds, "the time needed");
    return cost;
  }

  Solution solve(Medium& medium, const Request& request) override {
    Solution solution = call(&TransferSolver::solve, medium, request);
    require_valid(solution, request, name());
    return solution;
  }
};

}  // namespace

std::unique_ptr<Model> create_checked_model(const PluginChoice& choice) {
  return std::make_unique<CheckedModel>(choice);
}

std::unique_ptr<Geometry> create_checked_geometry(const PluginChoice& choice) {
  return std::make_unique<CheckedGeometry>(choice);
}

std::unique_ptr<Heating> create_checked_heating(const PluginChoice& choice) {
  return std::make_unique<CheckedHeating>(choice);
}

std::unique_ptr<TransferSolver> create_checked_solver(const PluginChoice& choice) {
  return std::make_unique<CheckedSolver>(choice);
}

std::unique_ptr<Opacity> create_checked_opacity(const PluginChoice& choice) {
  return std::make_unique<CheckedOpacity>(choice);
}

std::unique_ptr<SourceFunction> create_checked_source(const PluginChoice& choice) {
  return std::make_unique<CheckedSource>(choice);
}

}  // namespace affray

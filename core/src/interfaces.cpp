// The default behaviour of the plugin interfaces. Defining it here also gives each one a single type identity.
#include <stdexcept>

#include "affray/heating.hpp"
#include "affray/solver.hpp"
#include "planck_kernel.hpp"

namespace affray {

Model::~Model() = default;
DepthScale::~DepthScale() = default;
Geometry::~Geometry() = default;
Medium::~Medium() = default;
Emitter::~Emitter() = default;
Extensible::~Extensible() = default;

Heating::~Heating() = default;
void Heating::attach(const ModelInfo& /*model*/) {}
std::optional<double> Heating::released_power(const Gas& /*gas*/) const { return std::nullopt; }

Opacity::~Opacity() = default;
void Opacity::attach(const ModelInfo& /*model*/) {}
double Opacity::grey_estimate(double /*radius*/, double /*density*/) const { return 0; }
double Opacity::surface_depth() const { return 0; }
double Opacity::resolution() const { return 300 * cgs::kilometre / cgs::speed_of_light; }
double Opacity::memory_needed(std::size_t /*nodes*/) const { return 0; }
void Opacity::prepare(const Gas& /*gas*/) {}
void Opacity::tabulate(const WavelengthBins& /*bins*/) {}

void Opacity::add_continuum(const Gas& gas, double wavelength, std::span<float> extinction) {
  const WavelengthBins bin{std::log(wavelength), Opacity::resolution(), 1};
  std::vector<float> scattering(extinction.size());
  tabulate(bin);
  add(gas, {0, extinction.size()}, bin, {extinction, scattering});
  for (std::size_t node = 0; node < extinction.size(); ++node) {
    extinction[node] += scattering[node];
  }
}

std::vector<RedistributedLine> Opacity::lines(const Gas& /*gas*/, const ContinuumLookup& /*continuum*/) const {
  return {};
}
std::vector<NodeField> Opacity::describe(const Gas& /*gas*/) const { return {}; }
std::vector<std::unique_ptr<Emitter>> Opacity::emitters(Breakdown /*breakdown*/) const { return {}; }

SourceFunction::~SourceFunction() = default;

void SourceFunction::emit(const Gas& gas, NodeRange nodes, const WavelengthBins& bins, std::span<float> out) const {
  std::vector<float> photon_temperature(bins.count);
  for (std::size_t bin = 0; bin < bins.count; ++bin) {
    photon_temperature[bin] = static_cast<float>(cgs::second_radiation_constant / bins.centre(bin));
  }
  planck_occupations(std::span(gas.temperature).subspan(nodes.first, nodes.count), photon_temperature, out.data());
}

bool SourceFunction::needs_radiation() const { return false; }
std::size_t SourceFunction::expected_passes() const { return 20; }
void SourceFunction::absorb(const Gas& /*gas*/, const RadiationBlock& /*block*/) {}
Revision SourceFunction::revise(Gas& /*gas*/, InnerBoundary& /*core*/, double /*luminosity*/) { return {}; }
std::optional<double> SourceFunction::heating_power() const { return std::nullopt; }
std::vector<NodeField> SourceFunction::describe(const Gas& /*gas*/) const { return {}; }
std::optional<std::string> SourceFunction::save() const { return std::nullopt; }
void SourceFunction::restore(const std::string& /*state*/) {}

const Ranks& Ranks::alone() {
  static const Ranks alone;
  return alone;
}
Ranks::~Ranks() = default;
std::size_t Ranks::count() const { return 1; }
std::size_t Ranks::index() const { return 0; }
void Ranks::sum(std::span<float> /*values*/) const {}
void Ranks::sum(std::span<double> /*values*/) const {}
void Ranks::broadcast(std::span<float> /*values*/, std::size_t /*from*/) const {}
// NOLINTNEXTLINE(performance-unnecessary-value-param): overrides keep the message
void Ranks::post(std::string /*message*/, std::size_t /*to*/, int /*channel*/) const {
  throw std::logic_error("there is no other rank");
}
std::string Ranks::receive(std::size_t /*from*/, int /*channel*/) const {
  throw std::logic_error("there is no other rank");
}
std::unique_ptr<Ranks> Ranks::split(std::size_t /*group*/) const { return std::make_unique<Ranks>(); }

Checkpoints& Checkpoints::none() {
  static Checkpoints none;
  return none;
}
Checkpoints::~Checkpoints() = default;
bool Checkpoints::due() const { return false; }
// NOLINTNEXTLINE(performance-unnecessary-value-param): overrides keep the pieces
void Checkpoints::save(SavedState /*pieces*/) {}
SavedState Checkpoints::take_saved() { return {}; }

TransferSolver::~TransferSolver() = default;
Grid TransferSolver::choose_grid(const Model& /*model*/, const DepthScale& /*depth*/, Grid proposed) const {
  return proposed;
}

}  // namespace affray

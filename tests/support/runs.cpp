#include <algorithm>

#include "affray/heating.hpp"
#include "run/synthesis.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

void redirect_to_data(YamlNode& node) {
  const std::string prefix = "../data/";
  if (node.text.starts_with(prefix)) {
    node.text = data_path(node.text.substr(prefix.size())).string();
  }
  std::ranges::for_each(node.children, redirect_to_data);
}

Manifest resolve(const std::string& text, const Overrides& overrides) {
  YamlNode root = parse_yaml(text, "test.yaml");
  // The account can cost a pass of its own, so tests that want it say so.
  if (text.find("energy_account") == std::string::npos) {
    apply_override(root, "energy_account=never");
  }
  for (const std::string& assignment : overrides) {
    apply_override(root, assignment);
  }
  redirect_to_data(root);
  return resolve_manifest(std::move(root), reference_path(""));
}

}  // namespace

double Run::luminosity(std::size_t observer, std::size_t wavelength) const {
  return solution.luminosity.at(observer * request.wavelengths.size() + wavelength);
}

double Run::mean_intensity(std::size_t probe, std::size_t wavelength) const {
  return solution.mean_intensity.at(probe * request.wavelengths.size() + wavelength);
}

const std::vector<double>& Run::field(const std::string& name) const {
  const auto found = std::ranges::find(fields, name, &NodeField::name);
  if (found == fields.end()) {
    throw std::out_of_range("the run has no field " + name);
  }
  return found->values;
}

double Run::statistic(const std::string& name) const {
  for (const auto* list : {&solution.statistics, &budget}) {
    if (const auto found = std::ranges::find(*list, name, &Statistic::name); found != list->end()) {
      return found->value;
    }
  }
  throw std::out_of_range("the run has no statistic " + name);
}

Prepared::Prepared(const std::string& manifest, const Overrides& overrides)
    : synthesis_(std::make_unique<Synthesis>(resolve(manifest, overrides))) {}

Prepared::~Prepared() = default;

Medium& Prepared::medium() { return synthesis_->medium(); }
const Gas& Prepared::gas() const { return synthesis_->gas(); }
const Request& Prepared::request() const { return synthesis_->request(); }
Opacity& Prepared::opacity(std::size_t index) { return synthesis_->opacity(index); }
TransferSolver& Prepared::solver() { return synthesis_->solver(); }

Run Prepared::solve(bool with_error) {
  Outcome outcome =
      synthesis_->solve(Checkpoints::none(), with_error ? Synthesis::Error::estimated : Synthesis::Error::skipped);
  outcome.solution.converged = outcome.converged;
  Run run{request(), std::move(outcome.solution), gas(), {}, std::move(outcome.budget)};
  for (const Dataset& dataset : outcome.result.datasets()) {
    const std::string group = "structure/";
    const auto* values = std::get_if<std::vector<double>>(&dataset.values);
    if (values != nullptr && dataset.path.starts_with(group)) {
      run.fields.push_back({dataset.path.substr(group.size()), dataset.unit, *values});
    } else if (values != nullptr && dataset.path == "spectrum/error") {
      std::ranges::transform(*values, std::back_inserter(run.error), [](double each) { return each / cgs::angstrom; });
    }
  }
  return run;
}

Run run_text(const std::string& manifest, const Overrides& overrides) { return Prepared(manifest, overrides).run(); }

Run run_reference(const std::string& name, const Overrides& overrides) {
  return run_text(reference_manifest(name), overrides);
}

std::string reference_manifest(const std::string& name) { return read_file(reference_path(name + ".yaml")); }

template <class Interface>
std::unique_ptr<Interface> create_plugin(const std::string& entry) {
  YamlNode section = parse_yaml(entry, "test.yaml");
  section.label(Interface::kind);
  redirect_to_data(section);
  SectionReader reader(reference_path(""));
  return read_plugin_section(section, Interface::kind, reader).template create<Interface>();
}

template std::unique_ptr<Model> create_plugin(const std::string&);
template std::unique_ptr<Geometry> create_plugin(const std::string&);
template std::unique_ptr<Opacity> create_plugin(const std::string&);
template std::unique_ptr<Heating> create_plugin(const std::string&);
template std::unique_ptr<SourceFunction> create_plugin(const std::string&);
template std::unique_ptr<TransferSolver> create_plugin(const std::string&);

}  // namespace affray::test

#include "emitters.hpp"

#include "extinction.hpp"

namespace affray::lte {
namespace {

class Part final : public Emitter {
 public:
  Part(std::string name, const Atoms& atoms, const Plasma& plasma, Extinction::Content content)
      : name_(std::move(name)), extinction_(atoms, plasma, content) {}

  std::string name() const override { return name_; }
  void tabulate(const WavelengthBins& bins) override { extinction_.tabulate(bins); }
  void add(NodeRange nodes, std::span<float> absorption) const override { extinction_.add(nodes, {absorption, {}}); }

 private:
  std::string name_;
  Extinction extinction_;
};

bool has_lines(const Atoms& atoms, const Plasma& plasma, IonRange ions) {
  for (std::size_t ion = ions.first; ion < ions.end; ++ion) {
    if (plasma.grid_ranges()[ion].size() > 0 && !atoms.absorbers[ion].lines.transitions.empty()) {
      return true;
    }
  }
  return false;
}

}  // namespace

std::vector<std::unique_ptr<Emitter>> make_emitters(const Atoms& atoms, const Plasma& plasma,
                                                    std::span<const int> atomic_numbers, double epsilon,
                                                    Breakdown breakdown) {
  std::vector<std::unique_ptr<Emitter>> emitters;
  const auto add_lines = [&](std::string name, IonRange ions) {
    if (epsilon > 0 && has_lines(atoms, plasma, ions)) {
      emitters.push_back(
          std::make_unique<Part>(std::move(name), atoms, plasma,
                                 Extinction::Content{.lines_absorbed = epsilon, .continuum = false, .ions = ions}));
    }
  };
  for (std::size_t element = 0; element < atomic_numbers.size(); ++element) {
    const std::string symbol = element_name(atomic_numbers[element]);
    const IonRange ions{atoms.ionisation.first_ion[element], atoms.ionisation.first_ion[element + 1]};
    if (breakdown == Breakdown::elements) {
      add_lines(symbol, ions);
      continue;
    }
    for (std::size_t ion = ions.first; ion < ions.end; ++ion) {
      add_lines(symbol + " " + stage_numeral(static_cast<int>(ion - ions.first)), {ion, ion + 1});
    }
  }
  if (atoms.continua) {
    emitters.push_back(std::make_unique<Part>("continuum", atoms, plasma, Extinction::Content{}));
  }
  return emitters;
}

}  // namespace affray::lte

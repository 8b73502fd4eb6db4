#include "stationary/structure_stage.hpp"

#include "stage/datasets.hpp"

namespace affray {

void StructureStage::run(Journal& /*journal*/, Outcome& outcome) {
  const Gas& gas = setup_.gas();
  const auto add_fields = [&](std::vector<NodeField> fields) {
    for (NodeField& field : fields) {
      outcome.result.add("structure/" + field.name, field.unit, std::move(field.values), {gas.grid.size()});
    }
  };
  add_mapped_gas(outcome.result, gas);
  outcome.result.add("structure/temperature", "K", gas.temperature, {gas.grid.size()});
  if (const InnerBoundary& core = setup_.medium().core(); core.type == InnerBoundary::Type::blackbody) {
    add_scalars(outcome.result, "structure/", {{"core_temperature", "K", core.temperature}});
  }
  add_fields(setup_.source().describe(gas));
  for (const Opacity* term : setup_.opacities()) {
    add_fields(term->describe(gas));
  }
}

}  // namespace affray

// The keys of opacity_nlte in a manifest.
#include "nlte_opacity.hpp"

namespace affray::nlte {

std::vector<Parameter> NlteOpacity::parameters() {
  return {
      Parameter::path("atomic_data",
                      "Kurucz's gfall, SuperNu's folder or Sedona's HDF5 file; without it, a short built-in table")
          .optional(),
      Parameter::word("ionisation", {"nebular", "lte"},
                      "from the radiation's temperature and dilution, or Saha's at the gas's temperature")
          .defaults_to("nebular"),
      Parameter::number("ground_recombination", Dimension::none,
                        "in nebular ionisation, the share of recombinations that go straight to the ground state")
          .at_least(0)
          .at_most(1)
          .defaults_to("0.3"),
      Parameter::flag("shielding", "in nebular ionisation, whether opaque continua cancel those recombinations")
          .defaults_to("true"),
      Parameter::flag("photoionisation",
                      "in nebular ionisation, whether hydrogen and helium follow their own rates instead")
          .defaults_to("true"),
      Parameter::path("cmfgen_data",
                      "the folder of CMFGEN's atomic files, for their collision strengths and cross sections")
          .optional(),
      Parameter::flag("collisions", "whether electrons excite and de-excite the levels").defaults_to("true"),
      Parameter::number("group_refinement", Dimension::none, "makes the groups of levels so many times narrower")
          .at_least(0.5)
          .at_most(16)
          .defaults_to("1"),
      Parameter::number("resolution", Dimension::velocity, "the widest wavelength bin that lines are summed in")
          .at_least(1 * cgs::kilometre)
          .at_most(10000 * cgs::kilometre)
          .defaults_to("300 km/s"),
      Parameter::number("tolerance", Dimension::none, "the relative change of the lines' light at which passes stop")
          .at_least(1e-6)
          .below(1)
          .defaults_to("0.003"),
      Parameter::integer("max_iterations", "the most passes").at_least(1).at_most(1000).defaults_to("100"),
  };
}

}  // namespace affray::nlte

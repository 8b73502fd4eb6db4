#include "affray/plugin.hpp"

#include "nlte_opacity.hpp"

AFFRAY_PLUGIN(affray::nlte::NlteOpacity, "opacity_nlte",
              "Lines in statistical equilibrium with the radiation, and electron scattering")
AFFRAY_EXTENSIONS(affray::nlte::NlteOpacity, affray::ResponsiveOpacity, affray::BalancingOpacity, affray::WarmStart,
                  affray::ElectronScattering)

#include "affray/plugin.hpp"

#include "lte_opacity.hpp"

AFFRAY_PLUGIN(affray::lte::LteOpacity, "opacity_lte", "Lines, continua and electron scattering of gas in LTE")
AFFRAY_EXTENSIONS(affray::lte::LteOpacity, affray::AgeingOpacity, affray::ElectronScattering)

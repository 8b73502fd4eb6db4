#pragma once

#include "data/atomic_data.hpp"

// Known faults of the SuperNu edition of Kurucz's data, which lost the shares of isotopes and merged repeated levels.
namespace affray::lte {

/// Gives H I, He II, Li I, N III and Al I their true weights, and Li I 6708 its true strength.
void mend_supernu_ion(int atomic_number, int charge, Ion& ion);

}  // namespace affray::lte

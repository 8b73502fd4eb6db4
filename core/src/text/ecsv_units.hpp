#pragma once

#include "affray/text_input.hpp"

namespace affray::table {

/// If the notes are the YAML header of astropy's ECSV, gives the columns the units that it states.
void adopt_ecsv_units(TableHeader& header);

}  // namespace affray::table

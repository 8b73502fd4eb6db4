#pragma once

#include <string>
#include <vector>

#include "affray/parameters.hpp"
#include "cell_model.hpp"

namespace affray::model_file {

std::vector<std::string> format_names();
/// Reads the file that the settings describe.
CellModel read_model(const Settings& settings);

}  // namespace affray::model_file

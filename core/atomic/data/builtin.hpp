#pragma once

#include <vector>

#include "data/atomic_data.hpp"

namespace affray::lte {

/// An element's first stages with approximate levels and no lines; empty if the table lacks it.
std::vector<Ion> builtin_ions(int atomic_number);
/// Adds the classic supernova lines to an element that has its builtin_ions().
void add_builtin_lines(Element& element);
/// Adds made-up lines that blanket as the real ones do, if the element is of the iron group and has all its stages.
void add_builtin_forest(Element& element);
/// Appends the stages that an element's data lack: built-in ones first, then estimates up to the bare nucleus.
void add_higher_stages(Element& element);

}  // namespace affray::lte

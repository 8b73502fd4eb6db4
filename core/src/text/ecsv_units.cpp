#include "text/ecsv_units.hpp"

#include <yaml-cpp/yaml.h>

#include "text/column_labels.hpp"

namespace affray::table {

void adopt_ecsv_units(TableHeader& header) {
  if (header.notes.empty() || !header.notes.front().text.starts_with("# %ECSV")) {
    return;
  }
  std::string yaml;
  for (const TableHeader::Note& note : header.notes) {
    if (note.text.starts_with("# ") && !note.text.starts_with("# %")) {
      yaml.append(note.text, 2).append("\n");
    }
  }
  try {
    const YAML::Node columns = YAML::Load(yaml)["datatype"];
    for (ColumnLabel& label : header.columns) {
      const YAML::Node unit = columns[label.field]["unit"];
      if (unit && !adopt_unit(label, unit.as<std::string>())) {
        throw InputError(header.place, "the ECSV header and the name of '" + label.name + "' give different units");
      }
    }
  } catch (const YAML::Exception&) {
    throw InputError(header.notes.front().place, "the ECSV header does not describe each column in valid YAML");
  }
}

}  // namespace affray::table

// Files that are often taken for a model that Affray reads, and would otherwise get advice that leads nowhere.
#include <fmt/core.h>

#include <algorithm>

#include "formats/readers.hpp"

namespace affray::model_file {
namespace {

struct Foreign {
  std::string_view first_words;  ///< of a line near the top
  std::string_view what;
  std::string_view advice;
};

constexpr std::string_view convert =
    "convert it to a table of shells: a line such as 'time: 10 d', then the columns 'velocity [km/s]', 'density' and "
    "the mass fractions";

constexpr auto foreign_files = std::to_array<Foreign>({
    {"days post max", "a STELLA model", convert},
    {"mass of cell (g)", "a STELLA model", convert},
    {"model_number", "a MESA profile", convert},
    {"\"time =", "a SNEC profile", convert},
    {"number of data points:", "a CMFGEN hydro file", convert},
    {"tardis_config_version:", "a TARDIS configuration", "name the model file that it points to"},
    {"model: {plugin:", "a manifest", "name the model file that it points to"},
    {"plugin: model_", "a manifest", "name the model file that it points to"},
});

}  // namespace

void refuse_if_foreign(Head head, const Place& file) {
  constexpr std::size_t most_lines = 30;
  for (const std::string& line : head.first(std::min(head.size(), most_lines))) {
    for (const Foreign& foreign : foreign_files) {
      if (line.starts_with(foreign.first_words)) {
        throw InputError(file, fmt::format("looks like {}, which is not a model format that Affray reads; {}",
                                           foreign.what, foreign.advice));
      }
    }
  }
}

}  // namespace affray::model_file

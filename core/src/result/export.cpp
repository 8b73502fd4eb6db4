#include "result/export.hpp"

#include <fmt/core.h>

#include "affray/error.hpp"

namespace affray {
namespace {

struct Column {
  std::string name;
  std::string description;
  std::span<const double> values;
};

Column spectrum_column(const StoredResult& result, std::optional<std::size_t> observer) {
  if (!observer) {
    return {"mean", "averaged over all directions", result.mean};
  }
  if (*observer >= result.theta.size()) {
    throw InputError({.file = result.file}, fmt::format("there is no observer {}: it has {}, numbered from 0",
                                                        *observer, result.theta.size()));
  }
  return {fmt::format("observer_{}", *observer),
          fmt::format("isotropic equivalent towards theta {:.6g} deg and phi {:.6g} deg", result.theta[*observer],
                      result.phi[*observer]),
          result.row(result.luminosity, *observer)};
}

std::string rows(const StoredResult& result, const std::vector<Column>& columns) {
  std::string text;
  for (std::size_t i = 0; i < result.wavelengths.size(); ++i) {
    text += fmt::format("{:.10g}", result.wavelengths[i]);
    for (const Column& column : columns) {
      text += fmt::format(" {:.8e}", column.values[i]);
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::string to_two_columns(const StoredResult& result, std::optional<std::size_t> observer) {
  const Column column = spectrum_column(result, observer);
  return fmt::format("# vacuum wavelength [A], L_lambda [erg/s/A], {}\n{}{}", column.description,
                     result.converged ? "" : "# The run did not converge.\n", rows(result, {column}));
}

std::string to_ecsv(const StoredResult& result, std::optional<std::size_t> observer) {
  std::vector<Column> columns{spectrum_column(result, observer)};
  for (std::size_t i = 0; !observer && i < result.theta.size(); ++i) {
    columns.push_back(spectrum_column(result, i));
  }
  std::string header =
      "# %ECSV 1.0\n# ---\n# datatype:\n"
      "# - {name: wavelength, unit: Angstrom, datatype: float64, description: in vacuum}\n";
  std::string names = "wavelength";
  for (const Column& column : columns) {
    header += fmt::format("# - {{name: {}, unit: erg / (Angstrom s), datatype: float64, description: {}}}\n",
                          column.name, column.description);
    names += " " + column.name;
  }
  return fmt::format("{}# meta: {{converged: {}}}\n{}\n{}", header, result.converged, names, rows(result, columns));
}

}  // namespace affray

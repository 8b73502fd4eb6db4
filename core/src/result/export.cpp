#include "result/export.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "affray/error.hpp"
#include "affray/log.hpp"
#include "affray/physics.hpp"

namespace affray {
namespace {

struct Column {
  std::string name;
  std::string description;
  std::span<const double> values;
};

Column luminosity_column(const StoredResult& result, std::optional<std::size_t> observer) {
  const std::optional<StoredLightCurve>& curve = result.light_curve;
  if (!observer) {
    return {"mean", "averaged over all directions", curve ? curve->mean : result.mean};
  }
  if (*observer >= result.theta.size()) {
    throw InputError({.file = result.file}, fmt::format("there is no observer {}: it has {}, numbered from 0",
                                                        *observer, result.theta.size()));
  }
  return {fmt::format("observer_{}", *observer),
          fmt::format("isotropic equivalent towards theta {:.6g} deg and phi {:.6g} deg", result.theta[*observer],
                      result.phi[*observer]),
          curve ? curve->seen_by(*observer) : result.row(result.luminosity, *observer)};
}

/// An observer's Q and U, if these are spectra and polarised.
void add_stokes_columns(const StoredResult& result, std::optional<std::size_t> observer, std::vector<Column>& columns) {
  if (observer && !result.light_curve && !result.stokes_q.empty()) {
    columns.push_back({fmt::format("stokes_q_{}", *observer), "positive towards the z axis on the sky",
                       result.row(result.stokes_q, *observer)});
    columns.push_back({fmt::format("stokes_u_{}", *observer), "positive 45 deg anticlockwise from there",
                       result.row(result.stokes_u, *observer)});
  }
}

std::string rows(const StoredResult& result, const std::vector<Column>& columns) {
  const std::vector<double>& axis = result.light_curve ? result.light_curve->times : result.wavelengths;
  std::string text;
  for (std::size_t i = 0; i < axis.size(); ++i) {
    text += fmt::format("{:.10g}", axis[i]);
    for (const Column& column : columns) {
      text += fmt::format(" {:.8e}", column.values[i]);
    }
    text += '\n';
  }
  return text;
}

std::string remarks(const StoredResult& result) {
  return (result.time ? fmt::format("# At {:.10g} d.\n", *result.time) : "") +
         (result.converged ? "" : "# The run did not converge.\n");
}

}  // namespace

std::string to_two_columns(const StoredResult& result, std::optional<std::size_t> observer) {
  std::vector<Column> columns{luminosity_column(result, observer)};
  add_stokes_columns(result, observer, columns);
  const char* names = result.light_curve ? "time [d], L_bol [erg/s]" : "vacuum wavelength [A], L_lambda [erg/s/A]";
  return fmt::format("# {}{}, {}\n{}{}", names, columns.size() > 1 ? ", Q [erg/s/A], U [erg/s/A]" : "",
                     columns.front().description, remarks(result), rows(result, columns));
}

std::string to_ecsv(const StoredResult& result, std::optional<std::size_t> observer) {
  std::vector<Column> columns{luminosity_column(result, observer)};
  for (std::size_t i = 0; !observer && i < result.theta.size(); ++i) {
    columns.push_back(luminosity_column(result, i));
  }
  for (std::size_t i = 0; i < result.theta.size(); ++i) {
    add_stokes_columns(result, observer.value_or(i) == i ? std::optional(i) : std::nullopt, columns);
  }
  std::string header = "# %ECSV 1.0\n# ---\n# datatype:\n";
  std::string names = result.light_curve ? "time" : "wavelength";
  if (result.light_curve) {
    columns.push_back({"deposition", "the power that heats the gas", result.light_curve->deposition});
    header += "# - {name: time, unit: d, datatype: float64, description: since the explosion}\n";
  } else {
    header += "# - {name: wavelength, unit: Angstrom, datatype: float64, description: in vacuum}\n";
  }
  for (const Column& column : columns) {
    header += fmt::format("# - {{name: {}, unit: {}, datatype: float64, description: {}}}\n", column.name,
                          result.light_curve ? "erg / s" : "erg / (Angstrom s)", column.description);
    names += " " + column.name;
  }
  const std::string time = result.time ? fmt::format(", time_days: {:.10g}", *result.time) : "";
  return fmt::format("{}# meta: {{converged: {}{}}}\n{}\n{}", header, result.converged, time, names,
                     rows(result, columns));
}

std::string to_sncosmo_grid(const StoredResult& result, std::optional<std::size_t> observer) {
  constexpr double ten_parsecs = 3.0856775814913673e19;
  constexpr std::size_t fewest_for_cubic_spline = 4;
  if (!result.light_curve) {
    throw InputError({.file = result.file},
                     "sncosmo takes spectra at several times, and this holds one; run it with 'times'");
  }
  const StoredLightCurve& curve = *result.light_curve;
  if (std::min(curve.times.size(), result.wavelengths.size()) < fewest_for_cubic_spline) {
    log_warning(result.file + " has fewer than the four times and wavelengths that sncosmo's cubic splines need");
  }
  std::string text = fmt::format("# days since the explosion, wavelength [A], F_lambda at 10 pc [erg/s/cm2/A], {}\n{}",
                                 luminosity_column(result, observer).description, remarks(result));
  for (std::size_t step = 0; step < curve.times.size(); ++step) {
    const std::span<const double> spectrum = observer ? result.row(curve.spectra, *observer * curve.times.size() + step)
                                                      : result.row(curve.mean_spectra, step);
    for (std::size_t i = 0; i < spectrum.size(); ++i) {
      text += fmt::format("{:.10g} {:.10g} {:.8e}\n", curve.times[step], result.wavelengths[i],
                          spectrum[i] / (4 * pi * ten_parsecs * ten_parsecs));
    }
  }
  return text;
}

}  // namespace affray

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "affray/text_input.hpp"
#include "result/comparison.hpp"
#include "support/support.hpp"

namespace affray::test {
namespace {

struct Row {
  double wavelength;
  double value;
  double sigma;
};

/// By quantity (J or L) and index (a number or *).
using Table = std::map<std::pair<std::string, std::string>, std::vector<Row>>;

Table read_table(const std::filesystem::path& file) {
  Table table;
  TextReader reader(file);
  reader.next_line();
  while (const auto line = reader.next_line()) {
    const auto fields = split_fields(*line);
    table[{std::string(fields.at(0)), std::string(fields.at(1))}].push_back({reader.number(fields.at(2), "wavelength"),
                                                                             reader.number(fields.at(3), "value"),
                                                                             reader.number(fields.at(4), "sigma")});
  }
  return table;
}

void require_same_wavelengths(const Run& run, const std::vector<Row>& rows) {
  const auto agree = [](double ours, const Row& row) {
    return std::abs(ours / cgs::angstrom / row.wavelength - 1) < 1e-6;
  };
  if (!std::ranges::equal(run.request.wavelengths, rows, agree)) {
    throw std::logic_error("the run's wavelengths are not those of the table");
  }
}

}  // namespace

double table_error(const Run& run, const std::string& name) {
  double worst = 0;
  std::string where = "all within its noise";
  for (const auto& [label, rows] : read_table(reference_path(name + ".tsv"))) {
    require_same_wavelengths(run, rows);
    const auto& [quantity, index] = label;
    const double floor = 0.05 * std::ranges::max(rows, {}, &Row::value).value;
    const std::size_t first = index == "*" ? 0 : std::stoul(index);
    const std::size_t end = std::max(first + 1, index == "*" ? run.request.observers.size() : 0);
    for (std::size_t curve = first; curve < end; ++curve) {
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const double ours = cgs::angstrom * (quantity == "J" ? run.mean_intensity(curve, i) : run.luminosity(curve, i));
        const double error = (std::abs(ours - rows[i].value) - 3 * rows[i].sigma) / std::max(rows[i].value, floor);
        if (error > worst || std::isnan(error)) {
          worst = std::isnan(error) ? HUGE_VAL : error;
          where = fmt::format("{}[{}] at {:.0f} A", quantity, curve, rows[i].wavelength);
        }
      }
    }
  }
  BOOST_TEST_MESSAGE(fmt::format("{}: error {:.4f}, {}", name, worst, where));
  return worst;
}

SpectrumScore score_spectrum(const Run& run, const std::filesystem::path& spectrum) {
  std::vector<double> their_wavelengths;
  std::vector<double> theirs;
  TextReader reader(spectrum);
  while (const auto line = reader.next_line()) {
    if (const auto fields = split_fields(*line); !fields.empty() && !fields[0].starts_with('#')) {
      their_wavelengths.push_back(reader.number(fields[0], "wavelength"));
      theirs.push_back(reader.number(fields.at(1), "luminosity"));
    }
  }
  std::vector<double> our_wavelengths = run.request.wavelengths;
  std::vector<double> ours = run.solution.mean_luminosity;
  for (std::size_t i = 0; i < ours.size(); ++i) {
    our_wavelengths[i] /= cgs::angstrom;
    ours[i] *= cgs::angstrom;
  }
  const ShapeDistance shape = shape_distance({our_wavelengths, ours}, {their_wavelengths, theirs}).value();
  return {shape.distance, shape.luminosity_ratio};
}

}  // namespace affray::test
